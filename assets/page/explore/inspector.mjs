// The form for one link or node: in the side panel, and at the pointer after a right click.

import { $, button, clamp, el, signal } from "../base/dom.mjs";
import { field, typed } from "../base/fields.mjs";
import { onAction } from "../base/messages.mjs";
import { linkLabel, shown, view } from "../base/view.mjs";
import { graph } from "../drawing/graph.mjs";
import { cy } from "../drawing/renderer.mjs";
import { reveal } from "../drawing/viewport.mjs";
import * as editing from "./editing.mjs";

/** `{link: row}`, `{node: row}`, `{place}` for a node to be, or null. */
export let selected = null;
export const selectionChanged = signal();
let selectedId = null;

const editable = (value) => (Number.isFinite(value) ? String(Number(value.toPrecision(6))) : "");
const head = (title, ...buttons) => el("div", { class: "heading" }, el("h2", { title }, title), buttons);
const pair = (...fields) => el("div", { class: "pair" }, fields);

function linkForm(row) {
  const title = `Link ${linkLabel(row)}`;
  const toggle = button(editing.isRemoved(row) ? "Restore" : "Remove", () => editing.toggleLink(row), {
    name: "toggle",
  });
  if (editing.isRemoved(row)) return [head(title, toggle)];
  return [
    head(
      title,
      button("Double", () => editing.upgradeLink(row), { name: "double", title: "Double its strength and limit" }),
      toggle,
    ),
    pair(
      field({ name: "strength", label: "Strength" }, editable(Math.abs(view.strength[row])), (value) =>
        editing.setStrength(row, value),
      ),
      field(
        { name: "limit", label: "Limit", unit: view.unit, placeholder: "none" },
        editable(view.limit[row]),
        (value) => editing.setLimit(row, value),
      ),
    ),
  ];
}

const powerField = () => ({ name: "power", label: "Power", unit: view.drawing.power_unit });

function nodeForm(row) {
  const toggle = button(editing.isDeleted(row) ? "Restore" : "Delete", () => editing.toggleNode(row), {
    name: "toggle",
  });
  const title = head(`Node ${view.nodes.label[row]}`, toggle);
  if (editing.isDeleted(row)) return [title];
  if (view.slack.includes(row))
    return [title, el("p", { class: "quiet" }, "The slack: it supplies whatever the others need.")];
  const power = field(powerField(), editable(view.power[row]), (value) => editing.setPower(row, value));
  return [title, pair(power, el("p", { class: "quiet" }, "Above zero it generates; below, it consumes."))];
}

function newNodeForm(place) {
  const fields = [
    field({ name: "id", label: "Id", text: true }, editing.freeNodeId()),
    field(powerField(), editable(view.drawing.typical_power)),
  ];
  const add = () => {
    const [id, power] = fields.map((one) => one.querySelector("input").value);
    editing.addNode(id.trim(), typed(power), place);
    select(null);
  };
  const form = pair(...fields);
  form.addEventListener("keydown", (event) => event.key === "Enter" && add());
  return [head("New node", button("Add node", add, { class: "primary" })), form];
}

function form() {
  if (!selected)
    return [
      el(
        "p",
        { class: "quiet" },
        "Right-click or long-press a link, a node or the background to change it, or pick a link in the table.",
      ),
    ];
  if ("link" in selected) return linkForm(selected.link);
  return "node" in selected ? nodeForm(selected.node) : newNodeForm(selected.place);
}

const elementOf = (target) => graph.links[target?.link] ?? graph.nodes[target?.node];
const idOf = (target) => view.links.id[target?.link] ?? view.nodes.id[target?.node];

function render() {
  for (const box of [$("inspector"), $("menu")].filter((one) => !one.hidden)) {
    const focused = box.contains(document.activeElement) && document.activeElement;
    box.replaceChildren(...form());
    const again = focused && box.querySelector(`[name="${focused.name}"]`);
    if (again) again.focus();
    if (again && focused.isTyping) Object.assign(again, { value: focused.value, isTyping: true });
  }
}

export function select(target) {
  $("menu").hidden = true;
  elementOf(selected)?.removeClass("chosen");
  selected = target;
  selectedId = target && idOf(target);
  elementOf(selected)?.addClass("chosen");
  render();
  selectionChanged.emit();
}

/** Select from outside the drawing, and go on to the form. */
export function inspect(target) {
  select(target);
  if (elementOf(target)) reveal(elementOf(target));
  $("inspector").querySelector("button, input")?.focus();
}

export function showMenu(target, { x, y }) {
  select(target);
  const menu = $("menu");
  menu.hidden = false;
  render();
  menu.style.left = `${clamp(x + 10, 4, cy.width() - menu.offsetWidth - 4)}px`;
  menu.style.top = `${clamp(y + 10, 4, cy.height() - menu.offsetHeight - 4)}px`;
}

let drawing = null;
shown.on(() => {
  const stillThere = drawing === view.drawing && idOf(selected) === selectedId;
  drawing = view.drawing;
  if (!selected || !stillThere) return select(null);
  elementOf(selected)?.addClass("chosen");
  return render();
});
$("menu").addEventListener("click", (event) => event.target.closest("button") && select(null));
onAction("new-node", () => inspect({ place: null }));
