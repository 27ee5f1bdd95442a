// A drawing pad. The strokes are the data; the canvas is only a view of them.

import { followPointer } from "./pointer.js";

const TAP_PIXELS = 3;

/** Fires "change" whenever its strokes have changed. */
export class Pad extends EventTarget {
  strokes = [];
  /** Called with the context, in the strokes' units, before and after the ink is drawn. */
  under = () => {};
  over = () => {};

  #canvas;
  #penWidth;
  #current = null;
  // The area that is kept in view. It is fixed by the first stroke, so a resize loses no ink.
  #sheet = null;
  #isSpent = false;
  #frame = 0;

  constructor(canvas, penWidth = 7) {
    super();
    this.#canvas = canvas;
    this.#penWidth = penWidth;
    followPointer(canvas, {
      begin: (event) => this.#begin(event),
      extend: (event) => this.#extend(event),
      end: () => this.#end(),
      cancel: () => this.#abandon(),
    });
    new ResizeObserver(() => this.#paint()).observe(canvas);
    // Zooming changes the pixel density, and fires only this.
    addEventListener("resize", () => this.redraw());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
  }

  get isEmpty() {
    return this.strokes.length === 0;
  }

  clear() {
    this.#change([]);
  }

  undo() {
    this.#change(this.#isSpent ? [] : this.strokes.slice(0, -1));
  }

  /** Keeps the ink in view, until the next stroke begins a new drawing. */
  spend() {
    this.#isSpent = true;
  }

  /** Shows ink that came from a picture, with the box [left, top, right, bottom] in view. */
  display(strokes, box) {
    this.strokes = strokes;
    this.#sheet = box;
    this.spend();
    this.redraw();
  }

  /** Where a pointer event happened, in the strokes' units. */
  locate(event) {
    const { scale, left, top } = this.#view();
    const bounds = this.#canvas.getBoundingClientRect();
    // The bounds include any CSS zoom or transform, and the client size does not.
    const x = ((event.clientX - bounds.left) * this.#canvas.clientWidth) / bounds.width;
    const y = ((event.clientY - bounds.top) * this.#canvas.clientHeight) / bounds.height;
    return [(x - left) / scale, (y - top) / scale].map((value) => Math.round(value * 10) / 10);
  }

  redraw() {
    if (!this.#frame) this.#frame = requestAnimationFrame(() => this.#paint());
  }

  #begin(event) {
    if (this.#isSpent) this.clear();
    if (this.isEmpty) this.#sheet = [0, 0, this.#canvas.clientWidth, this.#canvas.clientHeight];
    this.#current = [this.locate(event)];
    this.redraw();
  }

  #extend(event) {
    this.#current.push(this.locate(event));
    this.redraw();
  }

  #end() {
    const stroke = this.#current;
    const [x, y] = stroke[0];
    const reach = TAP_PIXELS / this.#view().scale;
    const isTap = stroke.every((point) => Math.hypot(point[0] - x, point[1] - y) <= reach);
    this.#current = null;
    this.#change([...this.strokes, isTap ? [stroke[0]] : stroke]);
  }

  #abandon() {
    this.#current = null;
    this.redraw();
  }

  #change(strokes) {
    this.strokes = strokes;
    this.#isSpent = false;
    if (this.isEmpty && !this.#current) this.#sheet = null;
    this.redraw();
    this.dispatchEvent(new Event("change"));
  }

  #view() {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const [left, top, right, bottom] = this.#sheet ?? [0, 0, width, height];
    const scale = Math.min(width / (right - left), height / (bottom - top));
    return {
      scale,
      left: (width - scale * (left + right)) / 2,
      top: (height - scale * (top + bottom)) / 2,
    };
  }

  #paint() {
    this.#frame = 0;
    const canvas = this.#canvas;
    const strokes = this.#current ? [...this.strokes, this.#current] : this.strokes;
    canvas.toggleAttribute("data-inked", strokes.length > 0);
    if (!canvas.clientWidth) return;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const { scale, left, top } = this.#view();
    const context = canvas.getContext("2d");
    context.scale(canvas.width / canvas.clientWidth, canvas.height / canvas.clientHeight);
    context.transform(scale, 0, 0, scale, left, top);
    const style = getComputedStyle(canvas);
    const tools = { pixel: 1 / scale, colour: (name) => style.getPropertyValue(name) };
    this.under(context, tools);
    context.lineCap = context.lineJoin = "round";
    context.lineWidth = this.#penWidth * Math.min(1, 1 / scale);
    context.strokeStyle = style.color;
    context.stroke(new Path2D(outline(strokes)));
    this.over(context, tools);
  }
}

/** Strokes as an SVG path. The tiny first move makes a dot visible. */
export function outline(strokes) {
  return strokes.map((stroke) => `M${stroke[0]}h.001L${stroke.join(" ")}`).join("");
}

/** The box around some strokes, with a margin that is a share of its longer side. */
export function boxAround(strokes, margin = 0) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of strokes.flat()) {
    box.splice(
      0,
      4,
      Math.min(box[0], x),
      Math.min(box[1], y),
      Math.max(box[2], x),
      Math.max(box[3], y),
    );
  }
  const room = margin * (Math.max(box[2] - box[0], box[3] - box[1]) || 1);
  return box.map((side, index) => side + (index < 2 ? -room : room));
}
