// A curve with named, numbered axes.

import { svg } from "./dom.js";

const [WIDTH, HEIGHT] = [320, 150];
const [LEFT, TOP, RIGHT, BOTTOM] = [56, 10, WIDTH - 14, HEIGHT - 36];

const SQUEEZED = { textLength: HEIGHT - 12, lengthAdjust: "spacingAndGlyphs" };

/** Round numbers that enclose a range in about so many steps. */
function ticks(least, most, count, smallestStep = 0) {
  const rough = Math.max((most - least) / count || Math.abs(most) / 10 || 1, smallestStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(least / step + 1e-9);
  const length = Math.max(Math.ceil(most / step - 1e-9) - first, 1) + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(9)));
}

/** `points` are [x, y]. With `upTo`, the axes fit them all and only so many are drawn. */
export function chart(points, xName, yName, upTo = points.length) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const across = ticks(Math.min(...xs), Math.max(...xs), 6, 1);
  const up = ticks(Math.min(...ys), Math.max(...ys), 3);
  const scale = (marks, from, to) => (value) =>
    from + ((to - from) * (value - marks[0])) / (marks.at(-1) - marks[0]);
  const [x, y] = [scale(across, LEFT, RIGHT), scale(up, BOTTOM, TOP)];
  const drawn = points.slice(0, upTo).map(([at, value]) => [x(at), y(value)]);
  const text = (content, attributes) => svg("text", attributes, `${content}`);
  const [first, last] = [ys[0], ys[upTo - 1]].map((value) => value.toPrecision(3));
  return svg(
    "svg",
    {
      class: "chart",
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": `The ${yName} by ${xName}, from ${first} to ${last}`,
    },
    up.map((value) => svg("path", { d: `M${LEFT} ${y(value)}H${RIGHT}` })),
    up.map((value) => text(value, { x: LEFT - 5, y: y(value) + 4, class: "end" })),
    across.map((value) => text(value, { x: x(value), y: BOTTOM + 15 })),
    text(xName, { x: (LEFT + RIGHT) / 2, y: HEIGHT - 4 }),
    text(yName, {
      transform: `translate(11 ${HEIGHT / 2 - 3}) rotate(-90)`,
      ...(yName.length > 22 && SQUEEZED),
    }),
    svg("polyline", { points: [drawn[0], ...drawn].join(" ") }),
  );
}
