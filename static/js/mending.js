// The dialog in which a word is corrected, or one of its characters taught.

import { showCandidates } from "./controls.js";
import { $, $$, button, glyph, html } from "./dom.js";
import { thumbnail } from "./sketches.js";

/** Resolves to {text, keep}, to {place, label}, or to null if it is closed. */
export function mend(word, shownText) {
  const dialog = $("#mending");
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
    $$("#letters button").forEach((one, at) => one.setAttribute("aria-pressed", at === place));
    showCandidates(word.characters[place].candidates, (label) => end({ place, label }));
    onSubmit($("#teaching"), () => end({ place, label: $("#label").value.trim() }));
    $("#teaching").hidden = false;
  };
  const item = (content, action) => html("li", {}, button(content, action));

  for (const form of $$("form", dialog)) form.reset();
  $("#alternatives").replaceChildren(
    ...word.alternatives.map((text) => item(glyph(text), () => correct(text))),
  );
  $("#letters").replaceChildren(
    ...word.characters.map(({ label, ink }, place) =>
      item([thumbnail({ strokes: ink }), glyph(label)], () => offerLesson(place)),
    ),
  );
  $("#word").value = shownText;
  $("#teaching").hidden = true;
  onSubmit($("#correction"), () => correct($("#word").value.trim()));
  $("#mended").onclick = () => end(null);
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(outcome)));
}
