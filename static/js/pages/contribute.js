import { ApiError, NoAnswerError, call, newestOnly } from "../shared/api.js";
import { pagePad, shortcuts } from "../shared/controls.js";
import { $, boldGlyph, button, counted, glyph, showOnly } from "../shared/dom.js";
import { dismissFailure, oneAtATime, reporting } from "../shared/feedback.js";
import { named } from "../shared/gains.js";
import { recall, remember } from "../shared/memory.js";
import { thumbnail } from "../shared/sketches.js";

const MOST_NAMED = 8;

const key = location.hash.slice(1);
const pad = pagePad();
const memoryName = `contribution ${key.slice(-12)}`;
const nobody = () => ({ author: "", place: 0, drawn: [] });
/** Only this browser knows which drawings are this person's, and has their receipts. */
let own = recall(memoryName) ?? nobody();
let labels = [];
const newestAnswer = newestOnly();
/** Past the last label, the pad is for trying the map, and sends nothing. */
const isTrying = () => own.place > labels.length;

const ask = (method, path, options) => call(method, path, { ...options, key, credentials: "omit" });

function end(title, text) {
  showOnly("#ending");
  $("#ending-title").textContent = title;
  $("#ending-text").textContent = text;
  $("#onward").hidden = !labels.length;
}

function show() {
  remember(memoryName, own);
  const tile = (one) =>
    button([thumbnail(one), glyph(one.label)], () => takeBack(one), {
      "aria-label": `Take back your drawing of ${one.label}`,
    });
  $("#drawn").replaceChildren(...own.drawn.map(tile));
  $("#own").hidden = !own.author;
  $("#own-title").textContent = `${counted(own.drawn.length, "drawing")} by ${own.author}`;
  if (!own.author) return showOnly("#welcome");
  $("#next").hidden = $("#progress").hidden = isTrying();
  $("#skip").textContent = isTrying() ? "Done" : "Skip";
  if (own.place === labels.length) return end("Thank you", "A second round teaches it still more.");
  $("#prompt").replaceChildren(isTrying() ? "any of them" : glyph(labels[own.place]));
  $("#position").textContent = isTrying() ? "" : `${own.place + 1} of ${labels.length}`;
  Object.assign($("#progress"), { max: labels.length, value: own.place });
  return showOnly("#course");
}

function goTo(place) {
  own.place = place;
  dismissFailure();
  pad.clear();
  pad.history.forget();
  show();
}

const send = oneAtATime(async () => {
  if (pad.isEmpty || $("#course").hidden || isTrying()) return;
  const body = { label: labels[own.place], strokes: pad.strokes, author: own.author };
  own.drawn.push({ ...body, ...(await ask("POST", "samples", { body })) });
  goTo(own.place + 1);
});

const showAnswer = reporting(async () => {
  const body = { strokes: pad.strokes };
  const answer = await newestAnswer(pad.isEmpty ? {} : ask("POST", "recognize", { body }));
  if (!answer || !isTrying()) return;
  const said = answer.label
    ? [answer.unsure ? "Perhaps " : "It reads ", boldGlyph(answer.label)]
    : [];
  $("#position").replaceChildren(...said);
});

const takeBack = oneAtATime(async (one) => {
  await ask("DELETE", `samples/${one.id}`, { query: { receipt: one.receipt } }).catch((error) => {
    if (error.status !== 403) throw error; // otherwise the owner has removed it already
  });
  own.drawn = own.drawn.filter((other) => other !== one);
  show();
});

$("#welcome").addEventListener("submit", (event) => {
  event.preventDefault();
  own.author = $("#author").value.trim();
  show();
});
$("#next").addEventListener("click", send);
$("#skip").addEventListener("click", () => goTo(Math.min(own.place + 1, labels.length)));
$("#try").addEventListener("click", () => goTo(labels.length + 1));
$("#again").addEventListener("click", () => goTo(0));
$("#hand-over").addEventListener("click", () => {
  own = nobody();
  $("#welcome").reset();
  goTo(0);
});
shortcuts({ enter: send });
pad.addEventListener("change", () => {
  $("#next").disabled = pad.isEmpty;
  if (isTrying()) showAnswer();
});
addEventListener("hashchange", () => location.reload());

try {
  ({ labels } = await ask("GET", "contribution"));
  $("#wanted").textContent = named(labels, MOST_NAMED);
  show();
} catch (error) {
  if (!(error instanceof ApiError)) throw error;
  if (error instanceof NoAnswerError) end("No answer", error.message);
  else end("This link is closed", "Or a part of it is missing. Ask whoever gave it to you.");
}
