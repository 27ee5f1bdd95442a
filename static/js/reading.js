// A reply of /read, with the user's corrections laid over it.

/** What parts two words, as a reader of the page expects it. */
const BREAKS = { "\f": "\n\n" };

export class Reading {
  words = [];
  // By a word's page and box, so that they outlive the next reading of the same ink.
  #corrections = new Map();

  take({ characters, words, lines }) {
    const starts = characters.flatMap(({ before }, index) => (before || !index ? [index] : []));
    this.words = words.map((word, index) => ({
      ...word,
      page: lines[word.line].page,
      characters: characters.slice(starts[index], starts[index + 1]),
      before: index
        ? (BREAKS[characters[starts[index]].before[0]] ?? characters[starts[index]].before)
        : "",
    }));
  }

  clear() {
    this.words = [];
    this.#corrections.clear();
  }

  get pages() {
    return [...new Set(this.words.map((word) => word.page))];
  }

  textOf(word) {
    return this.#corrections.get(keyOf(word)) ?? word.text;
  }

  isDoubtful(word) {
    return word.unsure && !this.#corrections.has(keyOf(word));
  }

  /** Returns a function that takes the correction back. */
  correct(word, text) {
    const earlier = this.#corrections.get(keyOf(word));
    this.#corrections.set(keyOf(word), text);
    return () =>
      earlier ? this.#corrections.set(keyOf(word), earlier) : this.#corrections.delete(keyOf(word));
  }
}

const keyOf = ({ page, box }) => `${page} ${box}`;
