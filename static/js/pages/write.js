import { get, newestOnly, post, postWithProgress, remove, withInk } from "../api.js";
import { onPicture, pagePad, showCandidates } from "../controls.js";
import { $, button, chosen, glyph, html } from "../dom.js";
import { dismissFailure, oneAtATime, reporting, tell } from "../feedback.js";
import { boxAround } from "../pad.js";
import { Reading } from "../reading.js";
import { thumbnail } from "../sketches.js";
import { taughtMessage } from "../workspace.js";

const LINE_PITCH = 110;
const PAUSE_MILLISECONDS = 200;

const pad = pagePad(3.5);
const newest = newestOnly();
const reading = new Reading();
const hintWhenEmpty = $("#text-hint").textContent;
let picture = null;
let photo = null;
let selected = null;
let pause;

const inkOf = (word) => word.characters.flatMap((character) => character.ink);
const inView = () => reading.words.filter((word) => word.page === Number($("#page").value));
// Traced ink stands upright even if its page didn't, so it has boxes of its own.
const boxOf = (word) => (picture && !photo ? boxAround(inkOf(word)) : word.box);

const read = reporting(async (file = picture) => {
  const reply = await newest(file || !pad.isEmpty ? readWithPhoto(file) : null);
  if (!reply) return;
  if (file !== picture) reading.clear();
  picture = file;
  photo = reply.photo;
  reading.take(reply);
  const pages = reading.pages.map((page) => html("option", { value: page }, `Page ${page + 1}`));
  $("#page").replaceChildren(...pages);
  $("#page").hidden = pages.length < 2;
  dismissFailure();
  showText();
  showPage();
});

/** A browser cannot show every format that the server reads. The traced ink then stands in. */
async function readWithPhoto(file) {
  const fields = { only: chosen("#only"), language: $("#language").value, explain: true };
  if (!file) return post("read", withInk(pad.strokes, fields));
  const decoding = createImageBitmap(file).catch(() => null);
  const work = showWork();
  try {
    const reply = await postWithProgress(
      "read",
      withInk(file, { ...fields, format: "progress" }),
      work.update,
    );
    return { ...reply, photo: await decoding };
  } finally {
    work.end();
  }
}

function showWork() {
  const [caption, bar] = [html("span", {}, "Reading…"), html("progress")];
  const label = html("label", {}, caption, bar);
  $("#working").replaceChildren(label);
  return {
    update({ read, pages }) {
      if (read === pages) return;
      caption.textContent = `Reading page ${read + 1} of ${pages}…`;
      bar.value = read / pages;
    },
    end: () => label.remove(),
  };
}

function showPage() {
  const ink = inView().flatMap(inkOf);
  if (photo) pad.display([], [0, 0, photo.width, photo.height]);
  else if (picture) pad.display(ink, ink.length ? boxAround(ink, 0.03) : null);
}

function showText() {
  const span = (word, index) => {
    const attributes = {
      class: reading.isDoubtful(word) && "unsure",
      role: "button",
      onclick: () => select(index),
    };
    return html("span", attributes, reading.textOf(word));
  };
  const { words } = reading;
  $("#text").replaceChildren(...words.flatMap((word, index) => [word.before, span(word, index)]));
  const hintWithoutWords = picture ? "No writing was found in this picture." : hintWhenEmpty;
  $("#text-hint").textContent = words.length ? "Click a word to correct it." : hintWithoutWords;
  $("#copy").disabled = !words.length;
  $(".paper").classList.toggle("photo", Boolean(picture));
  select(null);
}

function select(index) {
  selected = reading.words[index] ?? null;
  [...$("#text").children].forEach((span, position) => {
    span.setAttribute("aria-expanded", position === index);
    span.tabIndex = position === (index ?? 0) ? 0 : -1; // one tab stop; the arrows do the rest
  });
  $("#text").children[index]?.focus({ preventScroll: true });
  $("#mending").hidden = !selected;
  $("#teaching").hidden = true;
  if (selected) {
    $("#page").value = selected.page;
    showPage();
    showMending(selected);
  }
  pad.redraw();
}

function showMending(word) {
  const alternative = (text) =>
    html(
      "li",
      {},
      button(glyph(text), () => correct(text)),
    );
  const letter = ({ label, ink }, place) =>
    html(
      "li",
      {},
      button([thumbnail({ strokes: ink }), glyph(label)], () => offerLesson(word, place)),
    );
  $("#alternatives").replaceChildren(...word.alternatives.map(alternative));
  $("#letters").replaceChildren(...word.characters.map(letter));
  $("#word").value = reading.textOf(word);
  $("#mending").scrollIntoView({ block: "nearest" });
}

function correct(text) {
  const index = reading.words.indexOf(selected);
  reading.correct(selected, text);
  showText();
  $("#text").children[index].focus();
}

function offerLesson(word, place) {
  [...$("#letters").children].forEach((item, position) =>
    item.firstChild.setAttribute("aria-pressed", position === place),
  );
  const teach = (label) => teachCharacter(word, place, label);
  showCandidates(word.characters[place].candidates, teach);
  $("#teaching").onsubmit = (event) => {
    event.preventDefault();
    teach($("#label").value.trim());
  };
  $("#teaching").hidden = false;
  $("#teaching").scrollIntoView({ block: "nearest" });
}

const teachCharacter = oneAtATime(async (word, place, label) => {
  const { id } = await post("samples", { label, strokes: word.characters[place].ink });
  const labels = word.characters.map((character) => character.label);
  const takeBack = reading.correct(word, labels.with(place, label).join(""));
  $("#teaching").reset();
  showText();
  const undo = async () => {
    await remove(`samples/${id}`);
    takeBack();
    await read();
  };
  await read();
  tell(taughtMessage(label, await get("workspace")), { undo });
});

pad.under = (context, { pixel, colour }) => {
  if (picture) return;
  context.fillStyle = colour("--line");
  for (let y = LINE_PITCH * 0.85; y < 2000; y += LINE_PITCH) {
    context.fillRect(-2000, y, 6000, 1.5 * pixel);
    for (let x = 0; x < 2000; x += 12) context.fillRect(x, y - LINE_PITCH / 3, 4, pixel);
  }
};

pad.over = (context, { pixel, colour }) => {
  if (photo) context.drawImage(photo, 0, 0);
  for (const word of inView()) {
    const [left, top, right, bottom] = boxOf(word);
    const room = 4 * pixel;
    context.globalAlpha = word === selected || picture ? 1 : 0.55;
    context.lineWidth = (word === selected ? 3.5 : picture ? 1.5 : 1) * pixel;
    context.setLineDash(reading.isDoubtful(word) ? [6 * pixel, 4 * pixel] : []);
    context.strokeStyle = colour(reading.isDoubtful(word) ? "--doubt" : "--accent");
    context.strokeRect(left - room, top - room, right - left + 2 * room, bottom - top + 2 * room);
  }
};

pad.addEventListener("change", () => {
  picture = photo = null;
  newest(null);
  if (pad.isEmpty) {
    reading.clear();
    $("#page").hidden = true;
    showText();
  }
  clearTimeout(pause);
  pause = setTimeout(() => read(), PAUSE_MILLISECONDS);
});

// On a picture, a press picks a word instead of starting a stroke.
$(".paper").addEventListener(
  "pointerdown",
  (event) => {
    if (!$(".paper.photo")) return;
    event.stopPropagation();
    const [x, y] = pad.locate(event);
    const distance = (word) => {
      const [left, top, right, bottom] = boxOf(word);
      return Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
    };
    select(
      reading.words.indexOf(inView().sort((one, other) => distance(one) - distance(other))[0]),
    );
  },
  { capture: true },
);

const preferred = [localStorage.getItem("glyphmap-language"), ...navigator.languages];
const offered = [...$("#language").options].map((option) => option.value);
$("#language").value =
  preferred.map((tag) => tag?.split("-")[0]).find((code) => offered.includes(code)) ?? "en";
$("#language").addEventListener("change", () => {
  localStorage.setItem("glyphmap-language", $("#language").value);
  read();
});

onPicture(read);
$("#only").addEventListener("change", () => read());
$("#page").addEventListener("change", () => {
  select(null);
  showPage();
});
$("#correction").addEventListener("submit", (event) => {
  event.preventDefault();
  correct($("#word").value.trim());
});
$("#text").addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1, Enter: 0, " ": 0 }[event.key];
  const index = [...$("#text").children].indexOf(event.target) + step;
  if (!reading.words[index]) return;
  event.preventDefault();
  select(index);
});
$("#copy").addEventListener("click", async () => {
  try {
    await navigator.clipboard.writeText($("#text").textContent);
  } catch {
    // Only secure pages have the clipboard API, and a server at home often isn't one.
    getSelection().selectAllChildren($("#text"));
    document.execCommand("copy");
  }
  tell("Copied.");
});
