import { clearStore } from "../documents/store.js";
import { ApiError, NoAnswerError, get, post, remove, root, send } from "../shared/api.js";
import { copy, download } from "../shared/clipboard.js";
import { $, $$, button, counted, html } from "../shared/dom.js";
import { confirmed, oneAtATime, reporting, tell } from "../shared/feedback.js";
import { mayReplaceHand } from "../shared/hand.js";
import { forgetWriting } from "../shared/memory.js";
import { follow, pageLink } from "../shared/workspace.js";

const OUTCOME_UNKNOWN =
  "It is not known whether the files were added: look on the Samples page, or load them again, which adds nothing twice.";
const MOST_FAILED_POLLS = 12;

// Fetching the file, rather than following the link, lets the page say what the format lost.
const fetchExport = reporting(async (link) => {
  const response = await send("GET", "export", { query: new URL(link.href).searchParams });
  const [, name] = response.headers.get("Content-Disposition").split("filename=");
  const [file, losses] = [await response.blob(), response.headers.get("Glyphmap-Losses")];
  if (file.size) download(file, name);
  tell([file.size ? `Downloaded ${name}.` : "It would be empty.", ...JSON.parse(losses)].join(" "));
});

function report(...parts) {
  // The server names its options as the API and the command line do.
  const advice =
    /(set labels_from to \w+|name the column with label_column|set transposed to \w+) \(--[^)]*\)/g;
  const inPlace = (part) =>
    part.replace?.(advice, "choose that under “How to read the files”, and import again") ?? part;
  $("#report").hidden = false;
  $("#report").replaceChildren(...parts.map(inPlace));
  if (parts.some((part) => part !== inPlace(part))) $("#import-options").open = true;
}

let isLoading = false;

async function load(files) {
  if (!files.length) return;
  if (isLoading)
    return tell("An import is under way. Choose these again when it has ended.", { failure: true });
  isLoading = true;
  await upload(files).finally(() => (isLoading = false));
}

async function upload(files, replacesHand = false) {
  const form = new FormData();
  form.append("replace_hand", replacesHand);
  for (const { name, value } of $$("#import-options [name]")) if (value) form.append(name, value);
  for (const file of files) form.append("file", file, file.webkitRelativePath || file.name);
  form.append("only", $("#font-sets").value);
  for (const label of $("#font-labels").value.normalize().replace(/\s/g, ""))
    form.append("labels", label);
  report("Sending…", html("progress"));
  let earlier;
  try {
    earlier = (await get("imports")).id;
    await post("imports", form);
    const { message } = await showImport();
    if (message.includes("replace_hand") && (await mayReplaceHand())) await upload(files, true);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    // The answer was lost, but the files may have arrived.
    const isLost = error instanceof NoAnswerError && earlier !== undefined;
    const run = isLost && (await get("imports").catch(() => null));
    if (run && run.id !== earlier) await showImport();
    else
      report(
        `${error.message.replace(/(?<!\.)$/, ".")} ${isLost ? OUTCOME_UNKNOWN : "Nothing was added."}`,
      );
  }
}

/** Shows an import until it ends. */
async function showImport() {
  const [caption, bar] = [
    html("span", {}, "Reading…"),
    html("progress", { "aria-label": "Import" }),
  ];
  report(
    caption,
    bar,
    button(
      "Halt",
      reporting(() => remove("imports")),
    ),
  );
  const show = ({ read, total }) => {
    if (!total) return;
    caption.textContent = `Read ${read.toLocaleString("en")} of ${counted(total, "sample")}…`;
    bar.value = read / total;
  };
  const run = await follow("imports", show, MOST_FAILED_POLLS).catch((error) => {
    if (!(error instanceof ApiError)) throw error;
    return { message: `${error.message} ${OUTCOME_UNKNOWN}` };
  });
  if (run.result) showResult(run.result);
  else
    report(
      run.message.replace(", and import again with replace_hand=true", "") ||
        "The workspace has been deleted.",
    );
  return run;
}

function showResult({ imported, models, notes }) {
  const added = `Added ${counted(imported, "sample")}${models ? ` and ${counted(models, "model")}` : ""}.`;
  report(
    [added, ...notes, ""].join(" "),
    imported && !models ? pageLink("train", "Train on them") : "",
  );
  reporting(offerExports)();
}

async function enter(key, destination) {
  if (!(await mayLeave("Open the other"))) return;
  await post("session", { key });
  location.assign(destination);
}

/** An invitation's link, or an import that was started before this page was opened. */
async function arrive() {
  const invitation = new URLSearchParams(location.hash.slice(1)).get("key");
  if (invitation) {
    history.replaceState(null, "", location.pathname);
    return enter(invitation, root);
  }
  const [run] = await Promise.all([get("imports"), showKeys(), offerExports()]);
  if (run.state === "running") await showImport();
}

async function showKeys() {
  const { keys } = await get("keys");
  const row = ({ id, name, scope, created_at }) =>
    html(
      "li",
      {},
      html("bdi", { class: "wide" }, name || "Unnamed"),
      html(
        "span",
        { class: "muted" },
        `${scope}, ${new Date(1000 * created_at).toLocaleDateString()}`,
      ),
      button("Revoke", () => revoke(id), { class: "danger" }),
    );
  $("#keys").replaceChildren(...keys.map(row));
}

const revoke = reporting(async (id) => {
  const consequence = "Every browser and program that uses it is shut out at once.";
  if (!(await confirmed("Revoke this key?", consequence, "Revoke"))) return;
  await remove(`keys/${id}`);
  $("#made").hidden = true;
  showSnippet();
  await showKeys();
});

function showSnippet(key) {
  $("#snippet").textContent = [
    `<script src="${new URL($("#snippet").dataset.script, location.href)}"></script>`,
    '<input id="name">',
    `<glyphmap-pad for="name" mode="text" append${key ? ` key="${key}"` : ""}></glyphmap-pad>`,
  ].join("\n");
}

/** A format that would hold nothing is not offered. */
async function offerExports() {
  const { labels } = await get("workspace");
  const hasInk = labels.some(({ count, grids }) => count > grids);
  const lack = (holdsAny, cause) =>
    labels.length ? !holdsAny && cause : "You have no samples yet.";
  const lacks = {
    jsonl: lack(true),
    inkml: lack(hasInk, "Your samples are bare grids."),
    pictures: lack(hasInk, "Your samples are bare grids."),
    dat: lack(
      labels.some(({ label }) => [...label].length === 1),
      "It takes labels of one character, and you have none.",
    ),
  };
  for (const [format, cause] of Object.entries(lacks)) {
    const [link, note] = $(`#exports [data-format=${format}]`).children;
    note.dataset.usual ??= note.textContent;
    note.textContent = cause || note.dataset.usual;
    link.setAttribute("aria-disabled", Boolean(cause));
  }
}

async function makeKey() {
  const scope = $("#scope").value;
  const { key } = await post("keys", { scope, name: $("#key-name").value.trim() || null });
  $("#secret").textContent = key;
  if (scope === "recognize") showSnippet(key);
  $("#made").hidden = false;
  $("#new-key").reset();
  await showKeys();
}

/** Asks before the cookie is given up, saying whether there is a way back. */
async function mayLeave(action) {
  const [{ samples, models }, { keys }, { lines }] = await Promise.all(
    ["workspace", "keys", "hand"].map((path) => get(path)),
  );
  if (!samples && !models.length && !lines) return true;
  const consequence = keys.some((key) => key.scope === "full")
    ? "It stays on the server. You will need one of its full keys to come back."
    : "It has no full key, so you could never come back. Make one, or download the workspace, first.";
  return confirmed("Leave this workspace?", consequence, action);
}

for (const link of document.querySelectorAll("#exports a")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    if (link.ariaDisabled !== "true") fetchExport(link);
  });
}
for (const input of [$("#files"), $("#folder")]) {
  input.addEventListener("change", () => {
    load([...input.files]);
    input.value = "";
  });
}
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  if ([...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory))
    report("A folder cannot be dropped here: use “Choose a folder”.");
  else load([...event.dataTransfer.files]);
});
$("#new-key").addEventListener("submit", oneAtATime(makeKey));
$("#enter").addEventListener(
  "submit",
  reporting(() => enter($("#key").value, new URL("samples", root))),
);
$("#leave").addEventListener(
  "click",
  reporting(async () => {
    if (!(await mayLeave("Leave"))) return;
    await remove("session");
    forgetWriting();
    await clearStore().catch(() => {}); // a browser that keeps nothing has nothing to clear
    location.assign(root);
  }),
);
for (const copier of $$("[data-copies]"))
  copier.addEventListener("click", () => copy($(copier.dataset.copies).textContent));
showSnippet();
addEventListener("hashchange", reporting(arrive));
reporting(arrive)();
