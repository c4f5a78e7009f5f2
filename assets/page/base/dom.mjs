// Small helpers for the document. Text always goes in as text, never as markup.

export const $ = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child != null && child !== false));
  return element;
}

export const el = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (label, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, label);

/** Text in which a link's name, such as 4-5, is not broken at its hyphen. */
export const unbroken = (text) =>
  text.split(/(\b\d+-\d+\b)/).map((part, at) => (at % 2 ? el("span", { class: "unbroken" }, part) : part));

/** Hand new props, such as children made in Python, to a Dash component. */
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

export function download(name, content, type = "application/octet-stream") {
  const address = URL.createObjectURL(new Blob([content], { type }));
  el("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** Mark the one button of a group whose value is `chosen`. */
export function press(buttons, chosen) {
  for (const one of buttons) one.setAttribute("aria-pressed", one.dataset.value === JSON.stringify(chosen));
}

export function signal() {
  const listeners = [];
  return { on: (listener) => listeners.push(listener), emit: (value) => listeners.forEach((one) => one(value)) };
}

export function debounce(action, milliseconds) {
  let timer;
  return (...values) => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds, ...values);
  };
}

export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** Resolves once the next frame is on the screen. A hidden tab draws none, hence the timer. */
export const painted = () =>
  Promise.race([new Promise((resume) => requestAnimationFrame(() => setTimeout(resume))), pause(1000)]);

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
