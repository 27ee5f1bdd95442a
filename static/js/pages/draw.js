import { get, newestOnly, post, put, remove, withInk } from "../shared/api.js";
import {
  isRemote,
  offerSets,
  onFiles,
  pagePad,
  shortcuts,
  showCandidates,
} from "../shared/controls.js";
import { $, chosen, counted, figure, percent } from "../shared/dom.js";
import { dismissFailure, oneAtATime, reporting, tell } from "../shared/feedback.js";
import { reason, steps } from "../map/insides.js";
import { MapView } from "../map/view.js";
import { remember, rememberChoice } from "../shared/memory.js";
import { gridPicture } from "../shared/sketches.js";
import { boxAround } from "../pad/strokes.js";
import { loadWorkspace, modelName, onModelChange, taughtMessage } from "../shared/workspace.js";

const MOST_MARKED = 3;

const pad = pagePad("guide");
const map = new MapView();
const newestAnswer = newestOnly();
const newestFile = newestOnly();
const newestRestoration = newestOnly();
const whenEmpty = { certainty: $("#certainty").textContent, insides: $("#insides p") };
let opened = null;
let answer = null;
let workspace = null;

const ask = (ink, guide) =>
  post("recognize", withInk(ink, { only: chosen("#only"), explain: true, guide }));

const recognize = reporting(async (known) => {
  const askedAt = performance.now();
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
  $("#answer").classList.toggle(
    "long",
    [...new Intl.Segmenter().segment(answer?.label ?? "")].length > 2,
  );
  $("#certainty").textContent = answer ? certainty() : whenEmpty.certainty;
  showCandidates(answer?.candidates ?? [], teach);
  $("#insides").replaceChildren(...(answer ? steps(pad.strokes, answer) : [whenEmpty.insides]));
  $("#reason").replaceChildren(...(answer ? reason(answer, workspace?.model) : []));
  $("#noise-row").hidden = answer?.explain.method !== "binary-som";
  $("#noise").value = 0;
  showWinner();
  pad.redraw();
}

function certainty() {
  if (answer.unsure) return "Not sure. Pick or type one.";
  return "Pick one to teach it.";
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
    ...steps(pad.strokes, answer).slice(0, 2),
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
reporting(showWorkspace)();
