import { get, newestOnly, post, remove } from "../shared/api.js";
import { pagePad } from "../shared/controls.js";
import { $, counted, glyph, html, percent } from "../shared/dom.js";
import { reporting } from "../shared/feedback.js";
import { seenBy } from "../draw/insides.js";
import { follow, isUnderWay, pageLink } from "../shared/workspace.js";

const MOST_IN_MATRIX = 24;
const ENOUGH_TO_TRUST = 50;
const MOST_SUGGESTED = 12;

/** Wires a section's buttons to one kind of run, and shows the latest such run. */
function runSection(kind, options, show, canStart = true) {
  const section = $(`#${kind}`);
  const watch = () =>
    follow(kind, (run) => {
      $(".start", section).disabled = isUnderWay(run) || !canStart;
      $(".halt", section).hidden = !isUnderWay(run);
      if (run.state !== "idle" && canStart)
        $(".status", section).textContent = isUnderWay(run) ? "Working…" : run.message;
      $(".result", section).replaceChildren(...show(run));
    });
  const start = async () => {
    // If this one is refused, the last one's result must not pass for it.
    for (const part of [".status", ".result"]) $(part, section).replaceChildren();
    await post(kind, await options());
    await watch();
  };
  $(".start", section).addEventListener("click", reporting(start));
  $(".halt", section).addEventListener(
    "click",
    reporting(() => remove(kind)),
  );
  reporting(watch)();
}

const bar = (share, name) => html("progress", { value: share, max: 1, "aria-label": name });
const some = (labels) => labels.slice(0, MOST_SUGGESTED);

/** Wilson's interval: where the true share lies, nineteen times in twenty. */
function likelyRange({ accuracy, total }) {
  const [z, weight] = [1.96, 1.96 ** 2 / total];
  const reach = z * Math.sqrt((accuracy * (1 - accuracy) + weight / 4) / total);
  const [low, high] = [-reach, reach].map((side) => (accuracy + weight / 2 + side) / (1 + weight));
  return `${Math.round(100 * Math.max(low, 0))} to ${percent(high)}`;
}

const caveat = ({ total }) =>
  total < ENOUGH_TO_TRUST &&
  html(
    "p",
    { class: "notice caveat" },
    `${counted(total, "tested sample")} ${total === 1 ? "is" : "are"} too few to trust: one more mistake would move a figure by ${Math.round(100 / total)} points. Aim for ${ENOUGH_TO_TRUST} samples or more.`,
  );

function showScore({ result }) {
  if (!result) return [];
  const { accuracy, correct, total, method, labels, untested, draw_more } = result;
  const course = `teach?${new URLSearchParams(some(draw_more).map((label) => ["label", label]))}`;
  const row = ([label, own]) =>
    html(
      "li",
      { class: "row" },
      glyph(label),
      bar(own.accuracy, label),
      html("small", {}, `${own.correct}/${own.total}`),
    );
  return [
    html(
      "p",
      { class: "headline large" },
      html("b", {}, percent(accuracy)),
      ` were read rightly: ${correct} of ${total}${method === "som" ? "" : `, by ${method}`}`,
    ),
    html("p", { class: "muted" }, `On more drawings like these, expect ${likelyRange(result)}.`),
    caveat(result),
    untested.length > 0 &&
      html(
        "p",
        {},
        `Too few samples to test ${counted(untested.length, "label")}: `,
        glyph(some(untested).join(", ")),
      ),
    draw_more.length > 0 &&
      html(
        "p",
        { class: "notice advice" },
        "More drawings would help most with ",
        glyph(some(draw_more).join(", ")),
        ". ",
        pageLink(course, "Draw them now"),
      ),
    html("h3", {}, "Right, of each label's samples"),
    html("ul", { class: "scores tiles" }, Object.entries(labels).map(row)),
    confusionMatrix(result),
  ].filter(Boolean);
}

function confusionMatrix({ labels, confusions }) {
  // With many labels, those that are confused most are the ones worth the room.
  const byInterest = new Set([
    ...confusions.flatMap((one) => [one.label, one.read_as]),
    ...Object.keys(labels),
  ]);
  const shown = [...byInterest].slice(0, MOST_IN_MATRIX).sort();
  const counts = new Map(confusions.map((one) => [`${one.label}\n${one.read_as}`, one.count]));
  for (const [label, own] of Object.entries(labels)) counts.set(`${label}\n${label}`, own.correct);
  const cell = (label, readAs) => {
    const count = counts.get(`${label}\n${readAs}`);
    return html(
      "td",
      { class: Boolean(count) && (label === readAs ? "right" : "wrong") },
      count || "",
    );
  };
  const head = (scope) => (label) => html("th", { scope }, glyph(label));
  const cut =
    shown.length < byInterest.size ? ` These are the ${shown.length} most confused labels.` : "";
  const table = html(
    "table",
    { class: "confusions" },
    html("caption", {}, `Each row was drawn; each column was read.${cut}`),
    html("thead", {}, html("tr", {}, html("td"), shown.map(head("col")))),
    html(
      "tbody",
      {},
      shown.map((label) =>
        html(
          "tr",
          {},
          head("row")(label),
          shown.map((other) => cell(label, other)),
        ),
      ),
    ),
  );
  return html(
    "div",
    { class: "scrolls", tabindex: 0, role: "group", "aria-label": "Confusion matrix" },
    table,
  );
}

function showTrials(run) {
  $("#by-all").hidden = !run.trials.length || !["done", "halted"].includes(run.state);
  if (!run.trials.length) return [];
  const row = ({ method, accuracy, total, seconds }) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, method),
      html("td", {}, bar(accuracy, method)),
      html("td", {}, percent(accuracy)),
      html("td", { class: "muted" }, likelyRange({ accuracy, total })),
      html("td", {}, `${seconds.toFixed(2)} s`),
    );
  const heads = [
    ["Method", 1],
    [`Right, of ${run.trials[0].total} tested`, 2],
    ["Likely range", 1],
    ["Training", 1],
  ];
  const head = html(
    "tr",
    {},
    heads.map(([text, colspan]) => html("th", { scope: "col", colspan }, text)),
  );
  return [
    caveat(run.trials[0]) || "",
    html(
      "table",
      { class: "trials" },
      html("thead", {}, head),
      html("tbody", {}, run.trials.map(row)),
    ),
  ];
}

const pad = pagePad();
const newest = newestOnly();
pad.addEventListener(
  "change",
  reporting(async () => {
    const { strokes } = pad;
    const reply = await newest(
      pad.isEmpty ? { answers: [] } : post("comparison/recognize", { strokes }),
    );
    if (!reply) return;
    const reading = (answer) =>
      html(
        "li",
        { class: "stack close" },
        html("small", {}, answer.explain.method),
        html("span", { class: answer.unsure ? "title unsure" : "title" }, glyph(answer.label)),
        seenBy(strokes, answer),
        html("small", {}, answer.unsure ? "not sure" : percent(answer.confidence)),
      );
    $("#readings").replaceChildren(...reply.answers.map(reading));
  }),
);

reporting(async () => {
  const { labels } = await get("workspace");
  const hasEnough = labels.some((label) => label.count > 1);
  if (!hasEnough) {
    $("#shapes").value = "upper";
    $("#shapes option").disabled = true;
    $("#validation .status").replaceChildren(
      "There are too few samples to measure. ",
      pageLink("teach", "Teach it some"),
      " first, or compare the methods below on the built-in letters.",
    );
  }
  const lastSettings = async () => {
    const { model, training_settings } = await get("workspace");
    const kept = training_settings.find(({ method }) => method === model.method);
    return model.trained ? (kept ?? { method: model.method }) : {};
  };
  const shapes = () => ($("#shapes").value ? { start: "starter", only: $("#shapes").value } : {});
  runSection("validation", lastSettings, showScore, hasEnough);
  runSection("comparison", shapes, showTrials);
})();
