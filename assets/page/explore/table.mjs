// The link table. Only the rows in sight exist, so it scrolls at any size.

import { $, button, clamp, el } from "../base/dom.mjs";
import { onAction } from "../base/messages.mjs";
import { alike, percent, reach } from "../base/numbers.mjs";
import { linkLabel, settled, shown, view } from "../base/view.mjs";
import { inspect, selected, selectionChanged } from "./inspector.mjs";

const ROW_HEIGHT = 26;
const SPARE_ROWS = 4;
const TALLEST = 8_000_000; // pixels; browsers cap an element's height
const scroller = $("link-scroll");
const search = el("input", { type: "search", placeholder: "Filter", "aria-label": "Filter the links" });
const collator = new Intl.Collator("en", { numeric: true });

const after = (row) => Math.abs(view.picture.load[row]);
const VALUES = {
  before: (row) => view.before[row],
  after,
  change: (row) => (view.edits.length ? view.picture.links.values[row] : NaN),
  loading: (row) => (Number.isFinite(view.limit[row]) ? after(row) / view.limit[row] : NaN),
};

let chosenSort = null;
let order = [];
let written = alike(1);
let cursor = 0; // the one row that Tab stops at

function sortRows() {
  const { key, descending } = chosenSort ?? { key: view.edits.length ? "change" : "after", descending: true };
  const heaviest = Math.max(reach(view.before), reach(view.picture.load));
  written = alike(heaviest, heaviest < 2000 ? 1 : 0);
  const wanted = search.value.trim().toLowerCase();
  order = Array.from(view.links.id, (_, row) => row);
  if (wanted) order = order.filter((row) => linkLabel(row).toLowerCase().includes(wanted));
  const sign = descending ? -1 : 1;
  if (key === "label") {
    const labels = view.links.id.map((_, row) => linkLabel(row));
    order.sort((one, other) => sign * collator.compare(labels[one], labels[other]));
  } else {
    // An added or removed link has no change of its own, but by default it leads the table.
    const edited = new Set(chosenSort ? [] : [...view.picture.marks.added, ...view.picture.marks.removed]);
    const rank = (value, row) => (edited.has(row) ? -1e300 : Number.isNaN(value) ? 1e300 : sign * value);
    const ranks = Float64Array.from(view.links.id, (_, row) => rank(VALUES[key](row), row));
    order.sort((one, other) => ranks[one] - ranks[other]);
  }
  for (const head of $("links").querySelectorAll("th button")) {
    head.parentElement.ariaSort = head.dataset.value === `"${key}"` ? (descending ? "descending" : "ascending") : null;
  }
  $("links").classList.toggle(
    "long-names",
    order.slice(0, 50).some((row) => linkLabel(row).length > 13),
  );
  $("links").ariaRowCount = order.length + 1;
  $("links-title").textContent = view.unit ? `Links (${view.unit})` : "Links";
  render();
}

function rowAt(place) {
  const row = order[place];
  const edited = ["removed", "added"].find((name) => view.picture.marks[name].includes(row));
  const mark = view.picture.marks.overloaded.includes(row) ? "overloaded" : edited;
  const label = linkLabel(row);
  const pick = button(label, () => ((cursor = place), inspect({ link: row })), {
    class: "link",
    title: label,
    tabindex: place === cursor ? 0 : -1,
    "data-place": place,
    "aria-label": `Link ${label}${mark ? `, ${mark}` : ""}`,
  });
  const change = VALUES.change(row);
  const moved = edited ?? (change > 0 ? "+" : "") + written(change);
  return el(
    "tr",
    { class: `${mark ?? ""} ${selected?.link === row ? "selected" : ""}`, "aria-rowindex": place + 2 },
    el("td", {}, pick),
    el("td", {}, written(view.before[row])),
    el("td", {}, written(after(row))),
    el("td", { class: change > 0 ? "up" : change < 0 ? "down" : null }, moved),
    el("td", {}, (mark === "overloaded" ? "! " : "") + percent(VALUES.loading(row))),
  );
}

function render() {
  if (!view) return;
  const hadFocus = $("link-rows").contains(document.activeElement);
  const listed = Math.min(order.length, Math.floor(TALLEST / ROW_HEIGHT));
  const inSight = Math.ceil(scroller.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
  const from = clamp(Math.floor(scroller.scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0, Math.max(0, listed - inSight));
  const to = Math.min(listed, from + inSight);
  cursor = clamp(cursor, from, to - 1);
  const gap = (rows) => rows > 0 && el("tr", { "aria-hidden": "true", style: `height: ${rows * ROW_HEIGHT}px` });
  const rows = Array.from({ length: to - from }, (_, step) => rowAt(from + step));
  $("link-rows").replaceChildren(...[gap(from), ...rows, gap(listed - to)].filter(Boolean));
  if (hadFocus) $("link-rows").querySelector("[tabindex='0']")?.focus({ preventScroll: true });
}

$("link-rows").addEventListener("keydown", (event) => {
  const move = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity }[event.key];
  if (!move) return;
  event.preventDefault();
  cursor = clamp(Number(event.target.dataset.place) + move, 0, order.length - 1);
  scroller.scrollTop = clamp(
    scroller.scrollTop,
    (cursor + 2) * ROW_HEIGHT - scroller.clientHeight,
    cursor * ROW_HEIGHT,
  );
  render();
});

onAction("sort", (key) => {
  chosenSort = { key, descending: chosenSort?.key === key ? !chosenSort.descending : key !== "label" };
  scroller.scrollTop = 0;
  sortRows();
});
$("link-search").append(search);
search.addEventListener("input", sortRows);
scroller.addEventListener("scroll", render);
new ResizeObserver(render).observe(scroller);
selectionChanged.on(() => {
  for (const pick of $("link-rows").querySelectorAll("button")) {
    pick.closest("tr").classList.toggle("selected", order[pick.dataset.place] === selected?.link);
  }
});
// But for the shortest, the table waits until the network has been painted.
const isLong = () => view.links.id.length > 30;
shown.on(() => (isLong() ? (order = []) : sortRows()));
settled.on(() => isLong() && sortRows());
