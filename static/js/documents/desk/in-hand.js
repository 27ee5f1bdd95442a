// The line in hand: shown large, with its text right under it, and a word's other readings.

import { $, button, fadeWhereItGoesOn, html, svg } from "../../shared/dom.js";
import { padded, sizeOf, turned } from "./boxes.js";
import { LEFT_OUT, readingsOf, tokensOf } from "./lines.js";
import { frame, rectangle } from "./pictures.js";

const MARGIN = 0.18; // in heights of the line

/** Fires "edit" with the new text in its detail, and "recover" with something that was left out. */
export class InHand extends EventTarget {
  field = $("#line-text");
  #picture = $("#line-picture svg");
  #turning = svg("g");
  #mark = svg("g");
  #line = null;
  #look = null;
  #leftOut = [];
  #offered = "";

  constructor() {
    super();
    this.#picture.append(this.#turning);
    for (const row of ["#line-picture", "#alternatives"]) fadeWhereItGoesOn($(row));
    this.field.addEventListener("input", () => this.#edited());
    for (const name of ["keyup", "pointerup", "select"])
      this.field.addEventListener(name, () => this.#showWord());
  }

  show(line, look, leftOut) {
    const isOther = line?.id !== this.#line?.id;
    [this.#line, this.#leftOut] = [line, leftOut];
    $("#in-hand").disabled = !line;
    $("#in-hand").dataset.state = line?.confirmed ? "confirmed" : "open";
    if (this.field.value !== (line?.text ?? "")) this.field.value = line?.text ?? "";
    if (look !== this.#look || isOther)
      this.#turning.replaceChildren(...(line && look ? [look.element(), this.#mark] : []));
    this.#look = look;
    if (line) {
      const box = padded(line.box, MARGIN * sizeOf(turned(line.box, line.turns))[1] || 1);
      const [width, height] = sizeOf(turned(box, line.turns));
      frame(this.#picture, box, line.turns);
      this.#picture.style.setProperty("--flatness", width / height);
    }
    if (isOther) this.field.setSelectionRange(0, 0);
    this.#showWord();
  }

  select(token) {
    this.field.focus({ preventScroll: true });
    this.pointAt(token);
  }

  /** Without taking the focus. */
  pointAt({ start, end }) {
    this.field.setSelectionRange(start, end);
    this.#showWord();
  }

  /** Puts the next of its readings in the place of the word at the caret. */
  tryAnother(step) {
    const token = this.#token;
    const readings = token?.word ? readingsOf(token.word) : [];
    if (readings.length > 1)
      this.#replace(token, readings.at((readings.indexOf(token.text) + step) % readings.length));
  }

  get #token() {
    const caret = this.field.selectionStart;
    return (
      this.#line && tokensOf(this.#line).find(({ start, end }) => start <= caret && caret <= end)
    );
  }

  #edited() {
    const { value, selectionStart } = this.field;
    const text = value.replace(/[\p{Cc}\u2028\u2029]/gu, " ");
    if (text !== value) {
      this.field.value = text;
      this.field.setSelectionRange(selectionStart, selectionStart);
    }
    this.dispatchEvent(new CustomEvent("edit", { detail: text }));
  }

  #replace({ start, end }, text) {
    this.select({ start, end });
    // Only this way can the field's own undo take it back.
    document.execCommand("insertText", false, text);
    this.select({ start, end: start + text.length });
  }

  #showWord() {
    const token = this.#token;
    const offered = JSON.stringify([this.#line?.id, token, this.#leftOut]);
    if (offered === this.#offered) return;
    this.#offered = offered;
    const others = token?.word ? readingsOf(token.word).filter((text) => text !== token.text) : [];
    const recover = (detail) => this.dispatchEvent(new CustomEvent("recover", { detail }));
    const named = (text) => [
      token.isChanged && text === token.word.was && html("small", {}, "was:"),
      html("bdi", {}, text),
    ];
    const offers = [
      ...others.map((text) => button(named(text), () => this.#replace(token, text))),
      ...this.#leftOut.map((one) => button(`Read the ${LEFT_OUT[one.kind]}`, () => recover(one))),
    ];
    $("#alternatives").replaceChildren(...offers.map((offer) => html("li", {}, offer)));
    const kind = token?.isDoubtful ? "doubtful" : "in-hand";
    this.#mark.replaceChildren(
      ...(token?.word ? [rectangle(token.word.box, { class: kind })] : []),
    );
    if (!token?.word) return;
    // On a phone the line is wider than the screen, and follows the caret.
    const [word, strip] = [this.#mark, $("#line-picture")].map((one) =>
      one.getBoundingClientRect(),
    );
    $("#line-picture").scrollLeft += (word.left + word.right - strip.left - strip.right) / 2;
  }
}
