// The map on a page: zoomed, panned and chosen from, with the last drawing's winners marked.

import { get, newestOnly } from "../shared/api.js";
import { $, glyph, html } from "../shared/dom.js";
import { reporting } from "../shared/feedback.js";
import { Labeller } from "./labels.js";
import { legend } from "./legend.js";
import { neuronDetails } from "./neuron.js";
import { DARK, Painter } from "./painter.js";
import { Viewport } from "../shared/viewport.js";

const ZOOM_STEP = 1.6;
const CLOSE_TILE = 46;
const CAPTION_PIXELS = 13;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class MapView {
  #canvas = $("#map canvas");
  #viewport = new Viewport($("#map"));
  #newestAtlas = newestOnly();
  #newestNeuron = newestOnly();
  #model = null;
  #atlas = null;
  #painter = null;
  #colouring = { view: "patterns" };
  /** [{neuron, label}], the winner first. */
  #winners = [];
  #chosen = null;
  #frame = 0;

  constructor() {
    const viewport = this.#viewport;
    viewport.addEventListener("change", () => this.#redraw());
    viewport.addEventListener("tap", ({ detail }) => this.#choose(...detail.map(Math.floor)));
    $("#map").addEventListener("keydown", (event) => this.#onKey(event));
    $("#zoom-in").addEventListener("click", () => viewport.zoomBy(ZOOM_STEP));
    $("#zoom-out").addEventListener("click", () => viewport.zoomBy(1 / ZOOM_STEP));
    $("#zoom-whole").addEventListener("click", () => viewport.zoomBy(0));
    $("#find-winner").addEventListener("click", () => this.#findNext());
    DARK.addEventListener("change", () => this.#atlas && this.#repaint());
  }

  /** Shows the model that the workspace describes. Only what has changed is fetched. */
  async show(model) {
    $("#explorer").hidden = !model.map?.neurons;
    const kept = model.map && this.#atlas?.edition === model.map.edition ? this.#atlas : null;
    const first = kept ? model.map.neurons - model.map.lessons : 0;
    const part = await this.#newestAtlas(model.map?.neurons && get("map/atlas", { first }));
    if (!part) return;
    // The model may have changed between the two requests.
    if (kept && part.edition !== kept.edition) {
      this.#atlas = null;
      return this.show(model);
    }
    const paths = part.portraits.map((path) => new Path2D(path));
    const neurons = part.neurons.map((neuron) => ({ ...neuron, path: paths[neuron.portrait] }));
    this.#model = model;
    this.#atlas = {
      ...part,
      colours: new Map(Object.entries(part.colours)),
      neurons: [...(kept?.neurons.slice(0, first) ?? []), ...neurons],
    };
    this.#chosen = null;
    $("#chosen").replaceChildren();
    this.#repaint();
    if (!kept) this.#viewport.zoomBy(0);
  }

  /** By "patterns", "u-matrix", or "hits" with each neuron's count. */
  colourBy(view, hits) {
    this.#colouring = { view, hits };
    if (this.#atlas) this.#repaint();
  }

  mark(winners) {
    this.#winners = winners;
    $("#find-winner").disabled = !winners.length;
    this.#redraw();
  }

  #repaint() {
    const { view, hits } = this.#colouring;
    const values = { "u-matrix": this.#atlas.neurons.map((one) => one.height), hits }[view];
    const most = Math.max(0, ...(values ?? []));
    const shares = values?.map((value) => value / (most || 1));
    this.#painter = new Painter(this.#atlas, view, shares);
    $("#legend").replaceChildren(...legend(view, this.#model, most));
    this.#viewport.resize(this.#atlas.columns, this.#painter.rows);
  }

  #placeOf(neuron) {
    return [neuron % this.#atlas.columns, Math.floor(neuron / this.#atlas.columns)];
  }

  #choose = reporting(async (column, row) => {
    const neuron = row * this.#atlas?.columns + column;
    if (column < 0 || column >= this.#atlas?.columns || !this.#atlas?.neurons[neuron]) return;
    this.#chosen = neuron;
    this.#redraw();
    // A held arrow key asks only about where it stops.
    await new Promise((resume) => setTimeout(resume, 120));
    if (this.#chosen !== neuron) return;
    const details = await this.#newestNeuron(get(`map/neurons/${neuron}`));
    if (details) $("#chosen").replaceChildren(...neuronDetails(neuron, details));
  });

  #goTo(column, row, leastTile) {
    this.#viewport.centreOn([column + 0.5, row + 0.5], leastTile);
    this.#choose(column, row);
  }

  /** The winner, and on each further press the next runner-up. */
  #findNext() {
    const neurons = [...new Set(this.#winners.map(({ neuron }) => neuron))];
    const next = neurons[(neurons.indexOf(this.#chosen) + 1) % neurons.length];
    if (this.#atlas) this.#goTo(...this.#placeOf(next), CLOSE_TILE);
  }

  #onKey(event) {
    const zoom = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 }[event.key];
    const step = ARROWS[event.key];
    if ((zoom === undefined && !step) || event.ctrlKey || event.metaKey || !this.#atlas) return;
    event.preventDefault();
    if (!step) return this.#viewport.zoomBy(zoom);
    const middle = [$("#map").clientWidth / 2, $("#map").clientHeight / 2];
    if (this.#chosen === null) return this.#goTo(...this.#viewport.toTiles(middle).map(Math.floor));
    this.#goTo(...this.#placeOf(this.#chosen).map((at, axis) => at + step[axis]));
  }

  #redraw() {
    if (!this.#frame) this.#frame = requestAnimationFrame(() => this.#paint());
  }

  #paint() {
    this.#frame = 0;
    const canvas = this.#canvas;
    const size = [canvas.clientWidth, canvas.clientHeight];
    if (!this.#painter || !size[0]) return;
    [canvas.width, canvas.height] = size.map((side) => Math.round(side * devicePixelRatio));
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(canvas);
    const colour = (name) => style.getPropertyValue(name);
    const labeller = new Labeller(context, this.#viewport.bounds, colour);
    this.#painter.paint(context, this.#viewport, size, colour);
    $("#map .marks").replaceChildren(...this.#marks(labeller, size));
    this.#painter.label(labeller, this.#viewport, size);
    $("#zoom-out").disabled = $("#zoom-whole").disabled = this.#viewport.isWhole;
  }

  /** The winner's caption comes first, and whatever would then collide with it is left out. */
  *#marks(labeller, [width, height]) {
    const { tile } = this.#viewport;
    const mark = (kind, neuron, caption = []) => {
      const [left, top] = this.#viewport.toPixels(this.#placeOf(neuron));
      const element = html("span", { class: kind });
      const inPixels = (box) =>
        Object.fromEntries(Object.entries(box).map(([side, at]) => [side, `${at}px`]));
      Object.assign(element.style, inPixels({ left, top, width: tile, height: tile }));
      const isInView = left > -tile && left < width && top > -tile && top < height;
      // A large tile bears its caption on its own edge, which leaves its neighbours in sight.
      const away = tile > 3 * CAPTION_PIXELS ? 0 : CAPTION_PIXELS + 3;
      const beside = top < 2 * CAPTION_PIXELS ? top + tile + away : top - away;
      // From afar, a bare label beside its neuron would seem to name the next region.
      const y = kind === "runner-up" && tile < CAPTION_PIXELS ? top + tile / 2 : beside;
      const box = labeller.boxFor(caption.join(""), CAPTION_PIXELS, left + tile / 2, y, 6);
      if (caption.length && isInView && labeller.claim(box)) {
        const text = html("b", {}, caption.slice(0, -1), glyph(caption.at(-1)));
        Object.assign(
          text.style,
          inPixels({ left: box[0] - left, top: box[1] - top, minWidth: box[2] }),
        );
        element.append(text);
      }
      labeller.claim([left, top, tile, tile]);
      return element;
    };
    for (const [neuron, [first]] of Map.groupBy(this.#winners, ({ neuron }) => neuron))
      yield first === this.#winners[0]
        ? mark("marker", neuron, ["Winner: ", first.label])
        : mark("runner-up", neuron, [first.label]);
    if (this.#chosen !== null) yield mark("chosen", this.#chosen);
  }
}
