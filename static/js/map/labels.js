// Writes labels on the map, each whole and only where it has room.

import { isLong } from "../shared/dom.js";

const SMALLEST_HEADLINE = 12;
const LARGEST_HEADLINE = 30;
const GAP = 3;

export class Labeller {
  #context;
  #bounds;
  #colours;
  #taken = [];

  constructor(context, bounds, colours) {
    [this.#context, this.#bounds, this.#colours] = [context, bounds, colours];
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  }

  /** Keeps a box of [left, top, width, height] free, if it is so far. Returns whether it was. */
  claim([left, top, width, height]) {
    const meets = ([x, y, w, h]) =>
      x < left + width + GAP && left < x + w + GAP && y < top + height + GAP && top < y + h + GAP;
    if (this.#taken.some(meets) || width > this.#bounds[1][0] - this.#bounds[0][0]) return false;
    this.#taken.push([left, top, width, height]);
    return true;
  }

  /** The box of a label about a point, moved into view if it would be cut. */
  boxFor(label, pixels, x, y, padding = 0) {
    // As on the page, a single character has serifs, by which l, I and 1 differ.
    const face = isLong(label) ? "--sans" : "--serif";
    this.#context.font = `600 ${Math.round(pixels)}px ${this.#colours(face)}`;
    const size = [this.#context.measureText(label).width + 2 * padding, pixels + padding];
    const [least, most] = this.#bounds;
    const corner = [x, y].map((at, axis) =>
      Math.max(Math.min(at - size[axis] / 2, most[axis] - size[axis] - 1), least[axis] + 1),
    );
    return [...corner, ...size];
  }

  /** From afar, a region's label stands large over it. */
  headline(label, x, y, span) {
    const pixels = Math.min(0.6 * span, LARGEST_HEADLINE, (3 * span) / [...label].length);
    if (0.6 * span < SMALLEST_HEADLINE) return;
    const box = this.boxFor(label, Math.max(pixels, SMALLEST_HEADLINE), x, y);
    if (this.claim(box)) this.#write(label, box);
  }

  /** From near, it is a tag on a tile's edge, and leaves the neurons to be seen. */
  tag(label, x, y, tile) {
    const box = this.boxFor(label, Math.min(10 + tile / 12, 16), x, y, 3);
    if (!this.claim(box)) return;
    this.#context.fillStyle = this.#colours("--surface");
    this.#context.beginPath();
    this.#context.roundRect(...box, 4);
    this.#context.fill();
    this.#write(label, box);
  }

  #write(label, [left, top, width, height]) {
    this.#context.fillStyle = this.#colours("--text");
    this.#context.fillText(label, left + width / 2, top + height / 2 + 1);
  }
}
