// A reply of /read, with the user's corrections laid over it.

import { call, postWithProgress, withInk } from "../shared/api.js";
import { $, html } from "../shared/dom.js";

/** What parts two words, as a reader of the page expects it. */
const BREAKS = { "\f": "\n\n" };

export class Reading {
  words = [];
  // By a word's file or first stroke, and then by its box, so that they outlive the next reading.
  #corrections = new WeakMap();

  /** `source` or `strokes` is what was read. */
  take({ characters, words, lines }, { source, strokes }) {
    const starts = characters.flatMap(({ before }, index) => (before || !index ? [index] : []));
    this.words = words.map((word, index) => ({
      ...word,
      origin: source ?? strokes[word.strokes[0]],
      page: lines[word.line].page,
      characters: characters.slice(starts[index], starts[index + 1]),
      before: index
        ? (BREAKS[characters[starts[index]].before[0]] ?? characters[starts[index]].before)
        : "",
    }));
  }

  get pages() {
    return [...new Set(this.words.map((word) => word.page))];
  }

  get text() {
    return this.words.map((word) => word.before + this.textOf(word)).join("");
  }

  /** The lines with a word that a person has put right: each one's text, and its strokes' indexes. */
  get correctedLines() {
    const isPutRight = (word) => this.#correctionOf(word)?.teachesHand;
    // A symbol's name, such as "smiley", is not how its ink is spelled.
    const hasName = (word) => word.characters.some(({ label }) => /^[^[]./u.test(label));
    return [...new Set(this.words.filter(isPutRight).map((word) => word.line))]
      .map((line) => this.words.filter((word) => word.line === line))
      .filter((words) => words.every((word) => isPutRight(word) || !hasName(word)))
      .map((words) => ({
        text: words.map((word) => this.textOf(word)).join(" "),
        indexes: [...new Set(words.flatMap((word) => word.strokes))].sort((a, b) => a - b),
      }));
  }

  textOf(word) {
    return this.#correctionOf(word)?.text ?? word.text;
  }

  isDoubtful(word) {
    return word.unsure && !this.#correctionOf(word);
  }

  /** Returns a function that takes the correction back. */
  correct(word, text, teachesHand = true) {
    const earlier = this.#corrections.get(word.origin);
    this.#corrections.set(word.origin, { ...earlier, [keyOf(word)]: { text, teachesHand } });
    return () => this.#corrections.set(word.origin, earlier);
  }

  #correctionOf(word) {
    return this.#corrections.get(word.origin)?.[keyOf(word)];
  }
}

const keyOf = ({ page, box }) => `${page} ${box}`;

/** Reads strokes, or a file with a progress bar in #working. */
export async function readInk(ink, fields, signal) {
  if (!(ink instanceof Blob)) return call("POST", "read", { body: withInk(ink, fields), signal });
  const [caption, bar] = [html("span", {}, "Reading…"), html("progress")];
  const label = html("label", {}, caption, bar);
  const update = ({ read, pages }) => {
    if (read === pages) return;
    caption.textContent = `Reading page ${read + 1} of ${pages}…`;
    bar.value = read / pages;
  };
  $("#working").replaceChildren(label);
  try {
    return await postWithProgress(
      "read",
      withInk(ink, { ...fields, format: "progress" }),
      update,
      signal,
    );
  } finally {
    label.remove();
  }
}
