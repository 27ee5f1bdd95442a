// A confirmed line teaches the hand. Proofreading goes on whether or not that works.

import { ApiError, patch, post, remove } from "../shared/api.js";
import { $ } from "../shared/dom.js";
import { reporting } from "../shared/feedback.js";
import { rememberChoice } from "../shared/memory.js";

export class Lessons {
  #stack;
  #refresh;
  // One at a time, so that a line which is confirmed twice is taught once.
  #queue = Promise.resolve();

  constructor(stack, handPanel) {
    this.#stack = stack;
    this.#refresh = reporting(() => handPanel.refresh());
    rememberChoice($("#learn-hand"));
  }

  teach(pageId, { id, text, ink }) {
    // The example is not in the user's hand.
    if (!$("#learn-hand").checked || !ink || this.#stack.find(pageId).isExample) return;
    this.#inTurn(async () => {
      const lineOf = (page) => page?.lines.find((line) => line.id === id);
      const { lesson } = lineOf(this.#stack.find(pageId)) ?? {};
      if (lesson?.text === text) return;
      // It may have been deleted elsewhere since.
      const corrected = lesson && (await patch(`lines/${lesson.id}`, { text }).catch(() => null));
      const taught = corrected ?? (await post("lines", { text, ...ink }));
      const kept = { lesson: { id: taught.id, text } };
      this.#stack.update(pageId, (page) => Object.assign(lineOf(page) ?? {}, kept));
    });
  }

  /** For a line that has been removed. */
  forget(line) {
    this.#inTurn(() => line.lesson && remove(`lines/${line.lesson.id}`));
  }

  #inTurn(action) {
    this.#queue = this.#queue.then(action).then(
      () => {
        $("#untaught").textContent = "";
        this.#refresh();
      },
      (error) => {
        if (!(error instanceof ApiError)) throw error;
        $("#untaught").textContent =
          `Your text is kept, but the line was not taught: ${error.message}`;
      },
    );
  }
}
