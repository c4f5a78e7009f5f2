// Keyboard shortcuts, and the keys that a slide clicker sends.

import { $ } from "./base/dom.mjs";
import { act, dismiss } from "./base/messages.mjs";
import { isPresenting, page, present } from "./base/pages.mjs";
import { view } from "./base/view.mjs";
import { selected } from "./explore/inspector.mjs";
import { isAtEnd } from "./explore/player.mjs";
import { cancelLink } from "./explore/pointer.mjs";

const STEPS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
const PRESENTER_STEPS = { ArrowDown: 1, ArrowUp: -1 };

function shortcut(event) {
  const { key, target } = event;
  if (key === "Escape") return selected ? cancelLink : () => (dismiss(), present(false));
  if (target.closest("input:not([type=checkbox], [type=range]), select, textarea") || event.altKey) return null;
  if (!["explore", "find", "lesson"].includes(page())) return null;
  if (event.ctrlKey || event.metaKey) {
    const name = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
    return name && (() => act(name));
  }
  if (key.toLowerCase() === "p") return () => act("present");
  if (page() === "find" || target.closest("[type=range]")) return null;
  // Outside presenter mode the page keys are left to scroll.
  const by = STEPS[key] ?? (isPresenting() ? PRESENTER_STEPS[key] : 0);
  if (by > 0 && isPresenting() && page() === "lesson" && $("lesson-next") && isAtEnd())
    return () => $("lesson-next").click();
  if (by && (isPresenting() || key.startsWith("Arrow"))) return () => act("step", by);
  // A clicker's start button sends F5, which must not reload the talk.
  if ((key === " " && !target.closest("button, a, summary, input")) || (key === "F5" && isPresenting()))
    return () => act("play");
  return null;
}

document.addEventListener("keydown", (event) => {
  if (!view || event.defaultPrevented || document.querySelector("dialog[open]")) return;
  const run = shortcut(event);
  if (!run) return;
  event.preventDefault();
  run();
});
