// How a page looks: its copy, which is a picture or strokes, whole or in part.

import { outline } from "../pad/strokes.js";
import { html, svg } from "../shared/dom.js";
import { sizeOf, turned } from "./boxes.js";

const THUMBNAIL_PIXELS = 160;

export const viewBoxOf = (box) => [...box.slice(0, 2), ...sizeOf(box)].join(" ");

export function rectangle(box, attributes) {
  const [[x, y], [width, height]] = [box, sizeOf(box)];
  return svg("rect", { x, y, width, height, ...attributes });
}

/** A page's copy, ready to be put in any number of pictures. */
export class Look {
  #box;
  #address;
  #path;

  constructor(copy, box) {
    this.#box = box;
    if (copy instanceof Blob) this.#address = URL.createObjectURL(copy);
    else this.#path = outline(copy ?? []);
  }

  /** In the page's own units. */
  element() {
    if (!this.#address) return svg("path", { class: "ink", d: this.#path });
    const [width, height] = sizeOf(this.#box);
    return svg("image", { href: this.#address, width, height, preserveAspectRatio: "none" });
  }

  close() {
    URL.revokeObjectURL(this.#address);
  }
}

/** Makes an SVG element show a box of the page, which is in its one group, standing upright. */
export function frame(picture, box, turns) {
  picture.setAttribute("viewBox", viewBoxOf(turned(box, turns)));
  picture.firstElementChild.setAttribute("transform", `rotate(${90 * turns})`);
}

/** So that a long stack's pages need not all be decoded at their full size. */
export async function smallPicture(copy, box) {
  const scale = THUMBNAIL_PIXELS / (Math.max(...sizeOf(box)) || 1);
  const [width, height] = sizeOf(box).map((side) => Math.max(Math.round(side * scale), 1));
  const canvas = html("canvas", { width, height });
  const context = canvas.getContext("2d");
  if (copy instanceof Blob) {
    const size = { resizeWidth: width, resizeHeight: height, resizeQuality: "high" };
    context.drawImage(await createImageBitmap(copy, size), 0, 0);
  } else {
    context.setTransform(scale, 0, 0, scale, -box[0] * scale, -box[1] * scale);
    context.lineWidth = 0.6 / scale;
    context.stroke(new Path2D(outline(copy)));
  }
  return new Promise((resolve) => canvas.toBlob(resolve));
}
