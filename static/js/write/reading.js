// A reply of /read, with the user's corrections laid over it.

export class Reading {
  words = [];
  // By a word's first stroke, and then by its box, so that they outlive the next reading.
  #corrections = new WeakMap();

  take({ characters, words }, strokes) {
    const starts = characters.flatMap(({ before }, index) => (before || !index ? [index] : []));
    this.words = words.map((word, index) => ({
      ...word,
      origin: strokes[word.strokes[0]],
      ink: word.strokes.map((number) => strokes[number]),
      characters: characters.slice(starts[index], starts[index + 1]),
      before: index ? characters[starts[index]].before : "",
    }));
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
    this.#corrections.set(word.origin, { ...earlier, [word.box]: { text, teachesHand } });
    return () => this.#corrections.set(word.origin, earlier);
  }

  #correctionOf(word) {
    return this.#corrections.get(word.origin)?.[word.box];
  }
}
