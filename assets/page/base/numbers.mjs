// Numbers as the page shows them.

import { clamp } from "./dom.mjs";

const minus = (text) => text.replace(/^-/, "−");

export function number(value, digits = 3) {
  if (!Number.isFinite(value)) return "–";
  if (Math.abs(value) < 1e-9) return "0";
  if (Math.abs(value) >= 10 ** (digits - 1)) return minus(Math.round(value).toLocaleString("en"));
  return minus(String(Number(value.toPrecision(digits))));
}

/** A writer for numbers that stand together: none gets more decimals than the `largest` deserves. */
export function alike(largest, extra = 0) {
  const decimals = clamp(2 + extra - Math.floor(Math.log10((largest || 2) / 2) + (largest < 2 ? 1 : 0)), 0, 12);
  const format = new Intl.NumberFormat("en", { maximumFractionDigits: decimals, signDisplay: "negative" });
  return (value) => (Number.isFinite(value) ? minus(format.format(value)) : "–");
}

export const signed = (value, digits) => (value >= 1e-9 ? "+" : "") + number(value, digits);

export const percent = (share) => (Number.isFinite(share) ? `${number(100 * share, share < 0.1 ? 2 : 3)}%` : "–");

export function withUnit(text, unit) {
  if (text === "1" && unit === "messages") return "1 message";
  return unit && text !== "–" ? `${text} ${unit}` : text;
}

export const count = (amount, noun) => `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;

/** The largest distance of any finite value from `centre`. */
export function reach(values, centre = 0) {
  let largest = 0;
  for (const value of values) {
    const distance = Math.abs(value - centre);
    if (distance > largest && distance < Infinity) largest = distance;
  }
  return largest;
}
