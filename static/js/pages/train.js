import { address, get, newestOnly, put, remove } from "../api.js";
import { $, button, chosen, counted, figure, glyph, html, percent, svg } from "../dom.js";
import { reporting } from "../feedback.js";
import { MapView } from "../map.js";
import { gridPicture, thumbnail } from "../sketches.js";
import { follow, isUnderWay, loadWorkspace } from "../workspace.js";

const LEGENDS = {
  patterns:
    "Each tile is a neuron's learned pattern, coloured by its label. Like shapes lie together.",
  "u-matrix":
    "The more orange a neuron, the further it is from its neighbours: these are the borders.",
  hits: "The bluer a neuron, the more of your samples it wins.",
};
const MOST_THUMBNAILS = 12;

const map = new MapView();
const newestNeuron = newestOnly();
let workspace = null;
let survey = null;
let selected = null;
let epochShown = 0;

function showRun(run) {
  $("#state").textContent = run.state;
  $("#epoch").textContent = run.epoch;
  $("#error").textContent = run.error?.toFixed(4) ?? "–";
  $("#best-error").textContent = run.best_error?.toFixed(4) ?? "–";
  $("#message").textContent = run.message;
  $("#halt").hidden = !isUnderWay(run);
  $("#start").disabled = isUnderWay(run);
  $("#curves").replaceChildren(
    ...run.phases.map(({ after_epoch, measure }, index) =>
      figure(curve(run.history.slice(after_epoch, run.phases[index + 1]?.after_epoch)), measure),
    ),
  );
  if (run.has_preview && run.epoch !== epochShown) {
    // Where the page is one column, the map would otherwise form out of sight.
    if (!epochShown && run.options.slow_motion) $("#map").scrollIntoView({ block: "nearest" });
    epochShown = run.epoch;
    $("#map").hidden = false;
    $("#legend").textContent = `The new map at epoch ${run.epoch}, organising itself.`;
    map.showTraining(run.epoch);
  }
}

function curve(errors) {
  const [lowest, highest] = [Math.min(...errors), Math.max(...errors)];
  const points = errors.map((error, epoch) => [
    4 + (92 * epoch) / Math.max(errors.length - 1, 7),
    90 - (80 * (error - lowest)) / (highest - lowest || 1),
  ]);
  const description = `From ${errors[0].toFixed(4)} to ${errors.at(-1).toFixed(4)}`;
  return svg(
    "svg",
    { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img", "aria-label": description },
    svg("polyline", { points: [points[0], ...points].join(" ") }),
  );
}

function showModels() {
  const { model, models, can_go_back } = workspace;
  const choice = (text, use) =>
    button(
      text,
      reporting(() => put("model", { use }).then(refresh)),
    );
  const others = new Set(
    models.filter((one) => one.method !== model.method || !model.trained).map((one) => one.method),
  );
  $("#models").replaceChildren(
    html(
      "p",
      {},
      "Answering now: ",
      html("b", {}, model.trained ? `your ${model.method} model` : "the starter map"),
    ),
    can_go_back ? choice("Go back", "previous") : "",
    models.some((one) => one.active) ? choice("Use the starter", "starter") : "",
    ...[...others].map((method) => choice(`Use ${method}`, method)),
  );
}

function showMap() {
  const view = chosen("#view");
  const hasMap = Boolean(workspace.model.map);
  map.show(workspace, { view, width: 1400 });
  $("#save-map").href = address("map.png", { view, width: 2400 });
  $("#legend").textContent = hasMap
    ? LEGENDS[view]
    : `${workspace.model.method} is a network, which has no map.`;
  for (const id of ["#view", "#save-map", "#neuron", "#fit"]) $(id).hidden = !hasMap;
}

async function refresh() {
  workspace = await loadWorkspace();
  survey = selected = null;
  showModels();
  showMap();
  map.mark(null);
  if (!workspace.model.map) return;
  survey = await get("map");
  $("#neuron").replaceChildren(html("p", { class: "muted" }, "Click a neuron to see its samples."));
  $("#fit").textContent = fit(survey);
}

function fit({ method, measured, quantisation_error, topographic_error }) {
  if (!measured)
    return "Hits, and the quantisation and topographic errors, are measured once you have samples.";
  const order =
    method === "classic"
      ? "Its neurons have no neighbours, so it has no topographic error."
      : `The topographic error is ${percent(topographic_error)}: the share whose two nearest neurons don't touch.`;
  return `On ${counted(measured, "sample")}, the quantisation error is ${quantisation_error.toFixed(3)}: the mean distance to the nearest neuron. ${order}`;
}

const select = reporting(async (index) => {
  const neuron = survey?.neurons[index];
  if (!neuron) return;
  selected = index;
  map.mark(index);
  const fetching = neuron.samples.slice(-MOST_THUMBNAILS).map((id) => get(`samples/${id}`));
  const samples = await newestNeuron(Promise.all(fetching));
  if (!samples) return;
  const name = neuron.label === null ? "switched off" : glyph(neuron.label);
  const tiles = samples.map((one) => html("figure", { title: one.label }, thumbnail(one)));
  $("#neuron").replaceChildren(
    html("div", { class: "thumbnails" }, html("figure", {}, gridPicture(neuron.grid))),
    html("p", {}, `Neuron ${index}, `, name, `, wins ${counted(neuron.hits, "sample")}.`),
    html("div", { class: "thumbnails won" }, tiles),
  );
});

$("#map").addEventListener("click", (event) => survey && select(map.neuronAt(event)));
$("#map").addEventListener("keydown", (event) => {
  const row = survey?.drawn_columns;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -row, ArrowDown: row }[event.key];
  if (!step) return;
  event.preventDefault();
  select(selected === null ? 0 : selected + step);
});
$("#view").addEventListener("change", () => workspace && showMap());
$("#halt").form.addEventListener(
  "submit",
  reporting(() => remove("training")),
);

reporting(async () => {
  const wasUnderWay = !$("#halt").hidden;
  await Promise.all([refresh(), follow("training", showRun)]);
  if (wasUnderWay) await refresh();
})();
