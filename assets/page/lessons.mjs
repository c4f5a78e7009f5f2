// The list of lessons, and taking one. A lesson borrows the page; the visitor's own work waits unchanged.

import { $, button, download, el, press } from "./base/dom.mjs";
import { Cancelled, Failure, Refusal, onAction, report } from "./base/messages.mjs";
import { count } from "./base/numbers.mjs";
import { go, pageShown } from "./base/pages.mjs";
import { ask, drop } from "./base/server.mjs";
import { forgetFile, keepFile, keptFile, keptFiles } from "./base/storage.mjs";
import { isCurrent, outdated, settled, view } from "./base/view.mjs";
import * as work from "./base/work.mjs";
import { setLayer } from "./drawing/stage.mjs";
import { chooseTab } from "./explore/insight.mjs";
import { chooseFilm, play } from "./explore/player.mjs";
import { markSpare } from "./explore/spare.mjs";

const chooser = el("input", { type: "file", id: "lesson-file", hidden: true, accept: ".toml,.txt" });
/** The open step: the server's answer, with the lesson's `key` and `files`, its `number`, the `choice` and the `outcome`. */
let step = null;
let visit = 0;

const paragraphs = (text) =>
  text
    .split(/\n\s*\n/)
    .filter(Boolean)
    .map((one) => el("p", {}, one));
const pathOf = (key, number) => `/lessons/${key}/${number}`;

function card({ key, title, summary, steps }, place) {
  const label =
    place === undefined ? count(steps.length, "step") : `Lesson ${place + 1} · ${count(steps.length, "step")}`;
  return el(
    "a",
    { href: pathOf(key, 1), class: "card" },
    el("span", { class: "quiet" }, label),
    el("h3", {}, title),
    el("p", {}, summary),
  );
}

async function list() {
  const { lessons } = await ask("lessons", { label: "Listing the lessons" });
  $("lesson-cards").replaceChildren(...lessons.filter((one) => !one.is_challenge).map(card));
  $("challenge-cards").replaceChildren(...lessons.filter((one) => one.is_challenge).map((one) => card(one)));
  const forget = (one) =>
    button("Forget", () => forgetFile(one.key).then(list), { class: "link", "aria-label": `Forget ${one.title}` });
  $("own-cards").replaceChildren(...(await keptFiles("lesson")).map((one) => el("div", {}, card(one), forget(one))));
}

export async function loadLesson(file) {
  const checked = await ask("lesson-file", { label: "Reading the lesson", files: [file] });
  await keepFile({ ...checked, kind: "lesson", name: checked.title, content: await file.arrayBuffer() });
  go(pathOf(checked.key, 1));
}

function showStep() {
  const { key, number, lesson, title, text, question, choices, notes } = step;
  const dots = lesson.steps.map((name, at) =>
    el(
      "a",
      {
        href: pathOf(key, at + 1),
        "aria-current": at + 1 === number && "step",
        "aria-label": `Step ${at + 1}: ${name}`,
      },
      String(at + 1),
    ),
  );
  const options = choices.map((choice, at) =>
    button(choice, null, { "data-action": "predict", "data-value": at, "aria-pressed": "false" }),
  );
  $("lesson-step").replaceChildren(
    el(
      "div",
      { class: "heading" },
      el("span", { class: "quiet" }, lesson.title),
      el("nav", { "aria-label": "Steps" }, dots.length > 1 ? dots : []),
    ),
    el("h2", { tabindex: -1, id: "lesson-title" }, title),
    ...paragraphs(text),
    ...notes.map((note) => el("p", { class: "quiet" }, note)),
    ...(question
      ? [
          el(
            "div",
            { id: "prediction", role: "group", "aria-labelledby": "question" },
            el("p", { id: "question" }, question),
            options,
          ),
        ]
      : []),
    el("div", { id: "task" }, el("p", {}, step.task), step.solution_model && modelButtons()),
  );
  for (const end of $("pickers").querySelectorAll("input")) end.value = "";
  $("left").scrollTop = 0;
  $("lesson-title").focus({ preventScroll: true });
  showOutcome();
}

function modelButtons() {
  const copies = [...$("models").children].map((one) => Object.assign(one.cloneNode(true), { id: `lesson-${one.id}` }));
  return el("div", { class: "choice", role: "group", "aria-label": "Model" }, copies);
}

function showOutcome() {
  const { key, number, lesson, outcome, choice } = step;
  const done = Boolean(outcome?.done);
  const options = [...$("lesson-step").querySelectorAll("#prediction button")];
  press(options, choice);
  options.forEach((option, at) => {
    option.ariaDisabled = done ? "true" : null;
    option.className = !done ? "" : at === outcome.right_choice ? "right" : at === choice ? "wrong" : "";
  });
  $("lesson").dataset.stage = done ? "done" : step.question && choice === undefined ? "predict" : "act";
  point();
  document.body.dataset.reveals = done ? step.show : "";
  const tone = !done ? "plain" : choice === undefined || choice === outcome.right_choice ? "good" : "warn";
  $("lesson-outcome").replaceChildren(
    ...(outcome ? [el("p", { class: `message ${tone}` }, outcome.message), ...paragraphs(outcome.explanation)] : []),
  );
  const last = number === lesson.steps.length;
  const onward = el(
    "a",
    { href: last ? "/lessons" : pathOf(key, number + 1), class: "button primary", id: "lesson-next" },
    last ? "Finish" : "Next step",
  );
  const hadFocus = $("lesson-moves").contains(document.activeElement);
  $("lesson-moves").replaceChildren(
    done ? onward : button(lesson.is_challenge ? "Show an answer" : "Do it for me", solve, { id: "lesson-solve" }),
    button("Take to Explore", takeAlong, { class: "link" }),
  );
  if (hadFocus) $("lesson-moves").firstChild.focus();
  if (outcome) $("lesson-moves").scrollIntoView({ block: "nearest" });
  if (outcome) $("lesson-outcome").firstChild.scrollIntoView({ block: "nearest" });
}

/** Point at what the task asks for, which is hard to find on a large network. */
function point() {
  const wanted = $("lesson").dataset.stage === "act" && !step.lesson.is_challenge && isCurrent() ? step.solution : [];
  const rows = (kind) =>
    wanted
      .filter((edit) => edit.kind === kind)
      .map((edit) => [edit.source, edit.target].map((id) => view.nodes.id.indexOf(id)));
  const joins = (row) =>
    rows("remove_link").some((ends) => ends.includes(view.links.source[row]) && ends.includes(view.links.target[row]));
  const layer = wanted.length && {
    pointed: rows("add_link").flat(),
    marks: { pointed: [...view.links.id.keys()].filter(joins) },
  };
  setLayer("hint", layer || null);
}

function solve() {
  const { edits, model } = step.scenario;
  work.setEdits([...edits, ...step.solution], { model: step.solution_model ?? model });
}

function takeAlong() {
  const scenario = work.scenario();
  go("/");
  work.replace(scenario);
}

async function reveal() {
  const { show } = step;
  if (show === "why") await chooseTab("why");
  if (show === "removals") await markSpare(true);
  if (show !== "cascade" && show !== "swing") return;
  await chooseFilm(show);
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) await play();
}

async function judge() {
  const mine = step;
  const { edits, model } = view.scenario;
  const untouched = JSON.stringify([edits, model]) === JSON.stringify([mine.scenario.edits, mine.scenario.model]);
  const args = { name: mine.key, number: mine.number, edits, model, choice: mine.choice };
  mine.outcome = untouched
    ? null
    : await ask("lesson-outcome", { label: "Checking", channel: "lesson", args, files: mine.files });
  showOutcome();
  if (mine.outcome?.done) await reveal();
}

async function open(key, number) {
  const mine = visit;
  $("lesson").dataset.stage = "loading";
  const own = key.startsWith("own-") && (await keptFile(key));
  const files = own ? [own.content] : [];
  const answer = await ask("lesson-step", {
    label: "Preparing the lesson",
    channel: "lesson",
    args: { name: key, number },
    files,
  });
  const { upload, name } = answer.scenario.network;
  if (upload) await keepFile({ key: upload, kind: "network", name, content: answer.content });
  if (mine !== visit) return;
  step = { ...answer, key, number, files };
  markSpare(false);
  if (view) chooseTab(null);
  showStep();
  work.borrow(step.scenario);
}

onAction("predict", (choice) => {
  if (step.outcome?.done) return;
  step.choice = choice;
  showOutcome();
  $("lesson-moves").scrollIntoView({ block: "nearest" });
});
onAction("choose-lesson", () => chooser.click());
onAction("lesson-example", async () => {
  const { name, content } = await ask("lesson-example", { label: "Fetching the lesson" });
  download(name, content);
});
document.body.append(chooser);
chooser.addEventListener("change", () =>
  loadLesson(chooser.files[0])
    .catch(report)
    .finally(() => (chooser.value = "")),
);

outdated.on(() => step && drop("lesson"));
settled.on(() => step && judge().catch(report));
pageShown.on(({ name, rest: [key, number = "1"] }) => {
  visit++;
  step = null;
  drop("lesson");
  if (name !== "lesson") work.giveBack();
  if (name === "lessons") list().catch(report);
  if (name !== "lesson") return;
  open(key, /^\d{1,4}$/.test(number) ? Number(number) : 0).catch((error) => {
    if (error instanceof Refusal || error instanceof Failure || error instanceof Cancelled) go("/lessons");
    report(error);
  });
});
