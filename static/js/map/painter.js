// Paints an atlas: from afar as countries, and from near neuron by neuron.

import { Borders, blend } from "./borders.js";
import { regionsOf } from "./regions.js";

const PORTRAIT_SIDE = 40;
// Between these pixels for a tile, the neurons fade in.
const FAR = 17;
const NEAR = 26;
const DARK_PAGE = [36, 39, 56];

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
  /** The neurons of each colour. */
  #byColour;
  #regions;
  #borders;

  /** `shares`, from 0 to 1 for each neuron, colours it on the view's ramp instead of by label. */
  constructor(atlas, view, shares) {
    const labels = atlas.neurons.map((neuron) => neuron.label);
    this.#atlas = atlas;
    const colours = (
      shares
        ? shares.map((share) => (share ? blend(RAMPS[view], share) : null))
        : labels.map((label) => (label === null ? null : channelsOf(atlas.colours.get(label))))
    ).map((colour) => colour && `rgb(${themed(colour)})`);
    this.#byColour = Map.groupBy(colours.keys(), (neuron) => colours[neuron]);
    this.#regions = regionsOf(labels, atlas.columns);
    this.#borders = new Borders(labels, atlas.columns);
  }

  get rows() {
    return Math.ceil(this.#atlas.neurons.length / this.#atlas.columns);
  }

  /** `colour` gives the value of a CSS variable. */
  paint(context, viewport, size, colour) {
    const { tile } = viewport;
    const nearness = Math.min(Math.max((tile - FAR) / (NEAR - FAR), 0), 1);
    const [borders, areaOf] = this.#borders.paths(1 - nearness);
    context.save();
    context.transform(tile, 0, 0, tile, ...viewport.toPixels([0, 0]));
    for (const [fill, neurons] of this.#byColour) {
      context.fillStyle = fill ?? colour("--sunken");
      context.fill(areaOf(neurons));
    }
    Object.assign(context, { lineCap: "round", lineJoin: "round" });
    Object.assign(context, { strokeStyle: colour("--surface"), lineWidth: (1 + nearness) / tile });
    context.stroke(borders);
    Object.assign(context, { strokeStyle: colour("--text"), fillStyle: colour("--text") });
    Object.assign(context, { globalAlpha: nearness, lineWidth: 3.2 });
    if (nearness)
      for (const neuron of this.#inView(viewport, size)) this.#paintNeuron(context, neuron);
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

/** On a dark page it keeps its hue, and is as far from that page as it was from white. */
export function themed(colour) {
  if (!DARK.matches) return colour;
  const [least, most] = [Math.min(...colour), Math.max(...colour)];
  return colour.map((part, n) => Math.round(DARK_PAGE[n] + 0.8 * (255 - most + part - least)));
}
