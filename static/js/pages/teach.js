import { get, post, remove } from "../shared/api.js";
import { pagePad, shortcuts } from "../shared/controls.js";
import { $, counted, glyph, html } from "../shared/dom.js";
import { dismissFailure, oneAtATime, tell } from "../shared/feedback.js";
import { thumbnail } from "../shared/sketches.js";
import { follow } from "../shared/workspace.js";

const LONGEST_LABEL = 32;

const pad = pagePad("guide");
let prompts = [];
/** For each prompt that is behind us: its sample, or null if it was skipped. */
const answered = [];

function showOnly(section) {
  for (const id of ["#plan", "#course", "#ending"]) $(id).hidden = id !== section;
}

function prompt() {
  $("#prompt").textContent = prompts[answered.length];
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
  answered.push({ ...sample, ...(await post("samples", sample)) });
}

const moveOn = () => (answered.length < prompts.length ? prompt() : train());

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
    say(run.state === "done" ? "Trained" : "Not fully trained", `${saved} ${run.message}`);
  } catch (error) {
    say("Not trained yet", `${saved} You can train under Explore.`);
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
  preset.addEventListener("click", () => ($("#labels").value = preset.dataset.labels));
}
$("#labels").value =
  new URLSearchParams(location.search).getAll("label").join(" ") || $("#labels").value;
$("#plan").addEventListener("submit", (event) => {
  event.preventDefault();
  // "a, b, c" means three labels, but a comma by itself is one.
  const words = $("#labels").value.normalize().split(/\s+/).filter(Boolean);
  const labels = [...new Set(words.map((word) => word.replace(/(?<=.),$/, "")))];
  if (!labels.length || labels.some((label) => [...label].length > LONGEST_LABEL)) {
    tell(`Give labels of 1 to ${LONGEST_LABEL} characters, with spaces between.`, {
      failure: true,
    });
    return;
  }
  prompts = Array(Number($("#rounds").value))
    .fill(labels)
    .flat();
  showOnly("#course");
  prompt();
});
