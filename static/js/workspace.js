// What several pages do with the workspace.

import { ApiError, get, root } from "./api.js";
import { $, html } from "./dom.js";

const POLL_MILLISECONDS = 250;

export const isUnderWay = (run) => run.state === "queued" || run.state === "running";

export const pageLink = (page, text) => html("a", { href: new URL(page, root) }, text);

export const taughtMessage = (label, { model }) =>
  `Taught “${label}”. ${model.method === "som" ? "It counts from now on." : "Train to use it."}`;

/** Fetches the workspace, and says in #model-notice if its map needs training. */
export async function loadWorkspace() {
  const workspace = await get("workspace");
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

/** Shows a run until it ends, and resolves to its end. A short outage does not stop it. */
export async function follow(kind, show = () => {}) {
  let failures = 0;
  for (;;) {
    try {
      const run = await get(kind);
      show(run);
      if (!isUnderWay(run)) return run;
      failures = 0;
    } catch (error) {
      if (!(error instanceof ApiError) || ++failures > 5) throw error;
    }
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS * 2 ** failures));
  }
}
