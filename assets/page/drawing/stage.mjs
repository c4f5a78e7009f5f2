// What is on the canvas: the solved picture, with whatever the page's other parts lay over it.

import { $, el } from "../base/dom.mjs";
import { lookChanged } from "../base/pages.mjs";
import { shown, view } from "../base/view.mjs";
import { scenario } from "../base/work.mjs";
import { graph, syncGhosts, syncGraph } from "./graph.mjs";
import { cy, releaseDrawing } from "./renderer.mjs";
import { legendPieces } from "./legend.mjs";
import { paint } from "./paint.mjs";
import { applyStylesheet } from "./stylesheet.mjs";
import { fit, isCutOff, measure, rescaled } from "./viewport.mjs";

// Later layers cover earlier ones. Marks add up; anything else is replaced.
const ORDER = ["hint", "slips", "removals", "why", "film", "candidates", "tint"];
let layers = {};

export let picture = null;

function repaint() {
  if (!view) return;
  picture = ORDER.map((name) => layers[name])
    .filter(Boolean)
    .reduce((under, over) => ({ ...under, ...over, marks: { ...under.marks, ...over.marks } }), view.picture);
  syncGhosts(picture.ghosts);
  paint(view, picture);
  releaseDrawing();
  const { bars, keys } = legendPieces(view, picture);
  $("legend").replaceChildren(...bars, el("div", { class: "keys" }, keys));
}

export function setLayer(name, layer) {
  if (!layer && !layers[name]) return;
  layers[name] = layer;
  repaint();
}

shown.on(() => {
  layers = {};
  syncGhosts();
  if (syncGraph(view, scenario().positions) || isCutOff(graph.nodes.slice(view.drawing.nodes.id.length))) fit();
  else repaint();
});
rescaled.on(() => {
  applyStylesheet();
  repaint();
});
cy.on("dragfree", repaint);
lookChanged.on(() => view && measure());
