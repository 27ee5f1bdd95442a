// The map's picture, with a marker on one neuron.

import { address } from "./api.js";
import { $ } from "./dom.js";

export class MapView {
  #image = $("#map img");
  #marker = $("#map .marker");
  #layout = null;

  /** Shows the active map of a workspace, as the API describes one. */
  show({ model, revision }, options) {
    this.#layout = model.map;
    $("#map").hidden = !model.map;
    if (model.map) this.#image.src = address("map.png", { ...options, revision });
  }

  /** Shows the map that is in training. A picture still on its way is not cut off. */
  showTraining(epoch) {
    this.mark(null);
    if (this.#image.complete) this.#image.src = address("training/map.png", { epoch });
  }

  mark(neuron) {
    this.#marker.hidden = neuron === null || !this.#layout;
    if (this.#marker.hidden) return;
    const { columns, rows } = this.#shape();
    Object.assign(this.#marker.style, {
      left: `${(100 * (neuron % columns)) / columns}%`,
      top: `${(100 * Math.floor(neuron / columns)) / rows}%`,
      width: `${100 / columns}%`,
      height: `${100 / rows}%`,
    });
  }

  neuronAt(event) {
    const { columns, rows } = this.#shape();
    const { left, top, width, height } = this.#image.getBoundingClientRect();
    const column = Math.floor((columns * (event.clientX - left)) / width);
    return Math.floor((rows * (event.clientY - top)) / height) * columns + column;
  }

  #shape() {
    const columns = this.#layout.drawn_columns;
    return { columns, rows: Math.ceil(this.#layout.neurons / columns) };
  }
}
