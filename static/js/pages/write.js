import { post, remove, superseding } from "../shared/api.js";
import { copy, download } from "../shared/clipboard.js";
import { offerSets, onFile, pagePad, shortcuts } from "../shared/controls.js";
import { $, $$, button, chosen, html } from "../shared/dom.js";
import { dismissFailure, reporting, tell } from "../shared/feedback.js";
import { Gathered } from "../write/gathered.js";
import { offerLanguages } from "../shared/language.js";
import { lineLessons } from "../write/line-lessons.js";
import { rememberChoice } from "../shared/memory.js";
import { mend } from "../write/mending.js";
import { Reading, readInk } from "../write/reading.js";
import { boxAround } from "../pad/strokes.js";
import { vocabularyList } from "../write/vocabulary.js";
import { loadWorkspace, onModelChange, taughtMessage } from "../shared/workspace.js";

const READ_AFTER_MILLISECONDS = 200;
const ACCEPT_AFTER_MILLISECONDS = 2000;

const pad = pagePad("rows");
const { history } = pad;
const gathered = new Gathered($("#text"), history);
const reading = new Reading();
const [supersedeReading, supersedeFile] = [superseding(), superseding()];
const timers = {};
const hintWhenEmpty = $("#reading").textContent;
/** The reading of what is on the pad now. It resolves to whether that worked. */
let current = null;
// Accepting waits for the server, and the keys that are pressed meanwhile wait their turn.
let typing = Promise.resolve();

const inkOf = (word) => word.characters.flatMap((character) => character.ink);
const inView = () => reading.words.filter((word) => word.page === Number($("#page").value));
// Traced ink stands upright even if its page didn't, so it has boxes of its own.
const boxOf = (word) => (pad.source && !pad.source.photo ? boxAround(inkOf(word)) : word.box);
const options = () => ({ only: chosen("#only"), language: $("#language").value, explain: true });

function read(known) {
  clearTimeout(timers.read);
  const { source, strokes } = pad;
  const askedAt = performance.now();
  const signal = supersedeReading();
  const asked = (current = reporting(async () => {
    const empty = { characters: [], words: [], lines: [] };
    const reply = await (pad.isEmpty
      ? empty
      : (known ?? readInk(source?.file ?? strokes, options(), signal)));
    if (asked !== current) return false;
    if (source) source.reply = reply;
    reading.take(reply, { source, strokes });
    if (!pad.isEmpty) dismissFailure(askedAt);
    showPages();
    showReading();
    return true;
  })());
  return asked;
}

/** A file that is refused leaves the pad as it was. */
const open = reporting(async (file) => {
  // A browser cannot show every format that the server reads. The traced ink then stands in.
  const decoding = file.type.includes("svg") ? null : createImageBitmap(file).catch(() => null);
  const reply = await readInk(file, options(), supersedeFile());
  pad.open({ file, reply, photo: await decoding });
  if (reply.notes) tell(reply.notes.join(" "));
});

function showPages() {
  const shown = $("#page").value;
  const pages = reading.pages.map((page) =>
    html("option", { value: page, selected: `${page}` === shown }, `Page ${page + 1}`),
  );
  $("#page").replaceChildren(...pages);
  $("#page").hidden = pages.length < 2;
  $(".write").classList.toggle("file", Boolean(pad.source));
  showPage();
}

function showPage() {
  const [ink, photo] = [inView().flatMap(inkOf), pad.source?.photo];
  if (photo) pad.show([], [0, 0, photo.width, photo.height]);
  else if (pad.source) pad.show(ink, ink.length ? boxAround(ink, 0.03) : null);
}

function showReading() {
  const chip = (word, index) => {
    const isDoubtful = reading.isDoubtful(word);
    return button(reading.textOf(word), () => mendWord(word), {
      class: isDoubtful && "unsure",
      title: isDoubtful ? "Doubtful. Choose it to correct it." : "Choose it to correct it.",
      tabindex: index ? -1 : 0, // one tab stop; the arrows do the rest
    });
  };
  const hint = pad.source ? "No writing was found in this file." : hintWhenEmpty;
  const chips = reading.words.flatMap((word, index) => [word.before, chip(word, index)]);
  $("#reading").replaceChildren(...(chips.length ? chips : [html("small", {}, hint)]));
  if (!pad.source) $("#reading").scrollLeft = $("#reading").scrollWidth;
  pad.redraw();
}

const mendWord = reporting(async (word) => {
  clearTimeout(timers.accept);
  $("#page").value = word.page;
  showPage();
  const index = reading.words.indexOf(word);
  const choice = await mend(word, reading.textOf(word));
  if (choice?.label) await teach(word, choice);
  else if (choice) await correct(word, choice);
  $$("#reading button")[index]?.focus({ preventScroll: true });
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
        if (!isUnattended) teachLines(reading, pad);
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
  if (pad.source?.photo) context.drawImage(pad.source.photo, 0, 0);
  for (const word of inView()) {
    const isDoubtful = reading.isDoubtful(word);
    if (!isDoubtful && !pad.source) continue;
    const [left, top, right, bottom] = boxOf(word);
    const room = 4 * pixel;
    context.lineWidth = 1.5 * pixel;
    context.setLineDash(isDoubtful ? [6 * pixel, 4 * pixel] : []);
    context.strokeStyle = colour(isDoubtful ? "--doubt" : "--accent");
    context.strokeRect(left - room, top - room, right - left + 2 * room, bottom - top + 2 * room);
  }
};

pad.addEventListener("change", () => {
  current = null;
  clearTimeout(timers.read);
  clearTimeout(timers.accept);
  if (pad.isEmpty || pad.source) read(pad.source?.reply);
  else timers.read = setTimeout(read, READ_AFTER_MILLISECONDS);
});
pad.addEventListener("press", () => clearTimeout(timers.accept));
pad.addEventListener("lift", acceptAfterPause);

// On a file, a press picks a word instead of starting a stroke.
for (const name of ["pointerdown", "touchstart"])
  $(".paper").addEventListener(name, (event) => pad.source && event.stopPropagation(), true);
$(".paper").addEventListener("click", (event) => {
  if (!pad.source || !inView().length) return;
  const [x, y] = pad.locate(event);
  const distance = (word) => {
    const [left, top, right, bottom] = boxOf(word);
    return Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
  };
  mendWord(inView().sort((one, other) => distance(one) - distance(other))[0]);
});
$("#reading").addEventListener("keydown", ({ key, target }) => {
  const neighbour = { ArrowLeft: "previousElementSibling", ArrowRight: "nextElementSibling" }[key];
  target[neighbour]?.focus();
});

offerLanguages();
const teachLines = lineLessons(history, () => read());
rememberChoice($("#auto-accept"));
for (const choice of ["#language", "#only"]) $(choice).addEventListener("change", () => read());
$("#page").addEventListener("change", showPage);
onFile(open);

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

// A file takes long to read, and a new word changes little in what has been corrected already.
const amendWords = vocabularyList(() => pad.source || read());
onModelChange(() => showWorkspace().then(() => read()));
reporting(showWorkspace)();
