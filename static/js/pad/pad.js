// A drawing pad. The strokes are the data; the canvas is only a view of them.

import { scratchedBy, touchedBy } from "./erasing.js";
import { History } from "./history.js";
import { followPointer, isEraserEnd } from "./pointer.js";
import { drawGuide, drawRows, guideOn } from "./ruling.js";
import { distance, outline } from "./strokes.js";

const TAP_PIXELS = 3;
const ERASER_PIXELS = 11;
const RULINGS = { guide: drawGuide, rows: drawRows };

/** Fires "press" when the pen lands, "lift" when it leaves, and "change" for new strokes. */
export class Pad extends EventTarget {
  strokes = [];
  history = new History();
  /** "guide" for a character, "rows" for text, in which a word can be scratched out, or null. */
  ruling;
  isErasing = false;
  /** The file whose ink is on show. */
  source = null;
  /** Called with the context, in the strokes' units, after the ink is drawn. */
  over = () => {};

  #canvas;
  #gesture = null;
  // The area that is kept in view. It is fixed by the first stroke, so a resize loses no ink.
  #sheet = null;
  #isSpent = false;
  #frame = 0;

  constructor(canvas, ruling = null) {
    super();
    this.#canvas = canvas;
    this.ruling = ruling;
    followPointer(canvas, {
      begin: (event) => this.#begin(event),
      extend: (event) => this.#extend(event),
      end: () => this.#end(),
      cancel: () => this.#lift(),
    });
    new ResizeObserver(() => this.#paint()).observe(canvas);
    // Zooming changes the pixel density, and fires only this.
    addEventListener("resize", () => this.redraw());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
  }

  get isEmpty() {
    return this.strokes.length === 0 && !this.source;
  }

  get isPressed() {
    return this.#gesture !== null;
  }

  /** The lines that the ink was written on, as the API takes them. */
  get guide() {
    return this.ruling === "guide" && !this.source ? guideOn(this.#area()) : undefined;
  }

  clear() {
    if (!this.isEmpty) this.#change({ strokes: [] });
  }

  remove(some) {
    if (some.length) this.#change({ strokes: this.#without(some) });
  }

  /** Keeps the ink in view, until the next stroke begins a new drawing. */
  spend() {
    this.#isSpent = true;
  }

  /** Puts strokes on the pad, in its pixels, in place of any ink. */
  write(strokes) {
    const sheet = [0, 0, this.#canvas.clientWidth, this.#canvas.clientHeight];
    this.#change({ strokes, sheet, isSpent: true });
  }

  /** Puts a file on the pad, in place of any ink. `show` then says what to see of it. */
  open(source) {
    this.#change({ strokes: [], source, isSpent: true });
  }

  /** Shows a file's ink, with the box [left, top, right, bottom] in view. */
  show(strokes, box) {
    [this.strokes, this.#sheet] = [strokes, box];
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
    const erases = this.isErasing || isEraserEnd(event);
    if (this.source && erases) this.clear();
    if (this.#isSpent && !erases) this.clear();
    this.#sheet = this.#area();
    this.#gesture = { path: [], erased: erases ? [] : null };
    this.dispatchEvent(new Event("press"));
    this.#extend(event);
  }

  #extend(event) {
    const { path, erased } = this.#gesture;
    path.push(this.locate(event));
    const reach = ERASER_PIXELS / this.#view().scale;
    erased?.push(...touchedBy(path.slice(-2), this.#without(erased), reach));
    this.redraw();
  }

  #end() {
    const { path, erased } = this.#gesture;
    // With no other ink to show how small it is, a dot's wobble would be read as a letter.
    const reach = ((this.strokes.length ? 1 : 2) * TAP_PIXELS) / this.#view().scale;
    const isTap = path.every((point) => distance(point, path[0]) <= reach);
    const gone =
      erased ?? (this.ruling === "rows" && !isTap ? scratchedBy(path, this.strokes) : []);
    this.#gesture = null;
    if (erased || gone.length) this.remove(gone);
    else this.#change({ strokes: [...this.strokes, isTap ? [path[0]] : path] });
    this.#lift();
  }

  #lift() {
    this.#gesture = null;
    if (this.isEmpty) this.#sheet = null;
    this.redraw();
    this.dispatchEvent(new Event("lift"));
  }

  #without(some) {
    return this.strokes.filter((stroke) => !some.includes(stroke));
  }

  #change(state) {
    const { strokes, source } = this;
    const before = { strokes, source, sheet: this.#sheet, isSpent: this.#isSpent };
    this.history.add(
      () => this.#take(before),
      () => this.#take({ sheet: before.sheet, ...state }),
    );
    this.#take(state);
  }

  #take({ strokes, source = null, sheet = this.#sheet, isSpent = false }) {
    Object.assign(this, { strokes, source });
    this.#isSpent = isSpent;
    this.#sheet = this.isEmpty && !this.#gesture ? null : sheet;
    this.redraw();
    this.dispatchEvent(new Event("change"));
  }

  #area() {
    return this.#sheet ?? [0, 0, this.#canvas.clientWidth, this.#canvas.clientHeight];
  }

  #view() {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const [left, top, right, bottom] = this.#area();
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
    canvas.toggleAttribute("data-inked", !this.isEmpty || this.isPressed);
    if (!canvas.clientWidth) return;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const { scale, left, top } = this.#view();
    const context = canvas.getContext("2d");
    context.scale(canvas.width / canvas.clientWidth, canvas.height / canvas.clientHeight);
    context.transform(scale, 0, 0, scale, left, top);
    const style = getComputedStyle(canvas);
    const colour = (name) => style.getPropertyValue(name);
    const tools = { pixel: 1 / scale, ink: style.color, colour };
    if (!this.source) RULINGS[this.ruling]?.(context, tools, this.#area());
    this.#paintInk(context, tools);
    this.over(context, tools);
  }

  #paintInk(context, { pixel, ink }) {
    const { path, erased } = this.#gesture ?? {};
    const strokes = erased ? this.#without(erased) : path ? [...this.strokes, path] : this.strokes;
    const width = this.ruling === "rows" ? 3.5 : Math.min(7, this.#canvas.clientHeight / 45);
    context.lineCap = context.lineJoin = "round";
    context.lineWidth = width * (this.source ? pixel : Math.min(1, pixel));
    context.strokeStyle = ink;
    context.stroke(new Path2D(outline(strokes)));
    if (!erased) return;
    context.lineWidth = pixel;
    context.beginPath();
    context.arc(...path.at(-1), ERASER_PIXELS * pixel, 0, 2 * Math.PI);
    context.stroke();
  }
}
