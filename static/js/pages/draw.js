import { get, newestOnly, post, put, remove, withInk } from "../shared/api.js";
import {
  isRemote,
  offerSets,
  onFiles,
  pagePad,
  shortcuts,
  showCandidates,
} from "../shared/controls.js";
import { $, chosen, counted, figure, glyph, html, isLong, percent } from "../shared/dom.js";
import { dismissFailure, oneAtATime, reporting, tell } from "../shared/feedback.js";
import { Demonstration, exampleLetter } from "../draw/demonstration.js";
import { contest, steps } from "../draw/insides.js";
import { reason } from "../draw/reasons.js";
import { MapView } from "../map/view.js";
import { remember, rememberChoice } from "../shared/memory.js";
import { gridPicture } from "../shared/sketches.js";
import { boxAround } from "../pad/strokes.js";
import { loadWorkspace, modelName, onModelChange, taughtMessage } from "../shared/workspace.js";

const MOST_MARKED = 2;
const CLEAR_LEAD = 0.65;
const WHEN_EMPTY = "Draw something to see each step from the ink to the answer.";

const pad = pagePad("guide");
const map = new MapView();
const newestAnswer = newestOnly();
const newestFile = newestOnly();
const newestRestoration = newestOnly();
const demonstration = new Demonstration(showExample);
let examplesDrawn = 0;
let opened = null;
let answer = null;
let workspace = null;

const ask = (ink, guide) =>
  post("recognize", withInk(ink, { only: chosen("#only"), explain: true, guide }));

const recognize = reporting(async (known) => {
  const askedAt = performance.now();
  if (workspace?.model.labels.length === 0) return show(null);
  const asked = pad.isEmpty ? null : (known ?? ask(pad.source?.file ?? pad.strokes, pad.guide));
  const reply = await newestAnswer(asked).catch((error) => {
    show(null); // the old answer no longer holds
    throw error;
  });
  if (!reply) return;
  if (pad.source) pad.show(reply.explain.strokes, boxAround(reply.explain.strokes, 0.25));
  dismissFailure(askedAt);
  show(reply);
});

/** A file that is refused leaves the pad as it was. */
const open = reporting(async (file) => {
  const reply = await newestFile(ask(file));
  if (!reply) return;
  opened = reply;
  pad.open({ file });
});

function show(reply) {
  answer = reply;
  $("#verdict").dataset.state = !answer ? "empty" : answer.unsure ? "unsure" : "sure";
  $("#answer").textContent = answer?.label ?? "";
  $("#answer").classList.toggle("long", isLong(answer?.label ?? ""));
  delete $("#answer").dataset.example;
  $("#certainty").replaceChildren(...certainty());
  const deservesRoom = (one, rank) => rank < MOST_MARKED || !(isRemote(one) && isLong(one.label));
  showCandidates(answer?.candidates.filter(deservesRoom) ?? [], teach, !answer?.unsure);
  const figures = answer
    ? [...steps(pad.strokes, answer), ...contest(answer)]
    : [html("p", { class: "empty muted" }, WHEN_EMPTY)];
  $("#insides").replaceChildren(...figures);
  $("#reason").replaceChildren(...(answer ? reason(answer, workspace?.model) : []));
  $("#noise-row").hidden = answer?.explain.method !== "binary-som";
  $("#noise").value = 0;
  showWinner();
  pad.redraw();
}

function showExample(strokes, example, count) {
  const isWhole = count === Infinity;
  $("#insides").replaceChildren(
    ...[...steps(strokes, example), ...contest(example)].slice(0, count),
  );
  $("#reason").replaceChildren(...(isWhole ? reason(example, workspace.model) : []));
  $("#answer").dataset.example = isWhole ? example.label : "";
  $("#certainty").textContent = "An example. Now you draw.";
  map.mark(isWhole ? [{ neuron: example.neuron, label: example.label }] : []);
}

function certainty() {
  if (workspace?.model.labels.length === 0) return ["Draw, and say what it is."];
  if (!answer) return ["The answer appears here."];
  const { label, twin, unsure, confidence, candidates } = answer;
  if (twin) return ["Not sure: ", glyph(label), " or ", glyph(twin), "?"];
  if (unsure) return ["Not sure. Pick or type one."];
  if (confidence < CLEAR_LEAD)
    return [glyph(label), " or ", glyph(candidates[1].label), "? Pick one."];
  return ["Wrong? Pick one to teach it."];
}

function showWinner() {
  if (!workspace) return;
  const { model, revision } = workspace;
  const neurons = answer?.explain.neurons ?? [];
  const winners = neurons
    .map((neuron, rank) => ({ neuron, ...answer.candidates[rank] }))
    .filter((candidate, rank) => rank < MOST_MARKED || !isRemote(candidate));
  map.mark(winners);
  if (answer) remember("answer", { revision, winners });
  const name = modelName(model).replace(/^./, (initial) => initial.toUpperCase());
  if (!model.map) $("#neuron").textContent = `${name} is a network, which has no map.`;
  else if (!answer) $("#neuron").textContent = `${name}: ${counted(model.map.neurons, "neuron")}.`;
  else $("#neuron").textContent = `Neuron ${answer.neuron} fired.`;
}

async function showWorkspace() {
  workspace = await loadWorkspace();
  offerSets(workspace.model);
  showWinner();
  reporting(() => map.show(workspace.model))(); // an answer needn't wait for the map
}

async function refresh() {
  await showWorkspace();
  await recognize();
}

const teach = oneAtATime(async (label) => {
  if (pad.isEmpty) return tell("Draw something first, then give it a label.");
  const replace = $("#replace").checked;
  const taught = pad.strokes;
  const restore = replace ? await setAside(label) : () => {};
  const { id } = await post("samples", withInk(pad.source?.file ?? taught, { label, replace }));
  if (replace) await switchOffStarter(label);
  if (pad.strokes === taught) pad.spend();
  $("#teaching").reset();
  // The chosen set would hide a label that is not in it.
  if (!answer?.candidates.some((one) => one.label === label)) $("#only input").checked = true;
  await refresh();
  const undo = pad.history.add(async () => {
    await remove(`samples/${id}`);
    await restore();
    await refresh();
    tell(`That drawing of “${label}” is forgotten again.`);
  });
  tell(taughtMessage(label, workspace), { undo });
});

/** Notes what replacing a label will remove, and returns a function that puts it back. */
async function setAside(label) {
  const { switched_off } = await get("workspace");
  const samples = [];
  for (let after = 0; after !== null;) {
    const page = await get("samples", { label, after, limit: 1000 });
    samples.push(...page.samples);
    after = page.next;
  }
  return async () => {
    for (const sample of samples) await post("samples", sample);
    await put("starter", { switched_off });
  };
}

async function switchOffStarter(label) {
  const { switched_off, starter_labels } = await get("workspace");
  if (starter_labels.includes(label))
    await put("starter", { switched_off: [...switched_off, label] });
}

const addNoise = reporting(async () => {
  const [asked, noise] = [answer, $("#noise").valueAsNumber];
  const result = await newestRestoration(post("restore", { strokes: pad.strokes, noise }));
  if (!result || answer !== asked) return;
  $("#insides").replaceChildren(
    ...steps(pad.strokes, answer),
    figure(gridPicture(result.noisy), `With ${percent(noise)} of the cells flipped`),
    figure(gridPicture(result.restored), `Restored as ${result.label}`),
  );
});

pad.over = (context, { pixel, colour }) => {
  if (!answer) return;
  const [left, top, right, bottom] = answer.crop;
  const room = 8 * pixel;
  context.lineWidth = 1.5 * pixel;
  context.strokeStyle = colour(answer.unsure ? "--doubt" : "--accent");
  context.setLineDash([6 * pixel, 6 * pixel]);
  context.strokeRect(left - room, top - room, right - left + 2 * room, bottom - top + 2 * room);
};

pad.addEventListener("change", () => {
  if (pad.isEmpty) show(null);
  recognize(opened);
  opened = null;
});
onFiles("#picture", ([file]) => open(file));
onModelChange(refresh);
rememberChoice($("#guide"));
const rule = () => {
  pad.ruling = $("#guide").checked ? "guide" : null;
  pad.redraw();
};
rule();
$("#guide").addEventListener("change", () => {
  rule();
  recognize();
});
$("#only").addEventListener("change", () => recognize());
$("#noise").addEventListener("input", addNoise);
$("#teaching").addEventListener("submit", (event) => {
  event.preventDefault();
  teach($("#label").value.trim());
});
shortcuts({
  l: () => $("#label").focus(),
  ...Object.fromEntries(
    [1, 2, 3, 4, 5].map((n) => [n, () => $(`#candidates li:nth-child(${n}) button`)?.click()]),
  ),
});
$("#example").addEventListener("click", async () =>
  pad.write(await exampleLetter(examplesDrawn++)),
);
const takeOver = () => demonstration.end() && pad.isEmpty && show(null);
pad.addEventListener("press", takeOver);
pad.addEventListener("change", takeOver);
for (const part of ["#teaching", "#atlas"]) $(part).addEventListener("focusin", takeOver);
reporting(async () => {
  await showWorkspace();
  if (pad.isEmpty) show(null);
  // Nobody asked for this, so a failure is not worth a word.
  if (workspace.model.has_starter) demonstration.play().catch(takeOver);
})();
