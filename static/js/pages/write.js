import { get, newestOnly, post, remove, withInk } from "../api.js";
import { onPicture, pagePad, showCandidates } from "../controls.js";
import { $, chosen, html } from "../dom.js";
import { dismissFailure, oneAtATime, reporting, tell } from "../feedback.js";
import { boxAround } from "../pad.js";
import { taughtMessage } from "../workspace.js";

const LINE_PITCH = 110;
const PAUSE_MILLISECONDS = 200;

const pad = pagePad(3.5);
const newest = newestOnly();
const hintWhenEmpty = $("#text-hint").textContent;
// The user's choices, by a character's box, outlive the next reading of the same ink.
const corrections = new Map();
let picture = null;
let photo = null;
let characters = [];
let selected = null;
let pause;

const labelOf = (character) => corrections.get(`${character.box}`) ?? character.label;

const read = reporting(async (file = picture) => {
  const reply = await newest(file || !pad.isEmpty ? readWithPhoto(file) : null);
  if (!reply) return;
  picture = file;
  ({ characters, photo } = reply);
  if (picture) {
    const ink = characters.flatMap((character) => character.ink);
    pad.display(ink, photo ? [0, 0, photo.width, photo.height] : boxAround(ink, 0.03));
  }
  dismissFailure();
  showText();
});

/** A browser cannot show every format that the server reads. The traced ink then stands in. */
async function readWithPhoto(file) {
  const body = withInk(file ?? pad.strokes, { only: chosen("#only"), explain: true });
  const decoding = file && createImageBitmap(file).catch(() => null);
  return { ...(await post("read", body)), photo: await decoding };
}

function showText() {
  const span = (character, index) => {
    const isDoubted = character.unsure && !corrections.has(`${character.box}`);
    const attributes = {
      class: isDoubted && "unsure",
      role: "button",
      onclick: () => select(index),
    };
    return html("span", attributes, labelOf(character));
  };
  $("#text").replaceChildren(...characters.flatMap((one, index) => [one.before, span(one, index)]));
  $("#text-hint").textContent = characters.length
    ? "Click a character to correct it."
    : hintWhenEmpty;
  $("#copy").disabled = !characters.length;
  $(".paper").classList.toggle("photo", Boolean(picture));
  select(null);
}

function select(index) {
  selected = characters[index] ?? null;
  [...$("#text").children].forEach((span, position) => {
    span.setAttribute("aria-expanded", position === index);
    span.tabIndex = position === (index ?? 0) ? 0 : -1; // one tab stop; the arrows do the rest
  });
  $("#text").children[index]?.focus();
  $("#correction").hidden = !selected;
  showCandidates(selected?.candidates ?? [], correct);
  if (selected) $("#correction").scrollIntoView({ block: "nearest" });
  pad.redraw();
}

const correct = oneAtATime(async (label) => {
  const { box, ink } = selected;
  const { id } = await post("samples", { label, strokes: ink });
  corrections.set(`${box}`, label);
  $("#correction").reset();
  showText();
  const undo = async () => {
    await remove(`samples/${id}`);
    corrections.delete(`${box}`);
    showText();
  };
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
  for (const character of characters) {
    const [left, top, right, bottom] = character.box;
    const room = 4 * pixel;
    context.globalAlpha = character === selected ? 1 : 0.55;
    context.lineWidth = (character === selected ? 3 : 1) * pixel;
    context.strokeStyle = colour(character.unsure ? "--doubt" : "--accent");
    context.strokeRect(left - room, top - room, right - left + 2 * room, bottom - top + 2 * room);
  }
};

pad.addEventListener("change", () => {
  picture = photo = null;
  newest(null);
  if (pad.isEmpty) {
    characters = [];
    corrections.clear();
    showText();
  }
  clearTimeout(pause);
  pause = setTimeout(() => read(), PAUSE_MILLISECONDS);
});

// On a picture, a press picks a character instead of starting a stroke.
$(".paper").addEventListener(
  "pointerdown",
  (event) => {
    if (!$(".paper.photo")) return;
    event.stopPropagation();
    const [x, y] = pad.locate(event);
    const distances = characters.map(({ box: [left, top, right, bottom] }) =>
      Math.hypot(x - (left + right) / 2, y - (top + bottom) / 2),
    );
    select(distances.indexOf(Math.min(...distances)));
  },
  { capture: true },
);

onPicture(read);
$("#only").addEventListener("change", () => read());
$("#correction").addEventListener("submit", (event) => {
  event.preventDefault();
  correct($("#label").value.trim());
});
$("#text").addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1, Enter: 0, " ": 0 }[event.key];
  const index = [...$("#text").children].indexOf(event.target) + step;
  if (!characters[index]) return;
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
