// The drawing as it stands, with its sentence and legend, as an SVG or PNG file.

import { $, svg } from "../base/dom.mjs";
import { Refusal } from "../base/messages.mjs";
import { view } from "../base/view.mjs";
import { FONT } from "../base/pages.mjs";
import { palette } from "./colours.mjs";
import { graph } from "./graph.mjs";
import { cy } from "./renderer.mjs";
import { legendPieces, textWidth } from "./legend.mjs";
import { looks } from "./paint.mjs";
import { picture } from "./stage.mjs";
import { sizes } from "./viewport.mjs";

const MARGIN = 16;
const CAPTION = 15;

// XML cannot hold control characters, even escaped.
const printable = (words) => words.replace(/[\u0000-\u001f\ufffe\uffff]/g, " ").toWellFormed();

function label(x, y, words, size, fill, outlined) {
  const outline = outlined && { stroke: palette().paper, "stroke-width": size / 2.5, "stroke-linejoin": "round" };
  const place = { x, y: y + size * 0.35, "font-size": size, "font-weight": 600, "text-anchor": "middle" };
  return [
    outline && svg("text", { ...place, ...outline, fill: palette().paper }, printable(words)),
    svg("text", { ...place, fill }, printable(words)),
  ];
}

function linkShapes(element) {
  const look = looks.get(element);
  const [from, to] = [element.source().position(), element.target().position()];
  const bend = element.controlPoints()?.[0] ?? { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  const at = (share) =>
    ["x", "y"].map(
      (axis) => (1 - share) ** 2 * from[axis] + 2 * share * (1 - share) * bend[axis] + share ** 2 * to[axis],
    );
  const path = { d: `M${from.x} ${from.y}Q${bend.x} ${bend.y} ${to.x} ${to.y}`, fill: "none" };
  const forward = look.arrow.endsWith("target");
  const turn = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI + (forward ? 0 : 180);
  const half = look.arrowSize / 2;
  const arrowAt = at(look.label ? (forward ? 0.8 : 0.2) : 0.5);
  return {
    line: [
      look.halo && svg("path", { ...path, stroke: look.halo, "stroke-width": sizes.halo, opacity: 0.3 }),
      svg("path", { ...path, stroke: look.colour, "stroke-width": look.width, "stroke-dasharray": look.dash || null }),
      look.arrow &&
        svg("path", {
          d: `M${half} 0L${-half} ${half}V${-half}Z`,
          fill: look.colour,
          transform: `translate(${arrowAt}) rotate(${turn})`,
        }),
    ],
    words: look.label
      ? label(
          ...at(0.5).map((middle, axis) => middle + Number(look.offset.split(" ")[axis])),
          look.label,
          sizes.text,
          palette().ink,
          true,
        )
      : [],
  };
}

function nodeShapes(element) {
  const { fill, ink, opacity } = looks.get(element);
  const { x, y } = element.position();
  const [size, border, long] = [element.width(), element.numericStyle("border-width"), element.hasClass("long")];
  const box = {
    x: x - size / 2,
    y: y - size / 2,
    width: size,
    height: size,
    rx: size / (element.hasClass("square") ? 5 : 2),
  };
  const outline = {
    stroke: element.style("border-color"),
    "stroke-width": border,
    "stroke-dasharray": element.hasClass("dashed") && 2 * border,
  };
  const fontSize = element.numericStyle("font-size");
  const named = long ? !element.hasClass("unnamed") : sizes.names;
  const name = element.data("label");
  let words = named ? label(x, long ? y + size / 2 + fontSize * 0.8 : y, name, fontSize, ink, long) : [];
  if (element.hasClass("called"))
    words = label(
      x + (element.hasClass("right") ? 1 : -1) * (size + textWidth(name, fontSize, 600) / 2),
      y,
      name,
      fontSize,
      ink,
      true,
    );
  return svg("g", { opacity }, svg("rect", { ...box, ...outline, fill }), words);
}

function wrapped(sentence, width) {
  const lines = [];
  for (const word of printable(sentence).split(" ")) {
    if (lines.length && textWidth(`${lines.at(-1)} ${word}`, CAPTION) <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

function placeLegend(width, top) {
  const { bars, keys } = legendPieces(view, picture);
  let [x, y, rowHeight] = [MARGIN, top, 0];
  for (const piece of [...bars, ...keys]) {
    const [across, down] = ["width", "height"].map((side) => Number(piece.getAttribute(side)));
    if (x > MARGIN && (x + across > width - MARGIN || piece === keys[0]))
      [x, y, rowHeight] = [MARGIN, y + rowHeight + 6, 0];
    piece.setAttribute("x", x);
    piece.setAttribute("y", y);
    [x, rowHeight] = [x + across + 18, Math.max(rowHeight, down)];
  }
  return { pieces: [...bars, ...keys], bottom: y + rowHeight + MARGIN };
}

export function snapshotSvg() {
  if (!graph.nodes.length || !cy.width()) throw new Refusal("There is no drawing to export. Open Explore first.");
  const [width, height, { x, y }] = [cy.width(), cy.height(), cy.pan()];
  const lines = wrapped(picture.caption ?? $("verdict").textContent, width - 2 * MARGIN);
  const top = MARGIN + lines.length * CAPTION * 1.35;
  const links = [...graph.links, ...graph.ghosts].map(linkShapes);
  const shapes = [
    ...links.flatMap((link) => link.line),
    ...graph.nodes.map(nodeShapes),
    ...links.flatMap((link) => link.words),
  ];
  const legend = placeLegend(width, top + height + 8);
  const drawing = svg("g", { transform: `translate(${x} ${y}) scale(${cy.zoom()})` });
  for (const shape of shapes) if (shape) drawing.append(shape);
  const whole = svg(
    "svg",
    { width, height: legend.bottom, viewBox: `0 0 ${width} ${legend.bottom}`, "font-family": FONT },
    svg("rect", { width: "100%", height: "100%", fill: palette().paper }),
    lines.map((line, row) =>
      svg(
        "text",
        { x: MARGIN, y: MARGIN + (row * 1.35 + 0.8) * CAPTION, "font-size": CAPTION, fill: palette().ink },
        line,
      ),
    ),
    svg("svg", { y: top, width, height }, drawing),
    legend.pieces,
  );
  return new Blob([new XMLSerializer().serializeToString(whole)], { type: "image/svg+xml" });
}

export async function snapshotPng(scale = 2.5) {
  const image = new Image();
  image.src = URL.createObjectURL(snapshotSvg());
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), {
    width: image.width * scale,
    height: image.height * scale,
  });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
