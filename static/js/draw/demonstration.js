// Until the pad is touched, a letter draws itself and is read, a step at a time.

import { call } from "../shared/api.js";
import { $, svg } from "../shared/dom.js";
import { examples, placed } from "../shared/examples.js";
import { guideOn } from "../pad/ruling.js";
import { outline } from "../pad/strokes.js";

const MILLISECONDS = { perPixel: 3, perStep: 650, toLook: 5000 };

const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

export async function exampleLetter(number) {
  const { letters } = await examples();
  const { baseline, height } = guideOn([0, 0, $("#pad").clientWidth, $("#pad").clientHeight]);
  return placed(letters[number % letters.length], $("#pad"), height, baseline);
}

export class Demonstration {
  #show;
  #isOver = false;

  /** `show` gets the strokes, the real answer to them, and how many of its steps to show. */
  constructor(show) {
    this.#show = show;
  }

  async play() {
    const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const { letters } = await examples();
    const ask = (strokes) => {
      const body = { strokes, only: "upper", explain: true };
      return call("POST", "recognize", { body, query: { example: true } });
    };
    const answers = await Promise.all(letters.map(ask));
    for (let turn = 0; !this.#isOver; turn = (turn + 1) % letters.length) {
      const show = (steps) => this.#isOver || this.#show(letters[turn], answers[turn], steps);
      if (isStill) return show(Infinity);
      show(0);
      await this.#draw(await exampleLetter(turn));
      for (const steps of [1, 2, 3, Infinity]) {
        show(steps);
        await pause(steps > 3 ? MILLISECONDS.toLook : MILLISECONDS.perStep);
      }
    }
    return undefined;
  }

  /** Returns whether it was still on. */
  end() {
    const wasOn = !this.#isOver;
    this.#isOver = true;
    $("#demonstration").replaceChildren();
    return wasOn;
  }

  async #draw(strokes) {
    $("#demonstration").replaceChildren();
    for (const stroke of strokes) {
      if (this.#isOver) return;
      const path = svg("path", { d: outline([stroke]), pathLength: 1 });
      $("#demonstration").append(path);
      const duration = MILLISECONDS.perPixel * path.getTotalLength();
      path.animate({ strokeDashoffset: [1, 0] }, { duration, easing: "ease-in-out" });
      await pause(duration);
    }
  }
}
