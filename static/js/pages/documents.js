import { Desk, faultOf } from "../documents/desk.js";
import { Lessons } from "../documents/lessons.js";
import { tokensOf } from "../documents/lines.js";
import { Reader } from "../documents/reader.js";
import { isOfPdf, nameFor, searchablePdf, wholeText } from "../documents/saving.js";
import { Stack } from "../documents/stack.js";
import { root } from "../shared/api.js";
import { copy, download } from "../shared/clipboard.js";
import { onFiles } from "../shared/controls.js";
import { $, counted, html } from "../shared/dom.js";
import { confirmed, reporting, tell } from "../shared/feedback.js";
import { HandPanel } from "../shared/hand.js";
import { offerLanguages } from "../shared/language.js";
import { loadWorkspace, onModelChange } from "../shared/workspace.js";

// A page's copy and its text take about this much besides its file.
const BYTES_BESIDE_FILE = 1_500_000;

const limits = Object.fromEntries(
  ["pages", "bytes"].map((name) => [name, Number($("#documents").dataset[name])]),
);
// Files that come while the stack is still being opened wait for it.
const opening = Stack.open();
onFiles("#files", async (files) => add(files, await opening));
offerLanguages();
const stack = await opening;
const reader = new Reader(stack, limits);
const handPanel = new HandPanel();
const desk = new Desk(stack, reader, new Lessons(stack, handPanel));
let saved = null;

const isUnread = (page) => page.state === "new" || page.state === "waiting";

async function add(files, stack) {
  const refusals = files.filter((file) => file.size > limits.bytes);
  const fitting = files.filter((file) => !refusals.includes(file));
  const taken = fitting.slice(0, Math.max(limits.pages - stack.pages.length, 0));
  const causes = refusals.map(
    ({ name }) => `${name} is over the limit of ${limits.bytes / 1e6} MB.`,
  );
  if (taken.length < fitting.length)
    causes.push(
      `A stack holds ${limits.pages} pages, so ${fitting[taken.length].name} and any after it were not added.`,
    );
  if (causes.length) tell(causes.join(" "), { failure: true, isVerbatim: true });
  const needed = taken.reduce((sum, file) => sum + file.size + BYTES_BESIDE_FILE, 0);
  for (const file of taken) stack.addFile(file);
  const { quota, usage } = (await navigator.storage?.estimate?.().catch(() => null)) ?? {};
  if (quota - usage < needed) $("#at-risk").hidden = false;
}

function stateInWords() {
  const { pages } = stack;
  const [unread, stale] = [pages.filter(isUnread).length, reader.stale.length];
  const count = `${counted(pages.length, "page")}.`;
  if (saved !== null) return `Making the PDF: ${saved} of ${pages.length} pages…`;
  if (reader.isCutOff)
    return "The server cannot be reached. Your work is safe, and it will try again.";
  if (unread) return `${count} Reading, with ${unread} to go…`;
  if (stale && reader.hand !== null)
    return `${count} Reading ${stale} again${reader.hand && " with your hand"}…`;
  const lines = pages.flatMap((page) => page.lines);
  const done = lines.filter((line) => line.isConfirmed).length;
  return `${count} ${done} of ${counted(lines.length, "line")} confirmed.`;
}

function showChanges() {
  const count = stack.pages
    .flatMap((page) => page.lines)
    .filter(({ words }) => words.some(({ text, was = text }) => was !== text))
    .flatMap(tokensOf)
    .filter((token) => token.isChanged).length;
  $("#next-change").hidden = !count;
  $("#next-change ins").textContent = counted(count, "word");
}

function showState() {
  const { pages } = stack;
  const unread = pages.filter(isUnread).length;
  $("#documents").classList.toggle("empty", !pages.length);
  $("#state").dataset.state = !pages.length ? "empty" : unread ? "reading" : "done";
  $("#state").textContent = pages.length ? stateInWords() : "";
  showChanges();
  $("#pdf-choice").hidden = !pages.some(isOfPdf);
  $("#reading-progress").hidden = !unread && saved === null;
  $("#reading-progress").value = (saved ?? pages.length - unread) / (pages.length || 1);
  if (stack.isAtRisk || !pages.length) $("#at-risk").hidden = !stack.isAtRisk;
  const faults = pages.filter((page) => page.state === "failed").map(faultOf);
  if (faults.join("") !== $("#faults").textContent)
    $("#faults").replaceChildren(...faults.map((fault) => html("li", {}, fault)));
}

/** Resolves to the pages that there is anything to see of, once all have been read. */
async function whenRead() {
  if (stack.pages.some(isUnread)) tell("It will be ready as soon as every page has been read.");
  while (stack.pages.some(isUnread))
    await new Promise((resume) => stack.addEventListener("change", resume, { once: true }));
  return structuredClone(stack.pages.filter((page) => page.box));
}

const withPages = (use) =>
  reporting(async () => {
    const pages = await whenRead();
    return pages.length ? use(pages) : tell("There is no page yet that could be read.");
  });

async function savePdf(pages) {
  if (saved !== null) return;
  const progress = (count) => {
    saved = count;
    showState();
  };
  try {
    progress(0);
    const [pdf, losses] = await searchablePdf(
      stack,
      pages,
      $("#keep-invisible-text").checked,
      progress,
    );
    download(pdf, nameFor(pages, ".pdf"));
    const unread = stack.pages.length - pages.length;
    if (unread) losses.push(`It lacks ${counted(unread, "file")} that could not be read.`);
    if (losses.length) tell(losses.join(" "));
  } finally {
    progress(null);
  }
}

async function clear() {
  const consequence = "Its pages and your corrections go from this browser. Taught lines stay.";
  if (await confirmed("Clear the stack?", consequence, "Clear")) await stack.clear();
}

async function tryExample() {
  const picture = await (await fetch(new URL("static/examples/note.png", root))).blob();
  stack.addFile(new File([picture], "Example.png"), true);
}

const buttons = {
  confirm: () => desk.confirm(),
  "next-doubt": () => desk.nextDoubt(1) || tell("There is no doubtful word after this."),
  "next-change": () => desk.nextChange(),
  "remove-line": () => desk.removeLine(),
  "page-earlier": () => desk.movePage(-1),
  "page-later": () => desk.movePage(1),
  "page-turn": () => desk.turnPage(),
  "page-remove": () => desk.removePage(),
  retry: () => desk.retry(),
  copy: withPages((pages) => copy(wholeText(pages, "\n\n"))),
  "download-text": withPages((pages) => {
    const text = new Blob([`${wholeText(pages, "\n\f\n")}\n`], { type: "text/plain" });
    download(text, nameFor(pages, ".txt"));
  }),
  "download-pdf": withPages(savePdf),
  "clear-stack": clear,
  example: tryExample,
};
for (const [id, press] of Object.entries(buttons)) $(`#${id}`).addEventListener("click", press);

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
$("#search").addEventListener("keydown", ({ key }) => key === "Enter" && desk.nextFound());
$("#language").addEventListener("change", () => reader.carryOn());
addEventListener("beforeunload", (event) => stack.isAtRisk && event.preventDefault());

for (const source of [stack, reader]) source.addEventListener("change", showState);
handPanel.addEventListener("known", ({ detail: hand }) => {
  reader.hand = hand?.in_use ? hand.id : "";
  reader.carryOn();
  showState();
});
onModelChange(loadWorkspace);
reporting(loadWorkspace)();
reader.carryOn();
showState();
