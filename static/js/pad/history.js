// What Undo takes back: ink, text and lessons alike, newest first.

const MOST_STEPS = 500;

/** Fires "change" whenever there is more or less to undo. */
export class History extends EventTarget {
  #steps = [];

  get isEmpty() {
    return this.#steps.length === 0;
  }

  /** The kind that the newest step was given, by which a run of typing stays one step. */
  get newestKind() {
    return this.#steps.at(-1)?.kind;
  }

  /** Returns a function that takes this step back out of turn, unless Undo already has. */
  add(takeBack, kind) {
    const step = { takeBack, kind };
    this.#keep([...this.#steps.slice(1 - MOST_STEPS), step]);
    return () => this.#takeBack(step);
  }

  /** Makes one step of all that the action adds. */
  asOneStep(action) {
    const earlier = this.#steps;
    this.#steps = [];
    action();
    const added = this.#steps.reverse();
    this.#keep(earlier);
    if (added.length) this.add(() => added.forEach((step) => step.takeBack()));
  }

  undo() {
    return this.#takeBack(this.#steps.at(-1));
  }

  forget() {
    this.#keep([]);
  }

  #takeBack(step) {
    if (!this.#steps.includes(step)) return undefined;
    this.#keep(this.#steps.filter((other) => other !== step));
    return step.takeBack();
  }

  #keep(steps) {
    this.#steps = steps;
    this.dispatchEvent(new Event("change"));
  }
}
