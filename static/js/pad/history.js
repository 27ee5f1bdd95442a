// What Undo takes back: ink, text and lessons alike, newest first.

const MOST_STEPS = 500;

/** Fires "change" whenever there is more or less to undo or redo. */
export class History extends EventTarget {
  #steps = [];
  #undone = [];

  get isEmpty() {
    return this.#steps.length === 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /** Whether the newest step is taken back by this function, so that typing can add to it. */
  endsWith(takeBack) {
    return this.#steps.at(-1)?.takeBack === takeBack && !this.canRedo;
  }

  /** Returns a function that takes this step back out of turn, unless Undo already has. */
  add(takeBack, redo) {
    const step = { takeBack, redo };
    this.#keep([...this.#steps.slice(1 - MOST_STEPS), step], []);
    return () => this.#takeBack(step);
  }

  /** Makes one step of all that the action adds. */
  asOneStep(action) {
    const earlier = this.#steps;
    this.#steps = [];
    action();
    const added = this.#steps;
    this.#keep(earlier);
    if (!added.length) return;
    this.add(
      () => added.toReversed().forEach((step) => step.takeBack()),
      () => added.forEach((step) => step.redo()),
    );
  }

  undo() {
    return this.#takeBack(this.#steps.at(-1));
  }

  redo() {
    const step = this.#undone.at(-1);
    if (step) this.#keep([...this.#steps, step], this.#undone.slice(0, -1));
    return step?.redo();
  }

  forget() {
    this.#keep([], []);
  }

  #takeBack(step) {
    if (!this.#steps.includes(step)) return undefined;
    const others = this.#steps.filter((other) => other !== step);
    this.#keep(others, step.redo ? [...this.#undone, step] : []);
    return step.takeBack();
  }

  #keep(steps, undone = this.#undone) {
    [this.#steps, this.#undone] = [steps, undone];
    this.dispatchEvent(new Event("change"));
  }
}
