// Every mark differs from the others in its dash, halo or sign, and so does not depend on colour.
// Colours are names in the palette, and dashes are in line widths. Later marks win.

export const LINK_MARKS = {
  altered: { label: "strength changed", halo: "teal", sign: "◆" },
  added: { label: "added", dash: [2.4, 1.2], colour: "teal", sign: "+" },
  removed: { label: "removed", dash: [1, 2.2], colour: "quiet", thin: true },
  spare: { label: "better without", halo: "purple", sign: "○" },
  pointed: { label: "this one", halo: "amber" },
  loop: { label: "closed cycle", halo: "amber" },
  before: { label: "route before", dash: [1.5, 1], colour: "blue", bold: true },
  after: { label: "route after", colour: "red", bold: true },
  victim: { label: "suffers most", halo: "amber", sign: "★" },
  overloaded: { label: "overloaded", halo: "red", sign: "!" },
  slips: { label: "slips", dash: [0.8, 0.7], colour: "red", halo: "red", sign: "~", bold: true },
  trips: { label: "trips now", halo: "amber", colour: "red", sign: "!!", bold: true },
  tripped: { label: "tripped", dash: [3, 3], colour: "ink", thin: true, sign: "×" },
  harmful: { label: "harms most", dash: [2.4, 1.2], colour: "red", bold: true },
  helpful: { label: "helps most", dash: [1, 1], colour: "blue", bold: true },
};

export const NODE_KINDS = {
  generator: { label: "generator", square: true, fill: "generator" },
  slack: { label: "slack", square: true, fill: "generator", ring: true },
  consumer: { label: "consumer", fill: "paper" },
  passive: { label: "no power", fill: "idle", small: true },
  plain: { fill: "paper" },
};

export const NODE_MARKS = {
  dark: { label: "dark", dashed: true, fill: "idle", opacity: 0.6 },
  deleted: { label: "deleted", dashed: true, fill: "paper", opacity: 0.4 },
};

export function nodeKind(view, row) {
  if (!view.shows_power) return "plain";
  if (view.slack.includes(row)) return "slack";
  return view.power[row] > 0 ? "generator" : view.power[row] < 0 ? "consumer" : "passive";
}
