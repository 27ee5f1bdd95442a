// The dialog in which a word is corrected, or one of its characters taught.

import { showCandidates } from "../shared/controls.js";
import { $, $$, button, glyph, html } from "../shared/dom.js";
import { linePicture, thumbnail } from "../shared/sketches.js";

const MOST_ALTERNATIVES = 6;

/** A word that was read without doubt may be wrong all the same, most often by one character. */
function alternativesTo({ alternatives, characters }) {
  const labels = characters.map((character) => character.label);
  const swaps = characters
    .flatMap(({ candidates }, place) => candidates.slice(1).map((one) => ({ place, ...one })))
    .sort((one, other) => other.confidence - one.confidence)
    .map(({ place, label }) => labels.with(place, label).join(""));
  const [first] = labels;
  const otherCase = first === first.toLowerCase() ? first.toUpperCase() : first.toLowerCase();
  const all = [...alternatives, labels.with(0, otherCase).join(""), ...swaps];
  return [...new Set(all)].slice(0, MOST_ALTERNATIVES);
}

/** Resolves to {text, keep}, to {place, label}, or to null if it is closed. */
export function mend(word, shownText) {
  const dialog = $("#mending");
  // A slice of joined writing is not what the map would see of that letter by itself.
  const wholes = word.characters.flatMap(({ whole }, place) => (whole ? [place] : []));
  let outcome = null;
  const end = (value) => {
    outcome = value;
    dialog.close();
  };
  const onSubmit = (form, action) =>
    (form.onsubmit = (event) => {
      event.preventDefault();
      action();
    });
  const correct = (text) => end({ text, keep: $("#keep-word").checked });
  const offerLesson = (place) => {
    $$("#letters button").forEach((one, at) =>
      one.setAttribute("aria-pressed", wholes[at] === place),
    );
    showCandidates(word.characters[place].candidates, (label) => end({ place, label }));
    onSubmit($("#teaching"), () => end({ place, label: $("#label").value.trim() }));
    $("#teaching").hidden = false;
  };
  const item = (content, action) => html("li", {}, button(content, action));

  for (const form of $$("form", dialog)) form.reset();
  $("#alternatives").replaceChildren(
    ...alternativesTo(word).map((text) => item(glyph(text), () => correct(text))),
  );
  $("#letters").replaceChildren(
    ...wholes.map((place) => {
      const { label, ink } = word.characters[place];
      return item([thumbnail({ strokes: ink }), glyph(label)], () => offerLesson(place));
    }),
  );
  $("#word-ink").replaceChildren(word.ink.length ? linePicture({ strokes: word.ink }) : "");
  $("#symbol-lesson").hidden = wholes.length === 0;
  $("#teaches-line").hidden = !$("#learn-hand").checked;
  $("#word").value = shownText;
  $("#teaching").hidden = true;
  onSubmit($("#correction"), () => correct($("#word").value.trim()));
  $("#mended").onclick = () => end(null);
  dialog.showModal();
  $("#word").select();
  return new Promise((resolve) => (dialog.onclose = () => resolve(outcome)));
}
