// Paints an atlas. A wide view is copied from pictures made once, so any size of map moves smoothly.

import { borders, regionsOf } from "./regions.js";

const INK = "#181c28";
const UNUSED = "#ecece8";
const PORTRAIT_SIDE = 40;
const MOST_PAINTED_SINGLY = 500;
const LONGEST_COPY = 3600;
const SMALLEST_LEGIBLE_TILE = 24;

export const RAMPS = { "u-matrix": ["#fffcf0", "#e86e32"], hits: ["#c4e0ff", "#3c8cf0"] };

export class Painter {
  #atlas;
  #colours;
  #regions;
  #borders;
  #copies = {};

  /** `shares`, from 0 to 1 for each neuron, colours it on the view's ramp instead of by label. */
  constructor(atlas, view, shares) {
    const labels = atlas.neurons.map((neuron) => neuron.label);
    this.#atlas = atlas;
    this.#colours = shares
      ? shares.map((share) => (share ? blend(RAMPS[view], share) : UNUSED))
      : labels.map((label) => (label === null ? UNUSED : atlas.colours.get(label)));
    this.#regions = regionsOf(labels, atlas.columns);
    this.#borders = borders(labels, atlas.columns);
  }

  get rows() {
    return Math.ceil(this.#atlas.neurons.length / this.#atlas.columns);
  }

  paint(context, viewport, [width, height]) {
    const { tile } = viewport;
    const [left, top] = viewport.toTiles([0, 0]).map(Math.floor);
    const [right, bottom] = viewport.toTiles([width, height]);
    const inView = [...this.#atlas.neurons.keys()].filter((neuron) => {
      const [x, y] = this.#place(neuron);
      return x >= left && x < right && y >= top && y < bottom;
    });
    const isLegible = tile >= SMALLEST_LEGIBLE_TILE;
    context.save();
    context.transform(tile, 0, 0, tile, ...viewport.toPixels([0, 0]));
    for (const layer of ["ground", "ink"]) {
      context.globalAlpha = layer === "ink" && !isLegible ? 0.4 : 1;
      if (inView.length <= MOST_PAINTED_SINGLY) this.#paintLayer(context, layer, inView, tile);
      else context.drawImage(this.#copyOf(layer), 0, 0, this.#atlas.columns, this.rows);
    }
    context.restore();
    for (const region of this.#regions) {
      const [x, y] = viewport.toPixels([region.column, region.row]);
      if (x < -4 * tile || x > width || y < -tile || y > height) continue;
      if (isLegible) tag(context, region.label, x, y, tile);
      else headline(context, region, x + tile / 2, y + tile / 2, tile);
    }
  }

  #place(neuron) {
    return [neuron % this.#atlas.columns, Math.floor(neuron / this.#atlas.columns)];
  }

  #copyOf(layer) {
    if (!this.#copies[layer]) {
      const { columns, neurons } = this.#atlas;
      const tile = Math.floor(Math.min(LONGEST_COPY / Math.max(columns, this.rows), 40));
      const canvas = new OffscreenCanvas(columns * tile, this.rows * tile);
      const context = canvas.getContext("2d");
      context.scale(tile, tile);
      this.#paintLayer(context, layer, [...neurons.keys()], tile / 2);
      this.#copies[layer] = canvas.transferToImageBitmap();
    }
    return this.#copies[layer];
  }

  #paintLayer(context, layer, neurons, tile) {
    if (layer === "ink") {
      Object.assign(context, {
        strokeStyle: INK,
        lineWidth: 3.6,
        lineCap: "round",
        lineJoin: "round",
      });
      for (const neuron of neurons) this.#paintNeuron(context, neuron);
      return;
    }
    for (const neuron of neurons) {
      context.fillStyle = this.#colours[neuron];
      // A little too large, or the page would show through between the tiles.
      context.fillRect(...this.#place(neuron), 1 + 0.6 / tile, 1 + 0.6 / tile);
    }
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 1.8 / tile, lineCap: "square" });
    context.stroke(this.#borders);
  }

  #paintNeuron(context, neuron) {
    const { path, shades } = this.#atlas.neurons[neuron];
    const [x, y] = this.#place(neuron);
    context.save();
    if (path) {
      const scale = 0.6 / PORTRAIT_SIDE;
      context.transform(scale, 0, 0, scale, x + 0.2, y + 0.2);
      context.stroke(path);
    } else {
      const cell = 0.72 / shades.length;
      context.transform(cell, 0, 0, cell, x + 0.5 - (cell * shades[0].length) / 2, y + 0.14);
      for (const [row, levels] of shades.entries()) {
        for (const [column, level] of [...levels].entries()) {
          context.fillStyle = `rgb(24 28 40 / ${level / 9})`;
          if (level > 0) context.fillRect(column, row, 1, 1);
        }
      }
    }
    context.restore();
  }
}

function blend(ends, share) {
  const [low, high] = ends.map((end) => end.match(/\w\w/g).map((part) => parseInt(part, 16)));
  return `rgb(${low.map((part, index) => Math.round(part + share * (high[index] - part)))})`;
}

/** From afar, a region's label stands large over it, if it has the room. */
function headline(context, { label, size }, x, y, tile) {
  const pixels = Math.min(0.62 * tile * Math.sqrt(size), 30);
  if (pixels < 11) return;
  const widest = 1.4 * tile * Math.sqrt(size);
  Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(context, { fillStyle: INK, strokeStyle: "#fffd", lineWidth: pixels / 4 });
  context.font = `700 ${Math.round(pixels)}px Charter, Cambria, "DejaVu Serif", serif`;
  context.strokeText(label, x, y, widest);
  context.fillText(label, x, y, widest);
}

/** From near, it is a tag in the corner of a tile, and leaves the neurons to be seen. */
function tag(context, label, x, y, tile) {
  const pixels = Math.round(Math.min(8 + tile / 9, 17));
  context.font = `700 ${pixels}px system-ui, sans-serif`;
  const width = Math.min(context.measureText(label).width, 2 * tile);
  context.fillStyle = "#fffe";
  context.beginPath();
  context.roundRect(x, y, width + 6, pixels + 3, 4);
  context.fill();
  Object.assign(context, { fillStyle: "#4846d6", textAlign: "left", textBaseline: "middle" });
  context.fillText(label, x + 3, y + pixels / 2 + 2, 2 * tile);
}
