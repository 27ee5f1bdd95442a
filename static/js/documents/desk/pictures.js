// How a page looks: its picture, whole or in part.

import { send } from "../../shared/api.js";
import { svg } from "../../shared/dom.js";
import { sizeOf, turned } from "./boxes.js";

const RETRY_MILLISECONDS = 1000;

export const viewBoxOf = (box) => [...box.slice(0, 2), ...sizeOf(box)].join(" ");

export function rectangle(box, attributes) {
  const [[x, y], [width, height]] = [box, sizeOf(box)];
  return svg("rect", { x, y, width, height, ...attributes });
}

/** A page's picture, fetched once and ready to be put in any number of others. */
class Look {
  #box;
  #address;

  constructor(picture, box) {
    [this.#box, this.#address] = [box, URL.createObjectURL(picture)];
  }

  /** In the page's own units. */
  element() {
    const [[x, y], [width, height]] = [this.#box, sizeOf(this.#box)];
    return svg("image", { href: this.#address, x, y, width, height, preserveAspectRatio: "none" });
  }

  close() {
    URL.revokeObjectURL(this.#address);
  }
}

/** Those of a few pages. */
export class Looks {
  #looks = new Map();
  #arrived;

  /** `arrived` is called whenever one has. */
  constructor(arrived) {
    this.#arrived = arrived;
  }

  /** Null until it has been fetched, and for a page that has none. */
  of(page) {
    return this.#looks.get(page.id)?.look ?? null;
  }

  /** Fetches theirs, and gives up all others. */
  keep(path, pages) {
    for (const [id, { look }] of this.#looks) {
      if (pages.some((page) => page.id === id)) continue;
      look?.close();
      this.#looks.delete(id);
    }
    for (const page of pages) if (page.box && !this.#looks.has(page.id)) this.#fetch(path, page);
  }

  async #fetch(path, { id, box }) {
    const wanted = { look: null };
    this.#looks.set(id, wanted);
    try {
      const picture = await (await send("GET", `${path}/pages/${id}/picture.jpg`)).blob();
      if (this.#looks.get(id) !== wanted) return;
      wanted.look = new Look(picture, box);
    } catch {
      setTimeout(
        () => this.#looks.get(id) === wanted && this.#looks.delete(id),
        RETRY_MILLISECONDS,
      );
      return;
    }
    this.#arrived();
  }
}

/** Makes an SVG element show a box of the page, which is in its one group, standing upright. */
export function frame(picture, box, turns) {
  picture.setAttribute("viewBox", viewBoxOf(turned(box, turns)));
  picture.firstElementChild.setAttribute("transform", `rotate(${90 * turns})`);
}
