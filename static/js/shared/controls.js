// The buttons, keys and file sources that go with a pad on our own pages.

import { $, $$, button, glyph, html, percent } from "./dom.js";
import { reporting, tell } from "./feedback.js";
import { Pad } from "../pad/pad.js";

const LONGEST_LABEL = 32;

/** A candidate that would show as 0%. */
export const isRemote = ({ confidence }) => confidence < 0.005;

/** Runs an action for each key, unless the user is typing or a dialog is open. */
export function shortcuts(actions) {
  addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const action = actions[event.shiftKey && key === "z" ? "shift+z" : key];
    const isTyping =
      event.target.matches("textarea, select, input:not([type])") && key !== "escape";
    const pressesButton = key === "enter" && event.target.matches("button, a, summary");
    const isBrowsers =
      event.altKey || ((event.ctrlKey || event.metaKey) && !["z", "y"].includes(key));
    if (!action || isTyping || pressesButton || isBrowsers || $("dialog[open]")) return;
    event.preventDefault();
    action();
  });
}

export function pagePad(ruling) {
  const pad = new Pad($("#pad"), ruling);
  const undo = reporting(() => pad.history.undo());
  const useEraser = (isOn) => $("#eraser")?.setAttribute("aria-pressed", (pad.isErasing = isOn));
  $("#clear").addEventListener("click", () => pad.clear());
  $("#undo").addEventListener("click", undo);
  $("#eraser")?.addEventListener("click", () => useEraser(!pad.isErasing));
  pad.history.addEventListener("change", () => ($("#undo").disabled = pad.history.isEmpty));
  pad.addEventListener("change", () => pad.isEmpty && useEraser(false));
  // A touch on the pad leaves the focus in a field, where the shortcuts would be typed.
  pad.addEventListener("press", () => document.activeElement.blur());
  shortcuts({ escape: () => pad.clear(), z: undo, e: () => $("#eraser")?.click() });
  return pad;
}

/** Calls back with any files that are chosen, photographed, dropped or pasted. */
export function onFiles(input, use) {
  const take = (event, files) => {
    if (!files.length) return;
    event.preventDefault();
    use([...files]);
  };
  $(input).addEventListener("change", (event) => {
    take(event, event.target.files);
    event.target.value = ""; // or choosing the same file again would do nothing
  });
  addEventListener("paste", (event) => take(event, event.clipboardData.files));
  addEventListener("drop", (event) => take(event, event.dataTransfer.files));
  addEventListener("dragover", (event) => event.preventDefault());
}

export function takeLabelsFromAddress(field) {
  field.value = new URLSearchParams(location.search).getAll("label").join(" ") || field.value;
}

/** The labels that were typed into a field, or null once it has said what is wrong. */
export function labelsIn(field) {
  // "a, b, c" means three labels, but a comma by itself is one.
  const words = field.value.normalize().split(/\s+/).filter(Boolean);
  const labels = [...new Set(words.map((word) => word.replace(/(?<=.),$/, "")))];
  if (labels.length && labels.every((label) => [...label].length <= LONGEST_LABEL)) return labels;
  tell(`Give labels of 1 to ${LONGEST_LABEL} characters, with spaces between.`, { failure: true });
  return null;
}

/** Shares say only which is nearest, so beside "not sure" they would mislead. */
export function showCandidates(candidates, choose, showsShares = true) {
  const item = (candidate) => {
    const { label, confidence } = candidate;
    const odds = html("small", {}, isRemote(candidate) ? "<1%" : percent(confidence));
    return button([glyph(label), showsShares && odds], () => choose(label), {
      class: showsShares && isRemote(candidate) && "remote",
      title: `Teach it as ${label}`,
      "data-label": label,
    });
  };
  $("#candidates").replaceChildren(...candidates.map((one) => html("li", {}, item(one))));
}

/** Greys out the sets of which the model knows no label. */
export function offerSets({ sets }) {
  for (const choice of $$("#only input")) {
    const wanted = choice.value.split(",").filter(Boolean);
    choice.disabled = !wanted.every((name) => sets.includes(name));
    choice.title = choice.disabled ? "The model that is answering knows none of these." : "";
    if (choice.disabled && choice.checked) $("#only input").checked = true;
  }
}
