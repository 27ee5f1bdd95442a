// The text gathered on the Write page. It is remembered, and every change to it can be undone.

import { difference } from "../shared/edits.js";
import { tell } from "../shared/feedback.js";
import { onRemembered, recall, remember } from "../shared/memory.js";
import { lastLength } from "../embed/typing.js";

// Typing that pauses for longer, or begins a new word, is a new step for Undo.
const PAUSE_MILLISECONDS = 1500;

export class Gathered {
  #field;
  #history;
  #value;
  /** This tab's edits, each with the place where it now stands. */
  #edits = [];

  constructor(field, history) {
    [this.#field, this.#history] = [field, history];
    field.value = this.#value = recall("text") ?? "";
    onRemembered("text", (text) => this.#takeFromOtherTab(text ?? ""));
    field.addEventListener("input", () => this.#changed({ isTyped: true }));
  }

  get text() {
    return this.#field.value;
  }

  /** At the end, and parted from what is there by a space. */
  add(words) {
    const space = /\S$/.test(this.text) && !/^[.,;:!?]+(\s|$)/.test(words) ? " " : "";
    this.#replace(space + words, this.text.length, this.text.length);
  }

  type(text) {
    this.#replace(text, ...this.#selection());
  }

  backspace() {
    const [start, end] = this.#selection();
    if (end) this.#replace("", start - (start === end) * lastLength(this.text.slice(0, end)), end);
  }

  /** A caret that cannot be seen doesn't count. */
  #selection() {
    const { selectionStart, selectionEnd } = this.#field;
    const end = this.text.length;
    return this.#field.matches(":focus") ? [selectionStart, selectionEnd] : [end, end];
  }

  #replace(text, start, end) {
    this.#field.setRangeText(text, start, end, "end");
    if (this.#field.selectionEnd === this.text.length)
      this.#field.scrollTop = this.#field.scrollHeight;
    this.#changed();
  }

  #changed({ isTyped = false } = {}) {
    const change = difference(this.#value, this.text, this.#field.selectionEnd);
    const [last, now] = [this.#edits.at(-1), performance.now()];
    const goesOn =
      isTyped &&
      now - last?.typedAt < PAUSE_MILLISECONDS &&
      this.#history.endsWith(last.takeBack) &&
      !change.removed &&
      change.start === last.start + last.inserted.length &&
      !/\s$/.test(last.inserted);
    if (goesOn) Object.assign(last, { inserted: last.inserted + change.inserted, typedAt: now });
    else {
      const edit = { ...change, typedAt: isTyped ? now : -Infinity };
      edit.takeBack = () => this.#swap(edit, true);
      this.#edits = [...this.#edits.filter((one) => !one.isUndone), edit];
      this.#history.add(edit.takeBack, () => this.#swap(edit, false));
    }
    this.#keep();
  }

  /** What another tab has changed since is left as it is. */
  #swap(edit, isUndone) {
    const { start, inserted, removed } = Object.assign(edit, { isUndone });
    const [old, text] = isUndone ? [inserted, removed] : [removed, inserted];
    if (this.text.slice(start, start + old.length) !== old)
      return tell("That text has been changed in another tab, so it is left as it is.");
    this.#field.setRangeText(text, start, start + old.length, "end");
    return this.#keep();
  }

  #takeFromOtherTab(text) {
    const { start, removed, inserted } = difference(this.#value, text);
    // An edit's place counts in the text as it was then, so the change is traced back to there.
    let place = start;
    for (const edit of this.#edits.filter((one) => !one.isUndone).toReversed()) {
      const isBefore =
        place + removed.length <= edit.start && !(place === edit.start && !edit.inserted);
      if (isBefore) edit.start += inserted.length - removed.length;
      else place = Math.max(place - edit.inserted.length + edit.removed.length, edit.start);
    }
    for (const edit of this.#edits.filter((one) => one.isUndone && start < one.start))
      edit.start += inserted.length - removed.length;
    this.#field.value = this.#value = text;
  }

  #keep() {
    this.#value = this.text;
    if (!remember("text", this.text))
      tell("This browser cannot keep the text. Copy it before you leave.", { failure: true });
  }
}
