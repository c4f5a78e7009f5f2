// Paints a picture onto the elements, touching only the styles that change.

import { alike, reach } from "../base/numbers.mjs";
import { FONT } from "../base/pages.mjs";
import { inkOn, palette, scaleOf } from "./colours.mjs";
import { graph } from "./graph.mjs";
import { cy } from "./renderer.mjs";
import { labelOffsets } from "./labels.mjs";
import { LINK_MARKS, NODE_KINDS, NODE_MARKS, nodeKind } from "./marks.mjs";
import { sizes } from "./viewport.mjs";

const WIDTH_STEPS = 12;
const MOST_SIGNS = 60; // of one kind; more would hide the network
const MOST_CALLED = 8;
const LONGEST_INSIDE = 4; // characters of a label that fits in its node

/** What was last painted on each element, which is also what the exported picture draws. */
export const looks = new WeakMap();

export function applyStylesheet() {
  const colours = palette();
  const text = { "font-family": FONT, "font-weight": 600, color: colours.ink };
  const outlined = { "text-outline-color": colours.paper, "text-outline-width": 2 * sizes.pixel };
  const backed = sizes.numbers ? { "text-background-color": colours.paper, "text-background-opacity": 0.92 } : outlined;
  const names = sizes.names ? { label: "data(label)" } : {};
  cy.style()
    .fromJson([
      { selector: "core", style: { "active-bg-opacity": 0 } },
      {
        selector: "node",
        style: {
          ...text,
          ...names,
          width: sizes.node,
          height: sizes.node,
          "text-valign": "center",
          "overlay-opacity": 0,
          "font-size": sizes.node * (graph.nodes.length > 99 ? 0.5 : 0.48),
          "border-color": colours.quiet,
          "border-width": Math.min(sizes.node / 9, 1.6 * sizes.pixel),
          "background-color": colours.paper,
        },
      },
      // Specks must not hide the links.
      {
        selector: "node",
        style: sizes.node < 4 * sizes.pixel ? { "background-opacity": 0.45, "border-width": 0 } : {},
      },
      { selector: "node.wide", style: { "font-size": sizes.node * 0.36 } },
      { selector: "node.square", style: { shape: "round-rectangle" } },
      { selector: "node.small", style: sizes.names ? {} : { width: sizes.node * 0.6, height: sizes.node * 0.6 } },
      { selector: "node.ring", style: { "border-width": sizes.node / 7, "border-color": colours.amber } },
      { selector: "node.dashed", style: { "border-style": "dashed", "border-color": colours.ink } },
      {
        selector: "node.long",
        style: {
          ...outlined,
          "text-valign": "bottom",
          "text-margin-y": 2 * sizes.pixel,
          "font-size": sizes.text * 0.9,
          "text-wrap": "ellipsis",
          "text-max-width": sizes.text * 10,
          "font-weight": 400,
          ...(sizes.longNames ? {} : { label: "" }),
        },
      },
      {
        selector: "node.called",
        style: {
          ...outlined,
          label: "data(label)",
          "text-valign": "center",
          "text-halign": "left",
          "text-margin-y": 0,
          "text-margin-x": -3 * sizes.pixel,
          "font-size": sizes.text * 1.1,
          "font-weight": 700,
          "z-index": 2,
          "text-events": "yes",
          "border-color": colours.ink,
        },
      },
      { selector: "node.called.right", style: { "text-halign": "right", "text-margin-x": 3 * sizes.pixel } },
      {
        selector: "node.pointed",
        style: {
          "underlay-color": colours.amber,
          "underlay-opacity": 0.45,
          "underlay-padding": 6 * sizes.pixel,
          "underlay-shape": "ellipse",
        },
      },
      {
        selector: "edge",
        style: {
          ...text,
          ...backed,
          "curve-style": graph.large ? "haystack" : "bezier",
          "haystack-radius": 0,
          "control-point-step-size": Math.max(sizes.node * 1.3, sizes.thick * 2),
          "font-size": sizes.text,
          "text-background-padding": 2 * sizes.pixel,
          "text-background-shape": "round-rectangle",
          "text-events": "yes",
          "underlay-padding": sizes.halo / 2,
          "overlay-opacity": 0,
        },
      },
      { selector: "edge[?curved]", style: { "curve-style": "bezier" } },
      {
        selector: "node.chosen, edge.chosen",
        style: { "overlay-color": colours.teal, "overlay-opacity": 0.28, "overlay-padding": 8 * sizes.pixel },
      },
      { selector: "node.chosen", style: { "overlay-shape": "ellipse" } },
    ])
    .update();
}

/** The names of the marks on each row, in the order of `known`. */
function marksByRow(marks, known) {
  const byRow = new Map();
  for (const name of Object.keys(known)) {
    for (const row of marks[name] ?? []) byRow.set(row, [...(byRow.get(row) ?? []), name]);
  }
  return byRow;
}

function restyle(element, look, styleOf) {
  const last = looks.get(element);
  if (last && Object.keys(look).every((key) => look[key] === last[key])) return;
  const [style, lastStyle] = [styleOf(look), last?.style ?? styleOf(null)];
  const changes = Object.entries(style).filter(([name, value]) => value !== lastStyle[name]);
  if (changes.length) element.style(Object.fromEntries(changes));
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
  });
  graph.ghosts.forEach((element, place) => {
    const { mark } = picture.ghosts[place];
    const label = sizes.numbers || picture.ghosts[place - 1]?.mark !== mark ? picture.ghosts[place].label : "";
    restyle(
      element,
      { ...linkLook(idle, sizes.thin, NaN, [mark], details), label, offset: offsets.get(element) ?? "0 0" },
      linkStyle,
    );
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
  graph.nodes.forEach((element, row) => {
    const [kind, mark] = [nodeKind(view, row), marks.get(row)?.at(-1)];
    const shape = mark ? { ...NODE_KINDS[kind], ...NODE_MARKS[mark] } : NODE_KINDS[kind];
    const fill = (!mark && scale?.colour(picture.nodes.values[row])) || colours[scale && !mark ? "paper" : shape.fill];
    const long = view.nodes.label[row].length > LONGEST_INSIDE;
    const called = !(long ? sizes.longNames : sizes.names) && spokenOf.has(row);
    let classes = mark ? `${kind} ${mark}` : kind;
    for (const name of ["square", "small", "ring", "dashed"]) if (shape[name]) classes += ` ${name}`;
    classes +=
      (long ? " long" : view.nodes.label[row].length === LONGEST_INSIDE ? " wide" : "") +
      (called ? ` called${spokenOf.get(row)}` : "") +
      (picture.pointed?.includes(row) ? " pointed" : "");
    restyle(
      element,
      { fill, ink: long || called ? colours.ink : inkOn(fill), opacity: shape.opacity ?? 1, classes },
      nodeStyle,
    );
  });
}

export function paint(view, picture) {
  cy.batch(() => {
    paintLinks(picture);
    paintNodes(view, picture);
  });
}
