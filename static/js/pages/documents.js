import { Corrections } from "../documents/corrections.js";
import { Desk } from "../documents/desk/desk.js";
import { offerOldStack } from "../documents/moving-in.js";
import { OpenDocument } from "../documents/open-document.js";
import { offerSaving } from "../documents/saving.js";
import { Search } from "../documents/search.js";
import { Shelf } from "../documents/shelf.js";
import { showCorrections, showProgress } from "../documents/status.js";
import { Uploads } from "../documents/uploads.js";
import { patch, root } from "../shared/api.js";
import { onFiles } from "../shared/controls.js";
import { $ } from "../shared/dom.js";
import { reporting, tell } from "../shared/feedback.js";
import { HandPanel } from "../shared/hand.js";
import { offerLanguages } from "../shared/language.js";
import { rememberChoice } from "../shared/memory.js";
import { loadWorkspace, onModelChange } from "../shared/workspace.js";

offerLanguages();
rememberChoice($("#learn-hand"));
const corrections = new Corrections();
const open = new OpenDocument(corrections);
const uploads = new Uploads(Number($("#documents").dataset.bytes), async (id, isNew) => {
  if (isNew && open.id === null) await show(id);
  else await open.refresh();
});
const desk = new Desk(open, corrections, new Search());
const shelf = new Shelf(open, () => uploads.forgetFaults());
const handPanel = new HandPanel(() => open.refresh());
let opening = reporting(() => shelf.openLast())().then(() => (opening = null));
let languageShown = null;

const show = (id) => Promise.all([open.open(id), reporting(() => shelf.refresh())()]);

/** Files that come while the last document is still being opened go to that. */
const add = (files, teaches) =>
  uploads.add(files, opening?.then(() => open.id) ?? open.id, teaches);

async function tryExample() {
  const picture = await (await fetch(new URL("static/examples/note.png", root))).blob();
  add([new File([picture], "Example.png")], false); // it is not in the user's hand
}

async function changeLanguage() {
  if (open.id === null) return;
  try {
    await patch(open.path, { language: $("#language").value });
  } catch (error) {
    $("#language").value = open.language;
    throw error;
  }
  await open.refresh();
}

function showState() {
  if (open.language !== languageShown) {
    languageShown = open.language;
    $("#language").value = open.language ?? $("#language").value;
  }
  showProgress(open, uploads, desk.page);
  showCorrections(corrections, open);
}

const buttons = {
  confirm: () => desk.confirm(),
  "next-doubt": () => desk.nextDoubt(1) || tell("There is no doubtful word after this."),
  "next-change": () => desk.nextChange(),
  "remove-line": () => desk.removeLine(),
  "page-earlier": () => desk.movePage(-1),
  "page-later": () => desk.movePage(1),
  "page-turn": () => desk.turnPage(),
  "page-remove": () => desk.discardPage(),
  retry: () => desk.retry(),
  "send-again": () => uploads.sendAgain(),
  example: tryExample,
};
for (const [id, press] of Object.entries(buttons))
  $(`#${id}`).addEventListener("click", reporting(press));

$("#line-text").addEventListener("keydown", (event) => {
  const { key, altKey, shiftKey } = event;
  const direction = { ArrowDown: 1, ArrowUp: -1 }[key];
  if (event.isComposing || event.ctrlKey || event.metaKey) return;
  if (key === "Enter") desk.confirm();
  else if (key === "Escape") $("#confirm").focus();
  else if (direction && altKey) desk.tryAnother(direction);
  else if (direction && !shiftKey) desk.step(direction);
  // Where no doubt is left, Tab leaves the field as it does anywhere.
  else if (key !== "Tab" || !desk.nextDoubt(shiftKey ? -1 : 1)) return;
  event.preventDefault();
});
$("#language").addEventListener("change", reporting(changeLanguage));
addEventListener("beforeunload", (event) => {
  if (corrections.count && (corrections.isAtRisk || corrections.outage)) event.preventDefault();
});
corrections.addEventListener("taught", ({ detail: cause }) => {
  $("#untaught").textContent = cause
    ? `Your text is kept, but the line was not taught: ${cause}`
    : "";
  handPanel.refresh().catch(() => {}); // the panel catches up with the next line
});
for (const source of [desk, uploads, corrections]) source.addEventListener("change", showState);
onFiles("#files", add);
offerSaving(open, corrections, uploads);
offerOldStack(show);
onModelChange(loadWorkspace);
reporting(loadWorkspace)();
