// The workspace's menu, and keeping a tab in the workspace that it shows.

import { keepTo, patch, post, put, remove, root } from "./api.js";
import { $, $$, html } from "./dom.js";
import { asked, confirmed, option, reporting } from "./feedback.js";
import { onRemembered, remember } from "./memory.js";

const menu = $("#menu");
export const { shown } = menu.dataset;
const { pointed } = menu.dataset;
/** The ids of this browser's workspaces, as the page was opened. */
export const held = $$("#menu [data-workspace]").map(({ dataset }) => dataset.workspace);
let isPinned = false;

function withWorkspace(address) {
  const url = new URL(address);
  url.searchParams.set("workspace", shown);
  return url;
}

/** The cookie points elsewhere now, so this tab's address and links must name its own. */
function pinUnless(pointedNow) {
  if (pointedNow === shown || isPinned) return;
  isPinned = true;
  history.replaceState(null, "", withWorkspace(location.href));
}

function follow({ target }) {
  const link = target.closest("a[href]");
  if (isPinned && link?.href.startsWith(root.href)) link.href = withWorkspace(link.href);
}

/** The same page, in whichever workspace the cookie points at. */
function reopen(page = location.pathname) {
  history.replaceState(null, "", page);
  location.reload();
}

export const nameField = (value = "", maxlength = 64) =>
  html(
    "label",
    { class: "stack close" },
    "Its name",
    html("input", { name: "name", value, maxlength, pattern: ".*\\S.*", required: true }),
  );

async function make({ newWorkspace: start = "starter" }) {
  const fields = await asked("A new workspace", "Make it", [
    nameField(),
    option(
      "start",
      "starter",
      "With the built-in letters, as for another writer",
      start === "starter",
    ),
    option(
      "start",
      "blank",
      "With nothing, for symbols or gestures of your own",
      start === "blank",
    ),
  ]);
  if (!fields) return;
  await post("workspaces", fields);
  const labels = $("#labels")
    ?.value.split(/\s+/)
    .map((label) => ["label", label]);
  if (labels) reopen(`?${new URLSearchParams(labels)}`);
  // An empty one has nothing to show but the pages that fill it.
  else reopen(fields.start === "blank" ? new URL("teach", root) : undefined);
}

async function rename() {
  const name = nameField($("#workspace-name").textContent);
  const fields = await asked("Rename this workspace", "Rename", [name]);
  if (!fields) return;
  showName((await patch("workspace", fields)).name);
}

export function showName(name) {
  for (const place of $$("#workspace-name, #menu [aria-current] bdi")) place.textContent = name;
}

/** Resolves to whether the user went through with it. */
export async function deleteWorkspace() {
  const question = `Delete “${$("#workspace-name").textContent}”?`;
  const consequence =
    "Every sample, line, document, trained map, setting and key in it goes. Nothing can be brought back.";
  if (!(await confirmed(question, consequence, "Delete everything"))) return false;
  await remove("workspace");
  reopen();
  return true;
}

const actions = {
  "#new-workspace, [data-new-workspace]": make,
  "#rename-workspace": rename,
  "#delete-workspace": deleteWorkspace,
  "#menu [data-workspace]": async ({ workspace }) => {
    await put("session", { workspace });
    reopen();
  },
};
for (const [selector, act] of Object.entries(actions))
  for (const button of $$(selector))
    button.addEventListener(
      "click",
      reporting(() => act(button.dataset)),
    );

export function closeWhenLeft(details) {
  const summary = $("summary", details);
  addEventListener("click", ({ target }) => summary.contains(target) || (details.open = false));
  details.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !details.open) return;
    event.stopPropagation();
    details.open = false;
    summary.focus();
  });
}

closeWhenLeft(menu);
for (const kind of ["click", "auxclick", "contextmenu"]) addEventListener(kind, follow, true);
keepTo(shown);
pinUnless(pointed);
remember("pointed", pointed);
onRemembered("pointed", pinUnless);
