// The real page, with its lines marked. It can be zoomed, and a box can be dragged on it.

import { $, svg } from "../../shared/dom.js";
import { tell } from "../../shared/feedback.js";
import { Viewport } from "../../shared/viewport.js";
import { between, distanceTo, middleOf, padded, sizeOf, turned } from "./boxes.js";
import { boxesOf, stillLeftOut, tokensOf } from "./lines.js";
import { rectangle, viewBoxOf } from "./pictures.js";

// The viewport counts in tiles, which here only bound the zoom.
const TILES = 30;
const SMALLEST_BOX_PIXELS = 8;
const MARGIN = 0.015; // of the page's longer side
const ZOOM_STEP = 1.5;

/** Fires "choose" with a line, and "box" with a box that is to be read, in its detail. */
export class Sheet extends EventTarget {
  #element = $("#sheet");
  #picture = $("#sheet svg");
  #viewport = new Viewport(this.#element);
  #turning = svg("g");
  #marks = svg("g", { class: "marks" });
  #page = null;
  #look = null;
  /** The page's box as it is shown, and the size of a tile in that. */
  #shown = [0, 0, 1, 1];
  #tile = 1;

  constructor() {
    super();
    this.#picture.append(this.#turning);
    this.#viewport.addEventListener("change", () => this.#frame());
    this.#viewport.addEventListener("tap", ({ detail }) => this.#tap(this.#fromTiles(detail)));
    this.#element.parentElement.addEventListener(
      "pointerdown",
      (event) => this.#press(event),
      true,
    );
    $("#zoom-in").addEventListener("click", () => this.#viewport.zoomBy(ZOOM_STEP));
    $("#zoom-out").addEventListener("click", () => this.#viewport.zoomBy(1 / ZOOM_STEP));
    $("#add-line").addEventListener("click", () => this.#offerBox(!this.#isOffering));
  }

  /** `found` has the boxes of a search's hits. */
  show(page, look, inHand, found) {
    if (page.id !== this.#page?.id) this.#viewport.zoomBy(0);
    if (look !== this.#look)
      this.#turning.replaceChildren(
        rectangle(page.box, { class: "leaf" }),
        look.element(),
        this.#marks,
      );
    [this.#page, this.#look] = [page, look];
    const side = Math.max(...sizeOf(page.box)) || 1;
    this.#shown = padded(turned(page.box, page.turns), MARGIN * side);
    this.#tile = side / TILES;
    this.#turning.setAttribute("transform", `rotate(${90 * page.turns})`);
    this.#viewport.resize(...sizeOf(this.#shown).map((length) => length / this.#tile));
    const mark = (box, kind) => rectangle(padded(box, side / 300), { class: kind, rx: side / 300 });
    this.#marks.replaceChildren(
      ...stillLeftOut(this.#page).map(({ box }) => mark(box, "left-out")),
      ...page.lines
        .flatMap(tokensOf)
        .filter((token) => token.isDoubtful)
        .map((token) => mark(token.word.box, "doubtful")),
      ...found.map((box) => mark(box, "found")),
      ...(inHand ? [mark(inHand.box, "in-hand")] : []),
    );
  }

  /** Brings a line into view, if the page is zoomed. */
  follow(line) {
    const middle = middleOf(turned(line.box, this.#page.turns));
    this.#viewport.centreOn(middle.map((at, axis) => (at - this.#shown[axis]) / this.#tile));
  }

  /** Has what was left out read after all. */
  recover({ box }) {
    this.#tell("box", padded(box, this.#tile / 5));
  }

  get #isOffering() {
    return $("#add-line").getAttribute("aria-pressed") === "true";
  }

  #offerBox(isOn) {
    $("#add-line").setAttribute("aria-pressed", isOn);
    this.#element.classList.toggle("boxing", isOn);
    if (isOn) tell("Drag a box round the line.");
  }

  #frame() {
    const corners = [
      [0, 0],
      [this.#element.clientWidth, this.#element.clientHeight],
    ];
    const box = corners.flatMap((corner) => this.#asShown(this.#viewport.toTiles(corner)));
    this.#picture.setAttribute("viewBox", viewBoxOf(box));
  }

  #asShown(tiles) {
    return tiles.map((at, axis) => this.#shown[axis] + at * this.#tile);
  }

  #fromTiles(tiles) {
    const point = this.#asShown(tiles);
    return turned([...point, ...point], 4 - this.#page.turns).slice(0, 2);
  }

  #tap(point) {
    const distance = (line) => Math.min(...boxesOf(line).map((box) => distanceTo(box, point)));
    const area = ({ box }) => sizeOf(box)[0] * sizeOf(box)[1];
    const [line] = this.#page.lines.toSorted((one, other) => distance(one) - distance(other));
    const [leftOut] = stillLeftOut(this.#page)
      .filter(({ box }) => distanceTo(box, point) < this.#tile / 5)
      .sort((one, other) => area(one) - area(other));
    if (leftOut && !(line && distance(line) === 0)) this.recover(leftOut);
    else if (line) this.#tell("choose", line);
  }

  /** A mouse has nothing else to drag while the page is whole. A finger must ask first. */
  #press(press) {
    const isFree = press.pointerType === "mouse" && this.#viewport.isWhole;
    if (!this.#element.contains(press.target) || press.button || !(isFree || this.#isOffering))
      return;
    press.stopPropagation();
    const { left, top } = this.#element.getBoundingClientRect();
    const onPage = ({ clientX, clientY }) =>
      this.#fromTiles(this.#viewport.toTiles([clientX - left, clientY - top]));
    const boxTo = (event) => between(onPage(press), onPage(event));
    const band = svg("g");
    const dragging = new AbortController();
    const on = (name, act) => addEventListener(name, act, { signal: dragging.signal });
    const end = () => {
      dragging.abort();
      band.remove();
    };
    this.#turning.append(band);
    on("pointermove", (event) => band.replaceChildren(rectangle(boxTo(event), { class: "band" })));
    on("pointercancel", end);
    on("pointerup", (event) => {
      end();
      const moved = [event.clientX - press.clientX, event.clientY - press.clientY].map(Math.abs);
      if (Math.min(...moved) < SMALLEST_BOX_PIXELS) return this.#tap(onPage(press));
      this.#offerBox(false);
      return this.#tell("box", boxTo(event));
    });
  }

  #tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }
}
