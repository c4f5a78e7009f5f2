// Cascades and swings as films: a last position, and for each position a layer, a caption and a count.

import { clamp } from "../base/dom.mjs";
import { count, reach } from "../base/numbers.mjs";
import { ask, drop } from "../base/server.mjs";
import { outdated, view } from "../base/view.mjs";

const SWING_SECONDS = 14;
let films = {};

function loadChange(from, to, title) {
  const noise = 1e-6 * reach(to); // packed loads keep seven digits
  const values = to
    .map((load, row) => Math.abs(load) - Math.abs(from[row]))
    .map((change) => (Math.abs(change) < noise ? 0 : change));
  return { values, ramp: "change", title, unit: view.unit, ends: ["relieved", "more loaded"] };
}

function cascadeFilm({ frames }) {
  const steps = frames.length - 1;
  const withLoads = (at) => frames.slice(0, at + 1).findLast((frame) => frame.load);
  const heaviest = Math.max(...frames.map((frame) => reach(frame.load ?? [])));
  return {
    last: steps ? frames.length : 0,
    seconds: clamp(20 / frames.length, 0.15, 1.2),
    opening: steps ? `Press Play to follow the cascade: ${count(steps, "step")}.` : frames[0].sentence,
    count: (position) => (position > steps ? "end" : `step ${position} of ${steps}`),
    at(position) {
      const { trips, sentence } = frames[position - 1];
      const { load, nodes, node_marks } = withLoads(position - 1) ?? view.picture;
      const earlier = position > 1 ? (withLoads(position - 2) ?? view.picture).load : view.before;
      const tripped = frames.slice(0, position - 1).flatMap((frame) => [...frame.trips]);
      const links = loadChange(earlier, load, position > 1 ? "Since last step" : "Load change");
      const marks = {
        trips,
        tripped,
        overloaded: [],
        slips: [],
        victim: [],
        loop: [],
        before: [],
        after: [],
        spare: [],
      };
      return {
        load,
        load_name: "Now",
        directed: view.picture.directed,
        heaviest,
        links,
        nodes,
        node_marks,
        marks,
        caption: sentence,
      };
    },
  };
}

function swingFilm({ time, flow, frequency, frequency_scale: top, slips_at: slipsAt, sentence, plot }) {
  const sample = (values, at) =>
    values.subarray((at * values.length) / time.length, ((at + 1) * values.length) / time.length);
  const slippedBy = (at) => [...slipsAt.keys()].filter((row) => slipsAt[row] <= at);
  const heaviest = reach(flow);
  return {
    last: time.length,
    seconds: Math.min(0.15, SWING_SECONDS / time.length),
    opening: sentence,
    plot,
    slipped: slippedBy(Infinity),
    count: (position) => `t = ${time[Math.max(0, position - 1)].toFixed(1)}`,
    at(position) {
      const load = sample(flow, position - 1);
      const values = sample(frequency, position - 1);
      return {
        load,
        load_name: "Now",
        heaviest,
        directed: true,
        caption: sentence,
        time: time[position - 1],
        links: null, // grey, so that the nodes' colours show
        nodes: {
          values,
          ramp: "deviation",
          title: "Frequency",
          unit: "rad per time",
          top,
          least: 0.01,
          ends: ["slow", "fast"],
        },
        marks: { slips: slippedBy(position - 1), overloaded: [], victim: [], loop: [], spare: [] },
      };
    },
  };
}

const KINDS = { cascade: [cascadeFilm, "Following the cascade"], swing: [swingFilm, "Following the swing"] };

/** The film of the present view, fetched once. */
export function loadFilm(kind) {
  const [make, label] = KINDS[kind];
  const mine = films;
  mine[kind] ??= ask(kind, { label, scenario: view.scenario }).then(make);
  mine[kind].catch(() => delete mine[kind]);
  return mine[kind];
}

outdated.on(() => {
  films = {};
  drop(...Object.keys(KINDS));
});
