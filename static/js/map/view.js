// The map on a page: zoomed, panned and chosen from, with the last drawing's winners marked.

import { get, newestOnly } from "../shared/api.js";
import { $, glyph, html } from "../shared/dom.js";
import { reporting } from "../shared/feedback.js";
import { legend } from "./legend.js";
import { neuronDetails } from "./neuron.js";
import { Painter } from "./painter.js";
import { Viewport } from "../shared/viewport.js";

const ZOOM_STEP = 1.6;
const CLOSE_TILE = 46;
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
  }

  /** Shows the model that the workspace describes. Only what has changed is fetched. */
  async show(model) {
    $("#explorer").hidden = !model.map;
    const kept = model.map && this.#atlas?.edition === model.map.edition ? this.#atlas : null;
    const first = kept ? model.map.neurons - model.map.lessons : 0;
    const part = await this.#newestAtlas(model.map && get("map/atlas", { first }));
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
    this.#painter.paint(context, this.#viewport, size);
    $("#zoom-out").disabled = $("#zoom-whole").disabled = this.#viewport.isWhole;
    $("#map .marks").replaceChildren(...this.#marks());
  }

  *#marks() {
    const mark = (kind, neuron, ...caption) => {
      const [left, top] = this.#viewport.toPixels(this.#placeOf(neuron));
      const element = html("span", { class: kind }, ...caption);
      const side = `${this.#viewport.tile}px`;
      Object.assign(element.style, {
        left: `${left}px`,
        top: `${top}px`,
        width: side,
        height: side,
      });
      // A caption near an edge must not be cut off.
      element.classList.toggle("high", top < 24);
      element.classList.toggle("left", left < 60);
      element.classList.toggle("right", left > this.#canvas.clientWidth - 80);
      return element;
    };
    if (this.#chosen !== null) yield mark("chosen", this.#chosen);
    const byNeuron = Map.groupBy(this.#winners, ({ neuron }) => neuron);
    for (const [neuron, own] of [...byNeuron].reverse()) {
      const rank = this.#winners.indexOf(own[0]);
      const caption = html("b", {}, rank ? "" : "Winner: ", glyph(own[0].label));
      yield mark(rank ? "runner-up" : "marker", neuron, caption);
    }
  }
}
