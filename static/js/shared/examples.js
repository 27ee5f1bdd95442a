// Model-written ink for whoever wants to see it work, or cannot draw.

import { root } from "./api.js";
import { boxAround } from "../pad/strokes.js";

let fetching;

/** Resolves to `letters` and a `line`, as strokes. */
export const examples = () =>
  (fetching ??= fetch(new URL("static/examples/ink.json", root)).then((reply) => reply.json()));

/** The strokes in the middle of an element, at most so high, with their foot at `foot`. */
export function placed(strokes, { clientWidth, clientHeight }, height, foot) {
  const [left, top, right, bottom] = boxAround(strokes, 0);
  const scale = Math.min(height / (bottom - top), (0.9 * clientWidth) / (right - left));
  const lowest = foot ?? (clientHeight + scale * (bottom - top)) / 2;
  const place = ([x, y]) => [
    clientWidth / 2 + scale * (x - (left + right) / 2),
    lowest + scale * (y - bottom),
  ];
  return strokes.map((stroke) => stroke.map(place));
}
