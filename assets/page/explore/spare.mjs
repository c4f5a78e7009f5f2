// The switch that marks the links which the network would be better without.

import { $, el } from "../base/dom.mjs";
import { Cancelled, report } from "../base/messages.mjs";
import { page, pageShown } from "../base/pages.mjs";
import { ask, drop } from "../base/server.mjs";
import { isCurrent, outdated, settled, view } from "../base/view.mjs";
import { setLayer } from "../drawing/stage.mjs";

const spare = el("input", { type: "checkbox", id: "show-spare" });
const spareLabel = el("span", {}, "Mark links it is better without");
$("switches").append(el("label", { class: "switch" }, spare, spareLabel));

export async function markSpare(on = spare.checked, scenario = view?.scenario) {
  spare.checked = on;
  drop("spare-links");
  setLayer("removals", null);
  spareLabel.textContent = "Mark links it is better without";
  if (!on || !isCurrent() || page() === "find") return;
  const { rows, exact } = await ask("spare-links", { label: "Trying every removal", scenario });
  setLayer("removals", { marks: { spare: rows } });
  spareLabel.textContent = `Better without: ${exact ? "" : "about "}${rows.length || "none"}`;
}

const refreshSpare = () =>
  markSpare().catch((error) => (error instanceof Cancelled ? (spare.checked = false) : report(error)));
spare.addEventListener("change", refreshSpare);
outdated.on(() => drop("spare-links"));
// A lesson decides for itself when to mark them.
settled.on(() => page() === "lesson" || refreshSpare());
pageShown.on(refreshSpare);
