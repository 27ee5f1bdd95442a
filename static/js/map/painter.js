// Paints an atlas: from afar as soft regions, and from near neuron by neuron.

import { borders, regionsOf } from "./regions.js";

const PORTRAIT_SIDE = 40;
// Between these pixels for a tile, the neurons fade in.
const FAR = 17;
const NEAR = 26;
const DARK_PAGE = [36, 39, 56];
const SOFTNESS = 1.3; // in tiles

export const DARK = matchMedia("(prefers-color-scheme: dark)");
export const RAMPS = {
  "u-matrix": [
    [255, 252, 240],
    [232, 110, 50],
  ],
  hits: [
    [196, 224, 255],
    [60, 140, 240],
  ],
};

export class Painter {
  #atlas;
  #colours;
  #regions;
  #borders;
  #landscape;

  /** `shares`, from 0 to 1 for each neuron, colours it on the view's ramp instead of by label. */
  constructor(atlas, view, shares) {
    const labels = atlas.neurons.map((neuron) => neuron.label);
    this.#atlas = atlas;
    this.#colours = (
      shares
        ? shares.map((share) => (share ? blend(RAMPS[view], share) : null))
        : labels.map((label) => (label === null ? null : channelsOf(atlas.colours.get(label))))
    ).map((colour) => colour && themed(colour));
    this.#regions = regionsOf(labels, atlas.columns);
    this.#borders = borders(labels, atlas.columns);
    this.#landscape = this.#softened(shares ? 0 : SOFTNESS);
  }

  get rows() {
    return Math.ceil(this.#atlas.neurons.length / this.#atlas.columns);
  }

  /** `colour` gives the value of a CSS variable. */
  paint(context, viewport, size, colour) {
    const { tile } = viewport;
    const nearness = Math.min((tile - FAR) / (NEAR - FAR), 1);
    context.save();
    context.transform(tile, 0, 0, tile, ...viewport.toPixels([0, 0]));
    context.imageSmoothingQuality = "high";
    if (nearness < 1) context.drawImage(this.#landscape, 0, 0);
    if (nearness > 0) {
      context.globalAlpha = nearness;
      const inView = this.#inView(viewport, size);
      for (const neuron of inView) {
        context.fillStyle = this.#colours[neuron]
          ? `rgb(${this.#colours[neuron]})`
          : colour("--sunken");
        // A little too large, or the page would show through between the tiles.
        context.fillRect(...this.#place(neuron), 1 + 0.6 / tile, 1 + 0.6 / tile);
      }
      Object.assign(context, { strokeStyle: colour("--surface"), lineWidth: 1.8 / tile });
      context.stroke(this.#borders);
      Object.assign(context, { strokeStyle: colour("--text"), fillStyle: colour("--text") });
      Object.assign(context, { lineWidth: 3.2, lineCap: "round", lineJoin: "round" });
      for (const neuron of inView) this.#paintNeuron(context, neuron);
    }
    context.restore();
  }

  label(labeller, viewport, [width, height]) {
    const { tile } = viewport;
    for (const { label, size, column, row } of this.#regions) {
      const [x, y] = viewport.toPixels([column + 0.5, row + 0.5]);
      if (x < 0 || x > width || y < 0 || y > height) continue;
      if (tile > (FAR + NEAR) / 2) labeller.tag(label, x, y - 0.45 * tile, tile);
      else labeller.headline(label, x, y, tile * Math.sqrt(size));
    }
  }

  #inView(viewport, size) {
    const [left, top] = viewport.toTiles([0, 0]).map(Math.floor);
    const [right, bottom] = viewport.toTiles(size);
    return [...this.#atlas.neurons.keys()].filter((neuron) => {
      const [x, y] = this.#place(neuron);
      return x >= left && x < right && y >= top && y < bottom;
    });
  }

  #place(neuron) {
    return [neuron % this.#atlas.columns, Math.floor(neuron / this.#atlas.columns)];
  }

  /** A pixel for each neuron, with the mean colour of those about it. */
  #softened(sigma) {
    const { columns } = this.#atlas;
    const image = new ImageData(columns, this.rows);
    const reach = Math.ceil(2 * sigma);
    for (const [neuron, own] of this.#colours.entries()) {
      if (!own) continue;
      const sums = [0, 0, 0, 0];
      for (let down = -reach; down <= reach; down++)
        for (let across = -reach; across <= reach; across++) {
          const isInside =
            (neuron % columns) + across >= 0 && (neuron % columns) + across < columns;
          const other = isInside && this.#colours[neuron + down * columns + across];
          const weight = Math.exp(-(down ** 2 + across ** 2) / (2 * sigma ** 2 || 1));
          if (other) [...other, 1].forEach((part, n) => (sums[n] += weight * part));
        }
      image.data.set([...sums.slice(0, 3).map((sum) => sum / sums[3]), 255], 4 * neuron);
    }
    const canvas = new OffscreenCanvas(columns, this.rows);
    canvas.getContext("2d").putImageData(image, 0, 0);
    return canvas;
  }

  #paintNeuron(context, neuron) {
    const { path, shades } = this.#atlas.neurons[neuron];
    const [x, y] = this.#place(neuron);
    context.save();
    if (path) {
      const scale = 0.56 / PORTRAIT_SIDE;
      context.transform(scale, 0, 0, scale, x + 0.22, y + 0.26);
      context.stroke(path);
    } else {
      const [cell, alpha] = [0.72 / shades.length, context.globalAlpha];
      context.transform(cell, 0, 0, cell, x + 0.5 - (cell * shades[0].length) / 2, y + 0.14);
      for (const [row, levels] of shades.entries())
        for (const [column, level] of [...levels].entries()) {
          context.globalAlpha = (alpha * level) / 9;
          if (level > 0) context.fillRect(column, row, 1, 1);
        }
    }
    context.restore();
  }
}

const channelsOf = (hex) => hex.match(/\w\w/g).map((part) => parseInt(part, 16));

function blend([low, high], share) {
  return low.map((part, index) => Math.round(part + share * (high[index] - part)));
}

/** On a dark page it keeps its hue, and is as far from that page as it was from white. */
export function themed(colour) {
  if (!DARK.matches) return colour;
  const [least, most] = [Math.min(...colour), Math.max(...colour)];
  return colour.map((part, n) => Math.round(DARK_PAGE[n] + 0.6 * (255 - most + part - least)));
}
