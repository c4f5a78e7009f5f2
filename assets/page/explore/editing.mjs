// Turning what the visitor points at, a row of the view, into edits.

import { Refusal, onAction } from "../base/messages.mjs";
import { go, page } from "../base/pages.mjs";
import { isCurrent, view } from "../base/view.mjs";
import * as work from "../base/work.mjs";

export const isRemoved = (row) => view.picture.marks.removed.includes(row);
export const isDeleted = (row) => view.picture.node_marks.deleted.includes(row);
const isAdded = (row) => row >= view.drawing.links.id.length;

/** The view's edits that act on one link or node, optionally of one kind. */
function editsOn(row, onNode, kind) {
  const acts = (edit, place) => view.edits[place].row === row && view.edits[place].on_node === onNode;
  return view.scenario.edits.filter((edit, place) => acts(edit, place) && (!kind || edit.kind === kind));
}

function linkEdit(kind, row, more = {}) {
  const { id, source, target } = view.links;
  return { kind, source: view.nodes.id[source[row]], target: view.nodes.id[target[row]], link: id[row], ...more };
}

/** Setting the same thing twice in a row is one edit. */
function set(edit, earlier) {
  const { edits } = work.scenario();
  const repeats = earlier.includes(edits.at(-1)) && edits.at(-1).model === edit.model;
  work.setEdits([...(repeats ? edits.slice(0, -1) : edits), edit]);
}

export const addLink = (source, target) => work.edit({ kind: "add_link", source, target });
export const upgradeLink = (row) => work.edit(linkEdit("upgrade_link", row));

/** Remove a link, or bring a removed one back. */
export function toggleLink(row) {
  if (!isRemoved(row))
    return isAdded(row) ? work.withdraw(editsOn(row, false)) : work.edit(linkEdit("remove_link", row));
  const ends = [view.links.source[row], view.links.target[row]];
  return work.withdraw([
    ...editsOn(row, false, "remove_link"),
    ...ends.flatMap((end) => editsOn(end, true, "delete_node")),
  ]);
}

/** Take back one of the view's edits, and those that act on what it made. */
export function takeBack(place) {
  const [edit, { row }] = [view.scenario.edits[place], view.edits[place]];
  const needing = (one) => [one.node, one.source, one.target].includes(edit.node);
  if (edit.kind === "add_node") work.withdraw(view.scenario.edits.filter(needing));
  else work.withdraw(edit.kind === "add_link" ? editsOn(row, false) : [edit]);
}

export function setStrength(row, strength) {
  const own = editsOn(row, false);
  // A new link's limit follows from the strength that it is added with.
  if (own.length === 1 && own[0].kind === "add_link") {
    work.setEdits(work.scenario().edits.map((edit) => (edit === own[0] ? { ...edit, strength } : edit)));
  } else set(linkEdit("set_strength", row, { strength }), editsOn(row, false, "set_strength"));
}

export function setLimit(row, limit) {
  const converts = view.limit_scale !== null && typeof limit === "number" && limit > 0;
  const value = converts ? { limit: limit / view.limit_scale } : { limit, model: view.scenario.model };
  set(linkEdit("set_limit", row, value), editsOn(row, false, "set_limit"));
}

export const setPower = (row, power) =>
  set({ kind: "set_power", node: view.nodes.id[row], power }, editsOn(row, true, "set_power"));

export function toggleNode(row) {
  if (isDeleted(row)) work.withdraw(editsOn(row, true, "delete_node"));
  else work.edit({ kind: "delete_node", node: view.nodes.id[row] });
}

export function addNode(node, power, place) {
  const { edits, positions } = work.scenario();
  const onMap = place && view.drawing.own_positions ? { x: place[0], y: place[1] } : {};
  const taken = view.nodes.id.includes(node);
  work.setEdits(
    [...edits, { kind: "add_node", node, power, ...onMap }],
    place && !taken ? { positions: { ...positions, [node]: place } } : {},
  );
}

export function freeNodeId() {
  const taken = new Set(view.nodes.id);
  let number = taken.has("0") ? taken.size : taken.size + 1;
  while (taken.has(String(number))) number++;
  return String(number);
}

/** The id of the node with this id or, failing that, this name. Unknown text is left for the server to refuse. */
export function nodeIdOf(text) {
  const { id, label } = view.nodes;
  if (id.includes(text)) return text;
  const named = id.filter((_, row) => label[row] === text);
  if (named.length > 1)
    throw new Refusal(`Several nodes are called ${text}. Give an id, such as ${named[0]} or ${named[1]}.`);
  return named[0] ?? text;
}

onAction("undo", work.undo);
onAction("redo", work.redo);
onAction("model", (model) => model !== work.scenario().model && work.adjust({ model }));
onAction("apply", (edit) => {
  if (!isCurrent()) return;
  work.edit(edit);
  if (page() === "find") go("/");
});
