// Small pictures of samples, grids and what a method saw.

import { html, svg } from "./dom.js";
import { boxAround, outline } from "../pad/strokes.js";

// The order of a direction grid's channels: four directions, then four kinds of end.
const DIRECTIONS = [
  [0, 1],
  [1, 0],
  [0.707, -0.707],
  [0.707, 0.707],
];
const ENDS = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];

/** Maps points so that the strokes fill the middle of a square of 100. */
function fitter(strokes) {
  const [left, top, right, bottom] = boxAround(strokes, 0.08);
  const scale = 100 / Math.max(right - left, bottom - top);
  return ([x, y]) => [50 + (x - (left + right) / 2) * scale, 50 + (y - (top + bottom) / 2) * scale];
}

function sketch(strokes, fit, extras, kind = "") {
  const ink = outline(strokes.map((stroke) => stroke.map(fit)));
  return svg(
    "svg",
    { class: `sketch ${kind}`, viewBox: "0 0 100 100", "aria-hidden": true },
    extras,
    svg("path", { d: ink, "stroke-width": kind === "receptors" ? 2.5 : 5 }),
  );
}

/** Where the pen was lifted. It is seen only where direction counts. */
function arrowhead(points) {
  const [x, y] = points.at(-1);
  const behind = points.findLast((point) => Math.hypot(point[0] - x, point[1] - y) > 12);
  if (!behind) return [];
  const turn = (Math.atan2(y - behind[1], x - behind[0]) * 180) / Math.PI;
  const transform = `translate(${x} ${y}) rotate(${turn})`;
  return svg("path", { class: "arrowhead", d: "M-16-11 7 0-16 11z", transform });
}

export function thumbnail({ strokes, grid, picture }) {
  if (strokes) {
    const fit = fitter(strokes);
    return sketch(strokes, fit, arrowhead(strokes.at(-1).map(fit)));
  }
  if (grid) return gridPicture(grid);
  return html("img", { class: "sketch", alt: "", src: `data:image/png;base64,${picture}` });
}

/** A taught line, at its own proportions. */
export function linePicture({ strokes, picture }) {
  if (!strokes) return thumbnail({ picture });
  const [left, top, right, bottom] = boxAround(strokes, 0.01);
  const viewBox = [left, top, right - left, bottom - top].join(" ");
  return svg(
    "svg",
    { class: "sketch", viewBox, preserveAspectRatio: "xMinYMid", "aria-hidden": true },
    svg("path", {
      d: outline(strokes),
      "stroke-width": 1.7,
      "vector-effect": "non-scaling-stroke",
    }),
  );
}

export function cropPicture(strokes) {
  const fit = fitter(strokes);
  const [left, top, right, bottom] = boxAround(
    strokes.map((stroke) => stroke.map(fit)),
    0.04,
  );
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  return sketch(strokes, fit, svg("rect", { class: "crop", ...box }));
}

export function receptorPicture(strokes, receptors) {
  const fit = fitter(strokes);
  const lines = receptors.map(({ line, active }) => {
    const [[x1, y1], [x2, y2]] = [fit(line.slice(0, 2)), fit(line.slice(2))];
    return svg("line", { class: active && "active", x1, y1, x2, y2 });
  });
  return sketch(strokes, fit, lines, "receptors");
}

export function gridPicture(rows) {
  return patternPicture({ values: [rows.map((row) => [...row].map(Number))] });
}

/** `values` is by channel, row and column: one channel of ink, or eight of directions. */
export function patternPicture({ values }, marked = []) {
  const strongest = Math.max(...values.flat(2));
  const marks = values[0].flatMap((row, y) =>
    row.flatMap((ink, x) => {
      const square = { x: x + 0.05, y: y + 0.05, width: 0.9, height: 0.9, rx: 0.15 };
      const strengths = values.map((channel) => (channel[y][x] / strongest) ** 2);
      return [
        svg("rect", { class: "cell", ...square }),
        ...(values.length === 1
          ? [svg("rect", { ...square, opacity: ink })]
          : directionMarks(x + 0.5, y + 0.5, strengths)),
      ];
    }),
  );
  const viewBox = `0 0 ${values[0][0].length} ${values[0].length}`;
  const frames = marked.map(({ x, y }) =>
    svg("rect", { class: "marked", x, y, width: 1, height: 1, rx: 0.2 }),
  );
  return svg("svg", { class: "pattern", viewBox, "aria-hidden": true }, marks, frames);
}

/** An arrow in each cell that the pen went through. The channels are right, left, down and up. */
export function travelPicture({ values }) {
  const picture = patternPicture({ values: [values[0].map((row) => row.map(() => 0))] });
  const strongest = Math.max(...values.flat(2));
  for (const [channel, turn] of [0, 180, 90, 270].entries())
    for (const [y, row] of values[channel].entries())
      for (const [x, value] of row.entries()) {
        const transform = `translate(${x + 0.5} ${y + 0.5}) rotate(${turn})`;
        const opacity = Math.max(2 * (value / strongest) ** 2 - 0.5, 0);
        picture.append(svg("path", { d: "M-.3 0h.6M.05-.25.3 0 .05.25", transform, opacity }));
      }
  return picture;
}

function directionMarks(x, y, strengths) {
  const opacity = (channel) => Math.max(0, Math.min(1, 2 * strengths[channel] - 0.25));
  const lines = DIRECTIONS.map(([dx, dy], channel) => {
    const ends = { x1: x - 0.38 * dx, y1: y - 0.38 * dy, x2: x + 0.38 * dx, y2: y + 0.38 * dy };
    return svg("line", { ...ends, opacity: opacity(channel) });
  });
  const dots = ENDS.map(([dx, dy], end) =>
    svg("circle", { cx: x + 0.3 * dx, cy: y + 0.3 * dy, r: 0.13, opacity: opacity(4 + end) }),
  );
  return [...lines, ...dots];
}
