// Keeping labels from covering each other: where a link's number goes, and which long names are shown.

import { clamp } from "../base/dom.mjs";
import { goesBelow, graph } from "./graph.mjs";
import { sizes } from "./viewport.mjs";

const SHARES = [0.5, 0.62, 0.38, 0.72, 0.28];
const MOST_ARRANGED = 60;

function distanceToLine(point, [from, to]) {
  const [across, down] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * across + (point.y - from.y) * down) / (across ** 2 + down ** 2 || 1);
  const share = clamp(along, 0, 1);
  return Math.hypot(from.x + share * across - point.x, from.y + share * down - point.y);
}

/** Each element's offset of its label from its middle, as "x y". */
export function labelOffsets() {
  const [elements, offsets] = [graph.links, new Map()];
  if (!sizes.numbers || elements.length > MOST_ARRANGED) return offsets;
  const lines = elements.map((element) => [element.source().position(), element.target().position()]);
  const taken = graph.nodes.map((node) => node.position());
  const crowding = (point, own) =>
    3 *
      taken.filter(({ x, y }) => Math.abs(x - point.x) < 3.4 * sizes.text && Math.abs(y - point.y) < 1.7 * sizes.text)
        .length +
    lines.filter((line) => line !== own && distanceToLine(point, line) < 1.3 * sizes.text).length;
  lines.forEach((line, place) => {
    const at = (share) => ({
      x: line[0].x + share * (line[1].x - line[0].x),
      y: line[0].y + share * (line[1].y - line[0].y),
    });
    const costs = SHARES.map((share) => crowding(at(share), line));
    const point = at(SHARES[costs.indexOf(Math.min(...costs))]);
    taken.push(point);
    offsets.set(elements[place], `${Math.round(point.x - at(0.5).x)} ${Math.round(point.y - at(0.5).y)}`);
  });
  return offsets;
}

/** The rows of the long names that fit below their nodes, taking the `preferred` first. */
export function namesWithRoom(labels, preferred) {
  const shown = new Set();
  if (!sizes.longNames || !labels.some(goesBelow)) return shown;
  const cell = sizes.text * 0.6;
  const cellsOf = (x, y, width, height) => {
    const cells = [];
    for (let across = Math.round((x - width / 2) / cell); across < Math.round((x + width / 2) / cell); across++) {
      for (let down = Math.round(y / cell); down < Math.round((y + height) / cell); down++)
        cells.push(`${across} ${down}`);
    }
    return cells;
  };
  const places = graph.nodes.map((node) => node.position());
  const taken = new Set(places.flatMap(({ x, y }) => cellsOf(x, y - sizes.node / 2, sizes.node, sizes.node)));
  for (const row of [...preferred, ...places.keys()]) {
    const width = Math.min(labels[row].length * 0.55, 10.5) * sizes.text;
    const cells = cellsOf(places[row].x, places[row].y + sizes.node / 2, width, sizes.text * 1.2);
    if (!goesBelow(labels[row]) || cells.some((one) => taken.has(one))) continue;
    for (const one of cells) taken.add(one);
    shown.add(row);
  }
  return shown;
}
