import { get, pictureAddress, put, remove, root } from "../shared/api.js";
import { chart } from "../shared/chart.js";
import { $, $$, button, chosen, counted, html, percent } from "../shared/dom.js";
import { confirmed, reporting } from "../shared/feedback.js";
import { MapView } from "../map/view.js";
import { recall } from "../shared/memory.js";
import {
  follow,
  isUnderWay,
  loadWorkspace,
  modelName,
  onModelChange,
} from "../shared/workspace.js";

const map = new MapView();
let survey = null;
let epochShown = 0;

function showRun(run) {
  $("#state").textContent = run.state;
  $("#epoch").textContent = run.epoch;
  $("#error").textContent = run.error?.toFixed(4) ?? "–";
  $("#best-error").textContent = run.best_error?.toFixed(4) ?? "–";
  const isTracing = isUnderWay(run) && run.traced > 0 && !run.epoch;
  $("#message").textContent = isTracing
    ? `Preparing the pictures: ${percent(run.traced)}`
    : run.state === "queued"
      ? "Waiting for other runs on this server to end."
      : run.message;
  $("#halt").hidden = !isUnderWay(run);
  $("#start").disabled = isUnderWay(run);
  $("#run").hidden = !run.epoch;
  $("#curves").replaceChildren(
    ...run.phases.map(({ after_epoch, measure }, index) => {
      const errors = run.history.slice(after_epoch, run.phases[index + 1]?.after_epoch);
      return chart(
        errors.map((error, n) => [after_epoch + n + 1, error]),
        "epoch",
        measure,
      );
    }),
  );
  if (run.has_preview && run.epoch !== epochShown) showPreview(run);
}

function showPreview({ epoch, options }) {
  $("#preview").hidden = false;
  $("#settled").hidden = true;
  $("#preview img").src = pictureAddress("training/map.png", { epoch });
  $("#preview figcaption").textContent =
    `The new map at epoch ${epoch}. Each tile is a neuron, coloured by its label.`;
  // Where the page is one column, the map would otherwise form out of sight.
  if (!epochShown && options.slow_motion) $("#preview").scrollIntoView({ block: "nearest" });
  epochShown = epoch;
}

function showModels({ model, models, can_go_back }) {
  const choice = (text, use) =>
    button(
      text,
      reporting(() => put("model", { use }).then(refresh)),
    );
  const others = new Set(
    models.filter((one) => one.method !== model.method || !model.trained).map((one) => one.method),
  );
  $("#models").replaceChildren(
    html("p", {}, "Answering now: ", html("b", {}, modelName(model))),
    can_go_back ? choice("Use the one before", "previous") : "",
    models.some((one) => one.active) ? choice("Use no trained model", "starter") : "",
    ...[...others].map((method) => choice(`Use ${method}`, method)),
  );
}

function showView() {
  const view = chosen("#view");
  map.colourBy(
    view,
    survey?.neurons.map((neuron) => neuron.hits),
  );
  $("#save-map").href = pictureAddress("map.png", { view, width: 2400 });
}

/** A view that would mean nothing for this map is not offered. */
function offerViews({ model, samples }) {
  const means = { patterns: true, "u-matrix": model.map?.has_neighbours, hits: samples > 0 };
  for (const choice of $$("#view input")) {
    choice.disabled = !means[choice.value];
    if (choice.disabled && choice.checked) $("#view input").checked = true;
  }
}

async function refresh() {
  const workspace = await loadWorkspace();
  const { model, samples, revision } = workspace;
  showModels(workspace);
  $("#training").dataset.answering = model.method;
  offerViews(workspace);
  for (const id of ["#view", "#save-map"]) $(id).hidden = !model.map?.neurons;
  $("#fit").textContent = model.map ? "" : `${model.method} is a network, which has no map.`;
  [survey] = await Promise.all([model.map && samples ? get("map") : null, map.show(model)]);
  $("#preview").hidden = true;
  $("#settled").hidden = false;
  const last = recall("answer");
  map.mark(last?.revision === revision ? last.winners : []);
  showView();
  if (survey?.quantisation_error) $("#fit").textContent = fit(survey, model);
}

function fit({ measured, quantisation_error, topographic_error }, { map, directed }) {
  const order = map.has_neighbours
    ? `The topographic error is ${percent(topographic_error)}: the share whose two nearest neurons don't touch.${directed.length ? " Opposite gestures raise it, since they share a shape and lie apart." : ""}`
    : "Its neurons have no neighbours, so it has no topographic error.";
  return `On ${counted(measured, "sample")}, the quantisation error is ${quantisation_error.toFixed(3)}: the mean distance to the nearest neuron. ${order}`;
}

/** A set without samples can be learned only from the starter's shapes, which `som` doesn't take. */
function offerSetsToLearn() {
  const withSamples = ["", ...$("#training").dataset.sets.split(",")];
  for (const only of $$("#training select[name$='.only']")) {
    const hasShapes =
      only.id !== "som.only" && $("select", only.closest(".settings")).value === "starter";
    for (const option of only.options)
      option.disabled =
        !hasShapes && !option.value.split(",").some((set) => withSamples.includes(set));
    if (only.selectedOptions[0].disabled) only.value = "";
  }
}

const hasNothingToLearn = () =>
  chosen(".methods") === "som" && $("#training").dataset.samples === "0";

function nameTheButton() {
  $("#start").textContent = hasNothingToLearn() ? "Watch a map train" : "Train";
}

$("#view").addEventListener("change", showView);
$("#training").addEventListener("change", offerSetsToLearn);
$("#training").addEventListener("change", nameTheButton);
$("#halt").form.addEventListener(
  "submit",
  reporting(() => remove("training")),
);
$("#training").addEventListener("submit", async (event) => {
  const [method, form] = [chosen(".methods"), event.target];
  if (!hasNothingToLearn() && (method === "som" || form.dataset.answering !== "som")) return;
  event.preventDefault();
  if (method === "som") return location.assign(new URL("lesson#playing", root));
  const consequence =
    "It reads far worse than the map that answers now, on every page and for your keys. One press goes back. To compare methods without any change, see Accuracy.";
  if (await confirmed(`Let ${method} answer?`, consequence, "Train and use it", "primary"))
    form.submit();
});
onModelChange(refresh);
offerSetsToLearn();
nameTheButton();

reporting(async () => {
  const wasUnderWay = !$("#halt").hidden;
  const isShown = () => $("#state").textContent !== "refused";
  await Promise.all([refresh(), follow("training", (run) => isShown() && showRun(run))]);
  if (wasUnderWay) await refresh();
})();
