// Sending files to be imported, and saying how that went.

import { ApiError, NoAnswerError, get, keepTo, post, remove } from "../shared/api.js";
import { $, $$, button, counted, html } from "../shared/dom.js";
import { asked, option, reporting, tell } from "../shared/feedback.js";
import { mayReplaceHand } from "../shared/hand.js";
import { showName } from "../shared/menu.js";
import { follow, pageLink } from "../shared/workspace.js";

const OUTCOME_UNKNOWN =
  "It is not known whether the files were added: look on the Samples page, or load them again, which adds nothing twice.";
const LONGEST_NAME = 64;
const RESTORED = ", restored";
const MOST_FAILED_POLLS = 12;

/** Fires "change" when the workspace has. */
export const imports = new EventTarget();

function report(...parts) {
  // The server names its options as the API and the command line do.
  const advice =
    /(set labels_from to \w+|name the column with label_column|set transposed to \w+) \(--[^)]*\)/g;
  const inPlace = (part) =>
    part.replace?.(advice, "choose that under “How to read the files”, and import again") ?? part;
  Object.assign($("#report"), { hidden: false, className: "notice" });
  $("#report").replaceChildren(...parts.map(inPlace));
  if (parts.some((part) => part !== inPlace(part))) $("#import-options").open = true;
}

let isLoading = false;
let filesSent = 0;

async function load(files) {
  if (!files.length) return;
  if (isLoading)
    return tell("An import is under way. Choose these again when it has ended.", { failure: true });
  [isLoading, filesSent] = [true, files.length];
  await reporting(place)(files).finally(() => (isLoading = false));
}

/** A whole workspace is mixed with other work only if that is wanted. */
async function place(files) {
  const [, name] = (files.length === 1 && files[0].name.match(/^(.+)\.glyphmap$/)) || [];
  if (!name || !(await get("workspace")).revision) return upload(files);
  const fields = await asked(`Where shall “${name}” go?`, "Import", [
    option("where", "apart", "Into a new workspace of its own", true),
    option("where", "here", "Into this one. Its samples are added, and its map answers."),
  ]);
  if (fields?.where !== "apart") return fields && upload(files);
  const isTaken = $$("#menu li").some(({ textContent }) => textContent === name);
  const ownName = name.slice(0, LONGEST_NAME - RESTORED.length) + (isTaken ? RESTORED : "");
  keepTo((await post("workspaces", { name: ownName })).id);
  await upload(files);
  // The menu is the server's. The report is shown again once it is there.
  history.replaceState(null, "", `${location.pathname}#imported`);
  return location.reload();
}

async function upload(files, replacesHand = false) {
  const form = new FormData();
  form.append("replace_hand", replacesHand);
  for (const { name, value } of $$("#import-options [name]")) if (value) form.append(name, value);
  for (const file of files) form.append("file", file, file.webkitRelativePath || file.name);
  form.append("only", $("#font-sets").value);
  for (const label of $("#font-labels").value.normalize().replace(/\s/g, ""))
    form.append("labels", label);
  report("Sending…", html("progress", { "aria-label": "Sending" }));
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
export async function showImport() {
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
  if (run.result) await showResult(run.result);
  else
    report(
      run.message.replace(", and import again with replace_hand=true", "") ||
        "The workspace has been deleted.",
    );
  return run;
}

async function showResult({ imported, skipped, models, notes }) {
  const { name, samples, model } = await get("workspace");
  showName(name);
  const isPooled = filesSent > 1 || samples > imported + skipped;
  const needsTraining = imported > 0 && (!models || model.outdated || isPooled);
  const why =
    needsTraining && models
      ? "The model that answers now was trained on only some of your samples."
      : "";
  const added = `Added ${counted(imported, "sample")}${models ? ` and ${counted(models, "model")}` : ""}.`;
  report(
    [added, ...notes, why, ""].join(" "),
    needsTraining
      ? button(`Train on all ${samples.toLocaleString("en")} together`, trainTogether)
      : "",
  );
  $("#report").className = "well";
  imports.dispatchEvent(new Event("change"));
}

const trainTogether = reporting(async () => {
  const { model } = await get("workspace");
  await post("training", model.method === "som" && !model.has_starter ? { start: "blank" } : {});
  report("Training…", html("progress", { "aria-label": "Training" }));
  report(`${(await follow("training")).message} `, pageLink("", "Try it"));
  imports.dispatchEvent(new Event("change"));
});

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
