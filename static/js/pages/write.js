import { readUnkept } from "../documents/unkept.js";
import { Uploads } from "../documents/uploads.js";
import { call, post, remove, root, superseding } from "../shared/api.js";
import { copy, download } from "../shared/clipboard.js";
import { offerSets, onFiles, pagePad, shortcuts } from "../shared/controls.js";
import { $, $$, button, chosen, fadeWhereItGoesOn, html } from "../shared/dom.js";
import { dismissFailure, reporting, tell } from "../shared/feedback.js";
import { examples, placed } from "../shared/examples.js";
import { Gathered } from "../write/gathered.js";
import { offerLanguages } from "../shared/language.js";
import { lineLessons } from "../write/line-lessons.js";
import { rememberChoice } from "../shared/memory.js";
import { mend } from "../write/mending.js";
import { Reading } from "../write/reading.js";
import { vocabularyList } from "../write/vocabulary.js";
import { loadWorkspace, onModelChange, taughtMessage } from "../shared/workspace.js";

const READ_AFTER_MILLISECONDS = 200;
const EXAMPLE_PIXELS = 90;
const ACCEPT_AFTER_MILLISECONDS = 2000;

const pad = pagePad("rows");
const { history } = pad;
const gathered = new Gathered($("#text"), history);
const reading = new Reading();
const supersedeReading = superseding();
const timers = {};
const hintWhenEmpty = $("#reading").textContent;
/** The reading of what is on the pad now. It resolves to whether that worked. */
let current = null;
/** Its strokes are not the user's hand, so they teach nothing. */
let example = null;
// Accepting waits for the server, and the keys that are pressed meanwhile wait their turn.
let typing = Promise.resolve();

const options = () => ({ only: chosen("#only"), language: $("#language").value, explain: true });

function read() {
  clearTimeout(timers.read);
  const { strokes } = pad;
  const askedAt = performance.now();
  const signal = supersedeReading();
  const asked = (current = reporting(async () => {
    const empty = { characters: [], words: [] };
    const body = { strokes, ...options() };
    const reply = await (pad.isEmpty ? empty : call("POST", "read", { body, signal }));
    if (asked !== current) return false;
    reading.take(reply, strokes);
    if (!pad.isEmpty) dismissFailure(askedAt);
    showReading();
    return true;
  })());
  return asked;
}

/** Files become a document. A visitor who may have none gets their text here. */
async function handOver(files) {
  const { bytes } = $("#files-go").dataset;
  if (!bytes) {
    tell("Reading…");
    for (const file of files) gathered.add((await readUnkept(file)).text.replaceAll("\f", "\n\n"));
    return tell("The text is added.");
  }
  let isAdded = false;
  const uploads = new Uploads(Number(bytes), () => (isAdded = true));
  tell("Sending…");
  await uploads.add(files, null);
  if (!uploads.faults.length) return location.assign(new URL("documents", root));
  const others = isAdded ? " The others are under Documents." : "";
  return tell(`${uploads.faults.join(" ")}${others}`, { failure: true, isVerbatim: true });
}

function showReading() {
  const chip = (word, index) => {
    const isDoubtful = reading.isDoubtful(word);
    return button(reading.textOf(word), () => mendWord(word), {
      class: isDoubtful ? "quiet unsure" : "quiet",
      title: isDoubtful ? "Doubtful. Choose it to correct it." : "Choose it to correct it.",
      tabindex: index ? -1 : 0, // one tab stop; the arrows do the rest
    });
  };
  const chips = reading.words.flatMap((word, index) => [word.before, chip(word, index)]);
  $("#reading").replaceChildren(
    ...(chips.length ? chips : [html("span", { class: "muted" }, hintWhenEmpty)]),
  );
  $("#reading").scrollLeft = $("#reading").scrollWidth;
  pad.redraw();
}

const mendWord = reporting(async (word) => {
  clearTimeout(timers.accept);
  const index = reading.words.indexOf(word);
  const choice = await mend(word, reading.textOf(word));
  if (choice?.label) await teach(word, choice);
  else if (choice) await correct(word, choice);
  // After a correction, Enter accepts, as the page says it does.
  (choice ? $("#accept") : $$("#reading button")[index])?.focus({ preventScroll: true });
});

async function correct(word, { text, keep }) {
  let takeBack;
  const apply = () => {
    takeBack = reading.correct(word, text);
    showReading();
  };
  history.add(() => {
    takeBack();
    showReading();
  }, apply);
  apply();
  // The marks around a word are no part of it.
  if (keep) await amendWords({ add: [text.replace(/^["'([¿¡]+|["')\].,;:!?]+$/g, "")] });
}

async function teach(word, { place, label }) {
  const { id } = await post("samples", { label, strokes: word.characters[place].ink });
  const labels = word.characters.map((character) => character.label);
  const isCorrected = reading.textOf(word) !== word.text;
  const text = isCorrected ? reading.textOf(word) : labels.with(place, label).join("");
  const takeBack = reading.correct(word, text, isCorrected);
  const undo = history.add(async () => {
    await remove(`samples/${id}`);
    takeBack();
    tell(`That drawing of “${label}” is forgotten again.`);
    await read();
  });
  showReading();
  await read();
  tell(taughtMessage(label, await showWorkspace()), { undo });
}

/** Resolves to whether the pad is empty afterwards. Only what a person accepts is taught. */
async function accept({ isUnattended = false } = {}) {
  clearTimeout(timers.accept);
  for (let asked; !pad.isEmpty && !pad.isPressed;) {
    if (await (asked = current ?? read())) {
      if (asked !== current || pad.isPressed) continue;
      history.asOneStep(() => {
        if (reading.text) gathered.add(reading.text);
        if (!isUnattended && pad.strokes !== example) teachLines(reading, pad.strokes);
        pad.clear();
      });
    } else if (asked === current) {
      current = null; // it failed, so the next press asks again
      break;
    }
  }
  return pad.isEmpty;
}

const inTurn = (action) => () => (typing = typing.then(action));
const afterAccepting = (text) => inTurn(async () => (await accept()) && gathered.type(text));

function acceptAfterPause() {
  clearTimeout(timers.accept);
  if ($("#auto-accept").checked && !pad.isErasing)
    timers.accept = setTimeout(
      inTurn(() => accept({ isUnattended: true })),
      ACCEPT_AFTER_MILLISECONDS,
    );
}

async function showWorkspace() {
  const workspace = await loadWorkspace();
  offerSets(workspace.model);
  $("#language").disabled = !workspace.model.has_starter;
  return workspace;
}

pad.over = (context, { pixel, colour }) => {
  for (const word of reading.words.filter((one) => reading.isDoubtful(one))) {
    const [left, top, right, bottom] = word.box;
    const room = 4 * pixel;
    context.lineWidth = 1.5 * pixel;
    context.setLineDash([6 * pixel, 4 * pixel]);
    context.strokeStyle = colour("--doubt");
    context.strokeRect(left - room, top - room, right - left + 2 * room, bottom - top + 2 * room);
  }
};

pad.addEventListener("change", () => {
  current = null;
  clearTimeout(timers.read);
  clearTimeout(timers.accept);
  if (pad.isEmpty) read();
  else timers.read = setTimeout(read, READ_AFTER_MILLISECONDS);
});
pad.addEventListener("press", () => clearTimeout(timers.accept));
pad.addEventListener("lift", acceptAfterPause);

fadeWhereItGoesOn($("#reading"));
$("#reading").addEventListener("keydown", ({ key, target }) => {
  const neighbour = { ArrowLeft: "previousElementSibling", ArrowRight: "nextElementSibling" }[key];
  target[neighbour]?.focus();
});

offerLanguages();
const teachLines = lineLessons(history, () => read());
rememberChoice($("#auto-accept"));
for (const choice of ["#language", "#only"]) $(choice).addEventListener("change", () => read());
onFiles("#picture", reporting(handOver));
$("#example").addEventListener("click", async () => {
  example = placed((await examples()).line, $("#pad"), EXAMPLE_PIXELS);
  pad.write(example);
});

const keys = {
  accept: inTurn(() => accept()),
  space: afterAccepting(" "),
  "new-line": afterAccepting("\n"),
  backspace: inTurn(() => gathered.backspace()),
};
for (const [id, press] of Object.entries(keys)) {
  $(`#${id}`).addEventListener("click", press);
  // The text keeps the focus, and with it its caret.
  $(`#${id}`).addEventListener("mousedown", (event) => event.preventDefault());
}
shortcuts({ enter: keys.accept });

const withText = (use) => () =>
  gathered.text ? use(gathered.text) : tell("There is no text yet.");
$("#copy").addEventListener("click", withText(copy));
$("#download").addEventListener(
  "click",
  withText((text) => download(new Blob([text], { type: "text/plain" }), "text.txt")),
);

const redo = () => history.redo();
$("#redo").addEventListener("click", redo);
history.addEventListener("change", () => ($("#redo").disabled = !history.canRedo));
shortcuts({ y: redo, "shift+z": redo });

const amendWords = vocabularyList(() => read());
onModelChange(() => showWorkspace().then(() => read()));
reporting(showWorkspace)();
