import { get, post, remove } from "../shared/api.js";
import { labelsIn, pagePad, shortcuts, takeLabelsFromAddress } from "../shared/controls.js";
import { $, counted, glyph, html, showOnly } from "../shared/dom.js";
import { dismissFailure, oneAtATime } from "../shared/feedback.js";
import { named, remarksOn } from "../shared/gains.js";
import { thumbnail } from "../shared/sketches.js";
import { follow } from "../shared/workspace.js";

const pad = pagePad("guide");
let prompts = [];
let knownBefore = [];
/** For each prompt that is behind us: its sample, or null if it was skipped. */
const answered = [];

function prompt() {
  $("#prompt").replaceChildren(glyph(prompts[answered.length]));
  $("#position").textContent = `${answered.length + 1} of ${prompts.length}`;
  Object.assign($("#progress"), { max: prompts.length, value: answered.length });
  $("#redo").disabled = answered.length === 0;
  const recent = answered.filter(Boolean).slice(-8);
  $("#drawn").replaceChildren(
    ...recent.map((one) => html("figure", {}, thumbnail(one), glyph(one.label))),
  );
  dismissFailure();
  pad.clear();
  pad.history.forget();
  $("#next").disabled = true;
}

async function keepDrawing() {
  const sample = { label: prompts[answered.length], strokes: pad.strokes };
  const isKnown = knownBefore.includes(sample.label);
  const before = isKnown ? await post("recognize", { ...sample, guide: pad.guide }) : null;
  answered.push({ ...sample, readAs: before?.label, ...(await post("samples", sample)) });
}

const moveOn = () => (answered.length < prompts.length ? prompt() : train());

function showGains(model) {
  const drawn = answered.filter(Boolean);
  const labelsOf = (some) => [...new Set(some.map(({ label }) => label))];
  const all = labelsOf(drawn);
  const fresh = all.filter((label) => !knownBefore.includes(label));
  const misread = labelsOf(drawn.filter(({ label, readAs }) => readAs && readAs !== label));
  const gains = [
    fresh.length && `It has learned ${counted(fresh.length, "new label")}: ${named(fresh)}.`,
    misread.length && `It misread your ${named(misread)} before, and has now learned your way.`,
    !fresh.length && !misread.length && "It read all of these rightly before, and is now surer.",
    ...remarksOn(all, model),
  ];
  $("#gains").replaceChildren(...gains.filter(Boolean).map((text) => html("li", {}, text)));
  $("#once-more").search = new URLSearchParams(all.map((label) => ["label", label]));
}

async function train() {
  const count = answered.filter(Boolean).length;
  const say = (title, text) => {
    $("#ending-title").textContent = title;
    $("#ending-text").textContent = text;
  };
  showOnly("#ending");
  if (!count) return say("Nothing was drawn", "So the map is as it was.");
  const saved = `${counted(count, "drawing")} saved.`;
  say("Training…", saved);
  try {
    // Someone who has chosen another method keeps it.
    const { model, training_settings } = await get("workspace");
    const kept = training_settings.find((settings) => settings.method === model.method);
    const start = $("#keep-starter").checked ? "starter" : "blank";
    await post("training", {
      ...kept,
      method: model.method,
      ...(model.method === "som" && { start, only: "" }),
    });
    const run = await follow("training");
    if (run.state !== "done") return say("Not fully trained", `${saved} ${run.message}`);
    showGains((await get("workspace")).model);
    return say("Trained", saved);
  } catch (error) {
    say("Not trained yet", `${saved} You can train under Train.`);
    throw error;
  }
}

// One guard for all four, since each changes which prompt is next.
const act = oneAtATime((action) => !$("#course").hidden && action());

const actions = {
  async next() {
    if (pad.isEmpty) return;
    await keepDrawing();
    await moveOn();
  },
  async skip() {
    answered.push(null);
    await moveOn();
  },
  async redo() {
    if (answered.at(-1)) await remove(`samples/${answered.at(-1).id}`);
    answered.pop();
    prompt();
  },
  async finish() {
    if (!pad.isEmpty) await keepDrawing();
    await train();
  },
};
for (const [name, action] of Object.entries(actions)) {
  $(`#${name}`).addEventListener("click", () => act(action));
}
shortcuts({
  enter: () => act(actions.next),
  s: () => act(actions.skip),
  r: () => act(actions.redo),
});
pad.addEventListener("change", () => ($("#next").disabled = pad.isEmpty));

for (const preset of document.querySelectorAll("[data-labels]")) {
  preset.addEventListener("click", () => {
    $("#labels").value = preset.dataset.labels;
    $("#rounds").value = preset.dataset.rounds ?? $("#rounds").value;
  });
}
takeLabelsFromAddress($("#labels"));
$("#plan").addEventListener(
  "submit",
  oneAtATime(async () => {
    const labels = labelsIn($("#labels"));
    if (!labels) return;
    prompts = Array(Number($("#rounds").value))
      .fill(labels)
      .flat();
    showOnly("#course");
    prompt();
    knownBefore = (await get("workspace")).model.labels;
  }),
);
