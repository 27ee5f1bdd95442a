// Which strokes an eraser touches, and which ones a scribble is meant to scratch out.

import { beads, boxAround, distance } from "./strokes.js";

const FEWEST_SWEEPS = 4;
const SWEEP = 0.45; // of the scribble's extent that way
const COVERED = 0.6;

/** The strokes that come within reach of a path. */
export function touchedBy(path, strokes, reach) {
  const [left, top, right, bottom] = boxAround([path]);
  const along = beads(path, reach / 2);
  const isNear = ([x, y]) =>
    x > left - reach &&
    x < right + reach &&
    y > top - reach &&
    y < bottom + reach &&
    along.some((point) => distance(point, [x, y]) < reach);
  return strokes.filter((stroke) => beads(stroke, reach / 2).some(isNear));
}

/**
 * The strokes under a scribble, or none if it is writing. Joined-up writing goes to and fro too,
 * but not over ink that is already there.
 */
export function scratchedBy(scribble, strokes) {
  const [left, top, right, bottom] = boxAround([scribble]);
  const [width, height] = [right - left, bottom - top];
  const [across, down] = [sweeps(scribble, 0, width), sweeps(scribble, 1, height)];
  if (across < FEWEST_SWEEPS && down < 2 * FEWEST_SWEEPS - 2) return [];
  const spacing = Math.max(width, height) / 60;
  const inked = strokes.map((stroke) => ({ stroke, points: beads(stroke, spacing) }));
  const share = (points, test) => points.filter(test).length / points.length;
  const isAlong = ([x]) => x > left - 2 * spacing && x < right + 2 * spacing;
  const isUnder = (point) => isAlong(point) && point[1] > top && point[1] < bottom;
  const crossed = inked.filter(
    ({ stroke, points }) => share(points, isAlong) > COVERED && crossings(scribble, stroke) > 0,
  );
  const met = crossed.reduce((sum, { stroke }) => sum + crossings(scribble, stroke), 0);
  const under = crossed.flatMap(({ points }) => points);
  // The bowls of a B sweep four times, and may cross its stem each time.
  const isLetter = crossed.length < 3 && Math.max(across, down) === FEWEST_SWEEPS;
  if (isLetter || met < Math.min(Math.max(across, down), 8) || share(under, isUnder) < 0.2)
    return [];
  // The word's dots, bars and accents go with it, though the scribble may have missed them.
  const [, high, , low] = boxAround(crossed.map(({ stroke }) => stroke));
  const room = 0.35 * (low - high);
  const isInWord = (point) => isAlong(point) && point[1] > high - room && point[1] < low + room / 3;
  return inked.filter(({ points }) => share(points, isInWord) > COVERED).map((one) => one.stroke);
}

/** How often the pen travels a good part of its whole extent along an axis, turning each time. */
function sweeps(stroke, axis, extent) {
  let [count, heading] = [0, 0];
  let [low, high] = [stroke[0][axis], stroke[0][axis]];
  for (const { [axis]: at } of stroke) {
    [low, high] = [Math.min(low, at), Math.max(high, at)];
    const turn =
      heading <= 0 && at - low > SWEEP * extent
        ? 1
        : heading >= 0 && high - at > SWEEP * extent
          ? -1
          : 0;
    if (turn) [count, heading, low, high] = [count + 1, turn, at, at];
  }
  return count;
}

function crossings(one, other) {
  const side = ([ax, ay], [bx, by], [x, y]) => (bx - ax) * (y - ay) > (by - ay) * (x - ax);
  const parts = (a, b, c, d) => side(a, b, c) !== side(a, b, d);
  let count = 0;
  for (let i = 1; i < one.length; i++) {
    for (let j = 1; j < other.length; j++) {
      const [a, b, c, d] = [one[i - 1], one[i], other[j - 1], other[j]];
      if (parts(a, b, c, d) && parts(c, d, a, b)) count++;
    }
  }
  return count;
}
