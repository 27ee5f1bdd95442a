// The buttons, keys and picture sources that go with a pad on our own pages.

import { $, button, glyph, html, percent } from "./dom.js";
import { Pad } from "./pad.js";

/** Runs an action for each key, unless the user is typing or a dialog is open. */
export function shortcuts(actions) {
  addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const isTyping =
      event.target.matches("textarea, select, input:not([type])") && key !== "escape";
    const pressesButton = key === "enter" && event.target.matches("button, a, summary");
    const isBrowsers = event.altKey || ((event.ctrlKey || event.metaKey) && key !== "z");
    if (!actions[key] || isTyping || pressesButton || isBrowsers || $("dialog[open]")) return;
    event.preventDefault();
    actions[key]();
  });
}

export function pagePad(penWidth) {
  const pad = new Pad($("#pad"), penWidth);
  $("#clear").addEventListener("click", () => pad.clear());
  $("#undo").addEventListener("click", () => pad.undo());
  // A touch on the pad leaves the focus in a field, where the shortcuts would be typed.
  $("#pad").addEventListener("pointerdown", () => document.activeElement.blur());
  shortcuts({ escape: () => pad.clear(), z: () => pad.undo() });
  return pad;
}

/** Calls back with any picture that is chosen, photographed, dropped or pasted. */
export function onPicture(use) {
  const take = (event, files) => {
    if (!files.length) return;
    event.preventDefault();
    use(files[0]);
  };
  $("#picture").addEventListener("change", (event) => {
    take(event, event.target.files);
    event.target.value = ""; // or choosing the same file again would do nothing
  });
  addEventListener("paste", (event) => take(event, event.clipboardData.files));
  addEventListener("drop", (event) => take(event, event.dataTransfer.files));
  addEventListener("dragover", (event) => event.preventDefault());
}

export function showCandidates(candidates, choose) {
  const item = ({ label, confidence }) =>
    button([glyph(label), html("small", {}, percent(confidence))], () => choose(label), {
      title: `Teach it as ${label}`,
      "data-label": label,
    });
  $("#candidates").replaceChildren(...candidates.map((one) => html("li", {}, item(one))));
}
