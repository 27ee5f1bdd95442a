// The geometry of strokes, each a list of [x, y].

/** Strokes as an SVG path. The tiny first move makes a dot visible. */
export function outline(strokes) {
  return strokes.map((stroke) => `M${stroke[0]}h.001L${stroke.join(" ")}`).join("");
}

/** The box around some strokes, with a margin that is a share of its longer side. */
export function boxAround(strokes, margin = 0) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of strokes.flat()) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  }
  const room = margin * (Math.max(right - left, bottom - top) || 1);
  return [left - room, top - room, right + room, bottom + room];
}

export const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

/** Points along a stroke, no further apart than the spacing, however sparse its own are. */
export function beads(stroke, spacing) {
  const found = [stroke[0]];
  for (const point of stroke) {
    const from = found.at(-1);
    const steps = Math.floor(distance(from, point) / spacing);
    for (let step = 1; step <= steps; step++)
      found.push(from.map((start, axis) => start + ((point[axis] - start) * step) / steps));
  }
  return found;
}
