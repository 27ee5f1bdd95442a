// What several pages do with the workspace.

import { ApiError, get, put, root } from "./api.js";
import { $, button, counted, html } from "./dom.js";
import { reporting, tell } from "./feedback.js";

const POLL_MILLISECONDS = 250;

export const isUnderWay = (run) => run.state === "queued" || run.state === "running";

export const pageLink = (page, text) => html("a", { href: new URL(page, root) }, text);

export const taughtMessage = (label, { model }) =>
  `Taught “${label}”. ${model.method === "som" ? "It counts from now on." : "Train to use it."}`;

export const modelName = ({ trained, method, has_starter }) =>
  method !== "som"
    ? `your ${method} model`
    : trained || !has_starter
      ? "your map"
      : "the built-in map";

let modelChanged = () => {};

let revisionShown;

/** Calls back when the model changes: by the way back, in another tab, or as a run ends. */
export function onModelChange(action) {
  modelChanged = action;
  const check = async () => (await get("workspace")).revision !== revisionShown && action();
  const quietly = (promise) => promise.catch(() => {}); // nobody asked for this
  document.addEventListener("visibilitychange", () => document.hidden || quietly(check()));
  if (!$("#training"))
    quietly(get("training").then((run) => isUnderWay(run) && follow("training").then(check)));
}

/** Fetches the workspace, and says above the page if its model is unusual or needs training. */
export async function loadWorkspace() {
  const workspace = await get("workspace");
  revisionShown = workspace.revision;
  showUnusual(workspace.model, workspace.start);
  const { damaged, outdated } = workspace.model;
  const notice = $("#model-notice");
  notice.hidden = !damaged && !outdated;
  notice.replaceChildren(
    damaged
      ? "The stored map is damaged, so the starter answers. Your samples are safe. "
      : "The map is out of date: your samples have changed since it was made. ",
    $("#training") ? "" : pageLink("train", "Train it now"),
  );
  return workspace;
}

function showUnusual({ method, labels, has_starter }, start) {
  const goBack = reporting(async () => {
    await put("model", { use: "usual" });
    await modelChanged();
    tell("The other is kept, and can be chosen again under Train.");
  });
  const known = counted(labels.length, "label");
  const unusual =
    method === "som"
      ? `A map without the built-in letters is answering. It knows ${known}.`
      : `Your ${method} model is answering. It is a historical method, and knows ${known}.`;
  $("#answering").hidden = has_starter || (method === "som" && start === "blank");
  $("#answering").replaceChildren(
    html("p", { class: "wide" }, unusual),
    button("Back to the usual model", goBack),
  );
}

/** Shows a run until it ends, and resolves to its end. A short outage does not stop it. */
export async function follow(kind, show = () => {}, mostFailures = 5) {
  let failures = 0;
  for (;;) {
    try {
      const run = await get(kind);
      show(run);
      if (!isUnderWay(run)) return run;
      failures = 0;
    } catch (error) {
      if (!(error instanceof ApiError) || ++failures > mostFailures) throw error;
    }
    await new Promise((resume) =>
      setTimeout(resume, POLL_MILLISECONDS * 2 ** Math.min(failures, 3)),
    );
  }
}
