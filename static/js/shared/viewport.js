// Which part of a map or a page is in view, and the ways to change it: drag, pinch, wheel and keys.

const MOST_PIXELS_PER_TILE = 150;
const TAP_PIXELS = 6;

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** Fires "change", and "tap" with the place in its detail. Its units are tiles. */
export class Viewport extends EventTarget {
  #element;
  #size = [1, 1];
  #zoom = 1;
  #middle = [0.5, 0.5];
  #pointers = new Map();
  #travel = 0;

  constructor(element) {
    super();
    this.#element = element;
    element.addEventListener("pointerdown", (event) => this.#press(event));
    element.addEventListener("pointermove", (event) => this.#drag(event));
    element.addEventListener("pointerup", (event) => this.#release(event, true));
    element.addEventListener("pointercancel", (event) => this.#release(event, false));
    element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    // One finger scrolls the page past a whole map. Two belong to the map.
    const keepPinch = (event) => event.touches.length > 1 && event.preventDefault();
    element.addEventListener("touchmove", keepPinch, { passive: false });
    new ResizeObserver(() => this.#settle()).observe(element);
  }

  /** The pixels that a tile spans. */
  get tile() {
    return this.#zoom * this.#fittingTile;
  }

  get isWhole() {
    return this.#zoom === 1;
  }

  /** The part of the element that the content covers: its top left and bottom right pixels. */
  get bounds() {
    const within = (point) => point.map((at, axis) => clamp(at, 0, this.#room[axis]));
    return [[0, 0], this.#size].map((corner) => within(this.toPixels(corner)));
  }

  toPixels(point) {
    return point.map((at, axis) => (at - this.#middle[axis]) * this.tile + this.#room[axis] / 2);
  }

  toTiles(point) {
    return point.map((at, axis) => (at - this.#room[axis] / 2) / this.tile + this.#middle[axis]);
  }

  resize(columns, rows) {
    this.#size = [columns, rows];
    this.#settle();
  }

  /** About a pixel, which stays where it is. */
  zoomBy(factor, about = this.#room.map((side) => side / 2)) {
    const before = this.toTiles(about);
    const most = Math.max(MOST_PIXELS_PER_TILE / this.#fittingTile, 2);
    this.#zoom = clamp(this.#zoom * factor, 1, most);
    this.panBy(this.toPixels(before).map((at, axis) => about[axis] - at));
  }

  panBy(pixels) {
    this.#middle = this.#middle.map((at, axis) => at - pixels[axis] / this.tile);
    this.#settle();
  }

  centreOn(point, leastTile = 0) {
    this.zoomBy(Math.max(leastTile / this.tile, 1));
    this.#middle = point;
    this.#settle();
  }

  get #room() {
    return [this.#element.clientWidth, this.#element.clientHeight];
  }

  get #fittingTile() {
    return Math.min(...this.#room.map((side, axis) => side / this.#size[axis])) || 1;
  }

  #settle() {
    this.#middle = this.#middle.map((at, axis) => {
      const half = Math.min(this.#room[axis] / this.tile, this.#size[axis]) / 2;
      return clamp(at, half, this.#size[axis] - half);
    });
    this.#element.style.touchAction = this.isWhole ? "pan-y" : "none";
    this.dispatchEvent(new Event("change"));
  }

  #pixelOf(event) {
    const { left, top } = this.#element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  #press(event) {
    if (event.button) return;
    this.#travel = this.#pointers.size ? Infinity : 0;
    this.#pointers.set(event.pointerId, this.#pixelOf(event));
    this.#element.setPointerCapture(event.pointerId);
  }

  #drag(event) {
    const [from, to] = [this.#pointers.get(event.pointerId), this.#pixelOf(event)];
    if (!from) return;
    const other = [...this.#pointers.values()].find((point) => point !== from);
    const gap = (one, two) => Math.hypot(one[0] - two[0], one[1] - two[1]);
    this.#pointers.set(event.pointerId, to);
    this.#travel += gap(from, to);
    if (other) this.zoomBy(gap(to, other) / (gap(from, other) || 1), other);
    else this.panBy(to.map((at, axis) => at - from[axis]));
  }

  #release(event, mayTap) {
    if (!this.#pointers.delete(event.pointerId) || !mayTap || this.#travel > TAP_PIXELS) return;
    const detail = this.toTiles(this.#pixelOf(event));
    this.dispatchEvent(new CustomEvent("tap", { detail }));
  }

  #wheel(event) {
    if (this.isWhole && event.deltaY >= 0 && !event.ctrlKey) return; // the page scrolls on
    event.preventDefault();
    // A trackpad's pinch comes as a wheel with Ctrl and small steps.
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 4 : 1);
    this.zoomBy(Math.exp(-clamp(pixels, -150, 150) / 350), this.#pixelOf(event));
  }
}
