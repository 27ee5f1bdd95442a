// The text gathered on the Write page. It is remembered, and every change to it can be undone.

import { tell } from "../shared/feedback.js";
import { onRemembered, recall, remember } from "../shared/memory.js";
import { lastLength } from "../embed/typing.js";

export class Gathered {
  #field;
  #history;
  #value;

  constructor(field, history) {
    [this.#field, this.#history] = [field, history];
    const take = (text) => (this.#field.value = this.#value = text ?? "");
    take(recall("text"));
    onRemembered("text", take);
    field.addEventListener("input", () => this.#changed("typing"));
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

  #changed(kind) {
    const before = this.#value;
    if (!kind || kind !== this.#history.newestKind) {
      const takeBack = () => {
        this.#field.value = before;
        this.#keep();
      };
      this.#history.add(takeBack, kind);
    }
    this.#keep();
  }

  #keep() {
    this.#value = this.text;
    if (!remember("text", this.text))
      tell("This browser cannot keep the text. Copy it before you leave.", { failure: true });
  }
}
