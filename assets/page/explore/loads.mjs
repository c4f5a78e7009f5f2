// The before/after plot. It follows every click, so it is plain elements: starting plotly.js stalls the page for a second.

import { el } from "../base/dom.mjs";
import { alike, number } from "../base/numbers.mjs";
import { linkLabel, view } from "../base/view.mjs";
import { inspect } from "./inspector.mjs";

function ticksUpTo(top) {
  const decade = 10 ** Math.floor(Math.log10(top / 4));
  const step = decade * [1, 2, 5, 10].find((factor) => top / (factor * decade) <= 4.5);
  return Array.from({ length: Math.floor(top / step) + 1 }, (_, at) => at * step);
}

export function loadsPlot() {
  const rows = [...view.plotted];
  const before = (row) => view.before[row] || 0;
  const after = (row) => Math.abs(view.picture.load[row]) || 0;
  const heaviest = Math.max(...rows.map(before), ...rows.map(after)) || 1;
  // A limit far above every load would squeeze the bars.
  const top =
    1.03 * Math.max(heaviest, ...rows.map((row) => view.limit[row]).filter((limit) => limit <= 1.6 * heaviest));
  const at = (side, value) => `${side}: ${(100 * value) / top}%`;
  const written = alike(heaviest, 1);
  const line = (row) =>
    el(
      "div",
      {
        class: "bars",
        title: `${linkLabel(row)}: ${written(before(row))} → ${written(after(row))}`,
        onclick: () => inspect({ link: row }),
      },
      el("span", {}, linkLabel(row)),
      el(
        "div",
        {},
        el("i", { class: "before", style: at("width", before(row)) }),
        el("i", { class: after(row) > before(row) ? "rises" : "falls", style: at("width", after(row)) }),
        view.limit[row] <= top && el("i", { class: "limit", style: at("left", view.limit[row]) }),
      ),
    );
  const keys = ["before", "rises", "falls", "limit"].map((name) => el("span", {}, el("i", { class: name }), name));
  return [
    el("div", { class: "plot-key" }, el("strong", {}, view.unit ? `Load (${view.unit})` : "Load"), keys),
    ...rows.map(line),
    el(
      "div",
      { class: "axis" },
      ticksUpTo(top).map((tick) => el("span", { style: at("left", tick) }, number(tick))),
    ),
  ];
}
