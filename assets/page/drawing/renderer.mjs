// The Cytoscape instance, and all that relies on the insides of dash-cytoscape or Cytoscape.js.

import { $ } from "../base/dom.mjs";

const LONGEST_HOLD = 700; // ms

export const cy = $("network")._cyreg.cy;
const renderer = cy.renderer();

// The component would copy every event and element into its props, and later write stale elements back.
cy.off("add remove dragfree tap tapstart mouseover mouseout select unselect viewport resize");
cy.boxSelectionEnabled(false);

// Cytoscape caches where its container is, and does not notice when the layout around it shifts.
for (const event of ["pointerenter", "pointerdown"]) {
  $("network").addEventListener(event, () => renderer.invalidateContainerClientCoordsCache());
}

// An edit restyles most links, so Cytoscape's caches of drawn elements would only ever be filled, never used.
renderer.drawLayeredElements = (context, elements) => renderer.drawElements(context, elements);

/** Pan and zoom a picture of the network, not the network itself. */
export function panByPicture(on) {
  renderer.textureOnViewport = on;
}

// Pressing and releasing a button each redraw everything, which on a large network delays the answer to the click.
const render = renderer.render;
let hold = null;
renderer.render = (options) => hold === null && render.call(renderer, options);

export function releaseDrawing() {
  if (hold === null) return;
  clearTimeout(hold);
  hold = null;
  renderer.redraw();
}

cy.on("tapstart", "edge", () => {
  clearTimeout(hold);
  hold = setTimeout(releaseDrawing, LONGEST_HOLD);
});
cy.on("viewport", releaseDrawing);
