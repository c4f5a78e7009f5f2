// Paints a picture onto the elements, touching only the styles that change.

import { alike, reach } from "../base/numbers.mjs";
import { inkOn, palette, scaleOf } from "./colours.mjs";
import { LONGEST_INSIDE, goesBelow, graph } from "./graph.mjs";
import { cy, restyleInPlace, strokes } from "./renderer.mjs";
import { labelOffsets, namesWithRoom } from "./labels.mjs";
import { LINK_MARKS, NODE_KINDS, NODE_MARKS, nodeKind } from "./marks.mjs";
import { SPECK_OPACITY } from "./stylesheet.mjs";
import { sizes } from "./viewport.mjs";

const WIDTH_STEPS = 12;
const MOST_SIGNS = 60; // of one kind; more would hide the network
// Styles that move nothing, as long as arrows sit in the middle of their links.
const movesNothing = (name) => !sizes.numbers && (name.endsWith("color") || name === "width" || name === "arrow-scale");
const MOST_CALLED = 8;

/** What was last painted on each element, which is also what the exported picture draws. */
export const looks = new WeakMap();

/** The names of the marks on each row, in the order of `known`. */
function marksByRow(marks, known) {
  const byRow = new Map();
  for (const name of Object.keys(known)) {
    for (const row of marks[name] ?? []) byRow.set(row, [...(byRow.get(row) ?? []), name]);
  }
  return byRow;
}

const strokeKinds = new Map();

function setStroke(element, isStroke, colour, width, opacity) {
  const key = `${colour} ${width} ${opacity}`;
  if (isStroke && !strokeKinds.has(key)) strokeKinds.set(key, { colour, width, opacity });
  strokes.set(element, isStroke && strokeKinds.get(key));
}

function restyle(element, look, styleOf) {
  const last = looks.get(element);
  if (last && Object.keys(look).every((key) => look[key] === last[key])) return;
  const [style, lastStyle] = [styleOf(look), last?.style ?? styleOf(null)];
  const changes = Object.entries(style).filter(([name, value]) => value !== lastStyle[name]);
  if (last && changes.every(([name]) => movesNothing(name) && name in lastStyle)) restyleInPlace(element, changes);
  else if (changes.length) element.style(Object.fromEntries(changes));
  if (look.classes !== (last?.classes ?? ""))
    element.classes(look.classes + (element.hasClass("chosen") ? " chosen" : ""));
  looks.set(element, { ...look, style });
}

/** With no look, the styles that Cytoscape starts from, which need no setting. */
function linkStyle(look) {
  const style = {
    label: look?.label ?? "",
    "line-style": look?.dash ? "dashed" : "solid",
    "underlay-opacity": look?.halo ? (sizes.numbers ? 0.3 : 0.45) : 0,
    "z-index": look?.classes ? 2 : 0,
  };
  for (const end of ["source", "target", "mid-source", "mid-target"]) {
    style[`${end}-arrow-shape`] = look?.arrow === end ? "triangle" : "none";
  }
  [style["text-margin-x"], style["text-margin-y"]] = (look?.offset ?? "0 0").split(" ").map(Number);
  if (!look) return style;
  Object.assign(style, { "line-color": look.colour, width: look.width });
  if (look.dash) style["line-dash-pattern"] = look.dash;
  if (look.halo) style["underlay-color"] = look.halo;
  if (look.arrow) {
    style[`${look.arrow}-arrow-color`] = look.colour;
    // Cytoscape draws an arrow 0.3 times this size, by a rule of its own that ignores the zoom.
    style["arrow-scale"] = look.arrowSize / (0.3 * Math.max((look.width * 13.37) ** 0.9, 29));
  }
  return style;
}

function linkLook(colour, width, load, names, picture) {
  const look = { colour, width, dash: "", halo: "", label: "", arrow: "", arrowSize: 0, classes: "" };
  let sign = "";
  if (names) {
    const mark = Object.assign({}, ...names.map((name) => LINK_MARKS[name]));
    if (mark.colour) look.colour = palette()[mark.colour];
    if (mark.halo) look.halo = palette()[mark.halo];
    look.width = mark.thin
      ? Math.max(sizes.thin, 1.5 * sizes.pixel)
      : Math.max(width, sizes.thick * (mark.bold ? 0.6 : 0.4));
    look.dash = mark.dash?.map((length) => length * Math.max(look.width, 2.2 * sizes.pixel)).join(" ") ?? "";
    look.classes = names.join(" ");
    if (mark.thin) look.halo = "";
    if (!(picture.marks[names.findLast((name) => LINK_MARKS[name].sign)]?.length > MOST_SIGNS)) sign = mark.sign ?? "";
  }
  const figure = sizes.numbers && !Number.isNaN(load) ? picture.written(Math.abs(load)) : "";
  look.label = sign && figure ? `${sign} ${figure}` : sign || figure;
  if (sizes.arrows && picture.directed && Math.abs(load) > picture.noise) {
    look.arrow = (sizes.numbers ? "" : "mid-") + (load > 0 ? "target" : "source");
    look.arrowSize = look.width * (sizes.numbers ? 1.5 : 1.2) + (sizes.numbers ? 7 : 3) * sizes.pixel;
  }
  return look;
}

function paintLinks(picture) {
  const scale = picture.links && scaleOf(picture.links);
  const marks = marksByRow(picture.marks, LINK_MARKS);
  const heaviest = picture.heaviest ?? reach(picture.load);
  const details = { ...picture, noise: heaviest * 1e-6, written: alike(heaviest) };
  const [{ idle }, offsets] = [palette(), labelOffsets()];
  graph.links.forEach((element, row) => {
    const load = picture.load[row];
    const weight = Number.isNaN(load) ? 0.15 : Math.sqrt(Math.min(Math.abs(load) / (heaviest || 1), 1));
    const width = sizes.thin + ((sizes.thick - sizes.thin) * Math.round(weight * WIDTH_STEPS)) / WIDTH_STEPS;
    const colour = scale?.colour(picture.links.values[row]) ?? idle;
    // Behind a scan's candidates, the network keeps quiet.
    const look = picture.ghosts
      ? linkLook(idle, (width + sizes.thin) / 2, NaN, marks.get(row), details)
      : linkLook(colour, width, load, marks.get(row), details);
    look.offset = offsets.get(element) ?? "0 0";
    restyle(element, look, linkStyle);
    setStroke(
      element,
      graph.large && !look.classes && !look.arrow && !element.data("curved"),
      look.colour,
      look.width,
      1,
    );
  });
  graph.ghosts.forEach((element, place) => {
    const { mark } = picture.ghosts[place];
    const label = sizes.numbers || picture.ghosts[place - 1]?.mark !== mark ? picture.ghosts[place].label : "";
    restyle(element, { ...linkLook(idle, sizes.thin, NaN, [mark], details), label, offset: "0 0" }, linkStyle);
  });
}

const nodeStyle = (look) =>
  look ? { "background-color": look.fill, color: look.ink, opacity: look.opacity } : { opacity: 1 };

/** Where there is no room to name every node, those that the sentences speak of are still named, on their outer side. */
function calledOut(view, picture) {
  const sides = new Map(picture.pointed?.map((row) => [row, ""]));
  const { source, target } = view.links;
  for (const name of ["trips", "victim", "pointed", "added", "removed", "altered", "overloaded", "slips"]) {
    const links = picture.marks[name] ?? [];
    for (const link of sides.size + 2 * links.length <= MOST_CALLED && graph.nodes.length ? links : []) {
      const [left, right] = [source[link], target[link]].sort(
        (one, other) => graph.nodes[one].position("x") - graph.nodes[other].position("x"),
      );
      sides.set(left, "").set(right, " right");
    }
  }
  return sides;
}

function paintNodes(view, picture) {
  const colours = palette();
  const scale = picture.nodes && scaleOf(picture.nodes);
  const marks = marksByRow(picture.node_marks, NODE_MARKS);
  const spokenOf = calledOut(view, picture);
  const roomy = namesWithRoom(view.nodes.label, spokenOf.keys());
  graph.nodes.forEach((element, row) => {
    const [kind, mark] = [nodeKind(view, row), marks.get(row)?.at(-1)];
    const shape = mark ? { ...NODE_KINDS[kind], ...NODE_MARKS[mark] } : NODE_KINDS[kind];
    const fill = (!mark && scale?.colour(picture.nodes.values[row])) || colours[scale && !mark ? "paper" : shape.fill];
    const long = goesBelow(view.nodes.label[row]);
    const named = long ? roomy.has(row) : sizes.names;
    const called = !named && spokenOf.has(row);
    let classes = mark ? `${kind} ${mark}` : kind;
    if (long && !named && !called) classes += " unnamed";
    for (const name of ["square", "small", "ring", "dashed"]) if (shape[name]) classes += ` ${name}`;
    classes +=
      (long ? " long" : view.nodes.label[row].length === LONGEST_INSIDE ? " wide" : "") +
      (called ? ` called${spokenOf.get(row)}` : "") +
      (picture.pointed?.includes(row) ? " pointed" : "");
    setStroke(element, sizes.specks && !called && !mark, fill, sizes.node * (shape.small ? 0.6 : 1), SPECK_OPACITY);
    restyle(
      element,
      { fill, ink: long || called ? colours.ink : inkOn(fill), opacity: shape.opacity ?? 1, classes },
      nodeStyle,
    );
  });
}

export function paint(view, picture) {
  strokeKinds.clear();
  cy.batch(() => {
    paintLinks(picture);
    paintNodes(view, picture);
  });
}
