// A Glyphmap model, which recognises one drawn character or gesture in a browser or in Node.
//
//   import { recognize } from "./model.mjs";
//   const { label, confidence, unsure, candidates } = recognize([[[0, 0], [0, 140], [80, 140]]]);
//
// The options are those of Glyphmap's API: `only`, `labels`, `alternatives` and `guide`.
// The numbers below are those of Glyphmap's ink/ and recognition/, which explain them.

const MODEL = {};

const [ROWS, COLUMNS, RASTER, REDUCED, FILL] = [7, 5, 48, 24, 0.82];
const LEAST_MISFIT = 0.05;

const range = (count, make = (n) => n) => Array.from({ length: count }, (_, n) => make(n));
const clip = (value, low, high) => Math.min(Math.max(value, low), high);
const least = (values) => values.reduce((one, other) => Math.min(one, other), Infinity);
const sum = (values) => values.reduce((one, other) => one + other, 0);
const between = (value, [from, to], [first, last]) =>
  first + (last - first) * clip((value - from) / (to - from), 0, 1);

function dot(one, other) {
  let total = 0;
  for (let n = 0; n < one.length; n++) total += one[n] * other[n];
  return total;
}

/** Squared. Once past `most`, it stops counting. */
function distance(one, other, most = Infinity) {
  let total = 0;
  for (let n = 0; n < one.length && total < most; n++) {
    const apart = one[n] - other[n];
    total += apart * apart;
  }
  return total;
}

function unpacked({ width, low, step, digits }) {
  const bytes = atob(digits.padEnd(4 * Math.ceil(digits.length / 4), "A"));
  const level = (n) => {
    const pair = (bytes.charCodeAt((3 * n) >> 1) << 8) | bytes.charCodeAt(((3 * n) >> 1) + 1);
    return n % 2 ? pair & 4095 : pair >> 4;
  };
  return range(digits.length / 2 / width, (row) =>
    Float64Array.from({ length: width }, (_, n) => low + step * level(row * width + n)),
  );
}

// The ink, as beads along its strokes.

function parsed(strokes) {
  if (!Array.isArray(strokes)) throw new TypeError("strokes must be a list of strokes");
  const lists = strokes.map((stroke, number) => {
    const points = stroke?.points ?? stroke;
    if (!Array.isArray(points))
      throw new TypeError(`stroke ${number + 1} must be a list of points`);
    return points.map((point) => {
      const pair = Array.isArray(point) ? point.slice(0, 2) : [point?.x, point?.y];
      if (Number.isFinite(pair[0]) && Number.isFinite(pair[1])) return pair;
      throw new TypeError(`stroke ${number + 1}: a point must be [x, y], both finite numbers`);
    });
  });
  const inked = lists.filter((points) => points.length);
  if (!inked.length) throw new RangeError("there is no ink: draw at least one point");
  return inked;
}

function boxOf(strokes) {
  const points = strokes.flat();
  const end = (axis, sign) => sign * least(points.map((point) => sign * point[axis]));
  return [end(0, 1), end(1, 1), end(0, -1), end(1, -1)];
}

function beadsAlong(strokes, [left, top, right, bottom]) {
  const side = Math.max(right - left, bottom - top, 1e-300);
  const unit = ([x, y]) => [(x - (left + right) / 2) / side, (y - (top + bottom) / 2) / side];
  const paths = strokes.map((stroke) => stroke.map(unit));
  const lengths = paths.map((path) =>
    path.slice(1).map(([x, y], n) => Math.hypot(x - path[n][0], y - path[n][1])),
  );
  const spacing = Math.max(sum(lengths.map(sum)) / 4000, 1 / 48);
  const beads = { x: [], y: [], share: [], lands: [] };
  const add = (x, y, ink, lands) => {
    beads.x.push(x);
    beads.y.push(y);
    beads.share.push(ink);
    beads.lands.push(lands);
  };
  paths.forEach((path, stroke) => {
    add(...path[0], Math.max(0.1 - sum(lengths[stroke]), 0), true);
    lengths[stroke].forEach((length, n) => {
      const [[x, y], [toX, toY]] = [path[n], path[n + 1]];
      const steps = Math.floor(length / spacing) + 1;
      for (let step = 1; step <= steps; step++)
        add(x + ((toX - x) * step) / steps, y + ((toY - y) * step) / steps, length / steps, false);
    });
  });
  const total = sum(beads.share);
  return { ...beads, share: beads.share.map((ink) => ink / total) };
}

// The crop.

function normalised(beads) {
  const mean = (values) => dot(values, beads.share);
  const moment = (one, other) => mean(one.map((value, n) => value * other[n]));
  const [slanted, y] = [beads.x, beads.y].map((axis) => {
    const middle = mean(axis);
    return axis.map((value) => value - middle);
  });
  const spread = moment(y, y) + 0.1 * moment(slanted, slanted) + 1e-6;
  const slant = clip((0.6 * moment(slanted, y)) / spread, -0.5, 0.5);
  const upright = [slanted.map((value, n) => value - slant * y[n]), y];
  const sizes = upright.map((axis) => 3.7 * Math.sqrt(moment(axis, axis)) + 1e-4);
  const extents = sizes.map((size, n) => Math.hypot(size, 0.18 * sizes[1 - n]));
  const scaled = upright.map((axis, n) => {
    const filled = Math.sqrt(Math.sin(((Math.PI / 2) * extents[n]) / Math.max(...extents)));
    return axis.map((value) => (value * filled) / extents[n]);
  });
  return scaled.map((axis, n) => evened(axis, scaled[1 - n], beads.share));
}

function evened(axis, across, share) {
  const bands = [-1, 0, 1].map((band) => {
    const member = across.map((at) => Math.max(1 - Math.abs(clip(2.5 * at, -1, 1) - band), 0));
    const moment = (power) => sum(axis.map((value, n) => share[n] * member[n] * power(value)));
    return { member, mass: moment(() => 1), first: moment((v) => v), second: moment((v) => v * v) };
  });
  const overall = sum(bands.map(({ second }) => second)) + 1e-4;
  const moved = axis.map(() => 0);
  for (const { member, mass, first, second } of bands) {
    const centre = first / (mass + 0.1);
    const scale = (overall / ((second + 0.1 * overall) / (mass + 0.1) - centre * centre)) ** 0.3;
    axis.forEach((value, n) => (moved[n] += scale * member[n] * (value - 0.6 * centre)));
  }
  return moved;
}

// The 5×7 grid of directions and ends.

function rasterised([xs, ys]) {
  const pixel = (at) => Math.floor(clip(at * FILL * RASTER + RASTER / 2, 1, RASTER - 2));
  const raster = new Float64Array(RASTER * RASTER);
  xs.forEach((x, n) => {
    const middle = pixel(ys[n]) * RASTER + pixel(x);
    for (const row of [middle - RASTER, middle, middle + RASTER]) raster.fill(1, row - 1, row + 2);
  });
  return raster;
}

/** Blurs and samples a line of pixels, or gives its slope: for each pixel, the samples it reaches. */
function gaussians(centres, size, sigma, slopes = false) {
  const reaches = range(size, (n) => {
    const offsets = centres.map((centre) => (n + 0.5 - centre) / sigma);
    const bells = offsets.map((by) => Math.exp(-(by ** 2) / 2) / (sigma * Math.sqrt(2 * Math.PI)));
    const [first, last] = [bells.findIndex(isFelt), bells.findLastIndex(isFelt)];
    const weights = bells.map((bell, at) => bell * (slopes ? offsets[at] : 1));
    return { first, weights: Float64Array.from(weights.slice(first, last + 1)) };
  });
  return { samples: centres.length, reaches };
}

const isFelt = (bell) => bell >= 1e-7;
const SAMPLED_AT = range(REDUCED, (n) => ((n + 0.5) * RASTER) / REDUCED);
const [NEAR, WIDE] = [1.6, 4.5].map((sigma) =>
  [false, true].map((slopes) => gaussians(SAMPLED_AT, RASTER, sigma, slopes)),
);
const [POOL_ROWS, POOL_COLUMNS] = [ROWS, COLUMNS].map((cells) => {
  const centres = range(cells, (n) => (((n + 0.5) / cells - 0.5) * FILL * 1.05 + 0.5) * REDUCED);
  return gaussians(centres, REDUCED, (0.47 * REDUCED * FILL) / cells);
});

/** Filters each row of a flat picture, and transposes it. Done twice, that filters both ways. */
function filtered(picture, { samples, reaches }) {
  const height = picture.length / reaches.length;
  const result = new Float64Array(samples * height);
  for (let column = 0; column < reaches.length; column++) {
    const { first, weights } = reaches[column];
    for (let row = 0; row < height; row++) {
      const ink = picture[row * reaches.length + column];
      if (ink === 0) continue;
      for (let n = 0, at = first * height + row; n < weights.length; n++, at += height)
        result[at] += ink * weights[n];
    }
  }
  return result;
}

function blurAndSlopes(raster, [blur, slope]) {
  const [level, sloped] = [filtered(raster, blur), filtered(raster, slope)];
  return [filtered(level, blur), filtered(sloped, blur), filtered(level, slope)];
}

function directionGrid(raster) {
  const [ink, across, down] = blurAndSlopes(raster, NEAR);
  const [surroundings, ...pulls] = blurAndSlopes(raster, WIDE);
  const planes = range(8, () => new Float64Array(ink.length));
  for (let n = 0; n < ink.length; n++) {
    const diagonal = Math.min(Math.abs(across[n]), Math.abs(down[n]));
    planes[0][n] = Math.abs(across[n]) - diagonal;
    planes[1][n] = Math.abs(down[n]) - diagonal;
    planes[across[n] * down[n] > 0 ? 2 : 3][n] = Math.SQRT2 * diagonal;
    const weight = (3.2 * Math.max(ink[n] - 0.25, 0)) / (surroundings[n] + 1e-3) ** 2;
    for (let axis = 0; axis < 2; axis++) {
      const pull = pulls[axis][n];
      planes[4 + 2 * axis + (pull > 0 ? 0 : 1)][n] = pull * pull * weight;
    }
  }
  const cells = new Float64Array(planes.length * ROWS * COLUMNS);
  planes.forEach((plane, n) =>
    cells.set(filtered(filtered(plane, POOL_COLUMNS), POOL_ROWS), n * ROWS * COLUMNS),
  );
  return rootsOfShares(cells);
}

function rootsOfShares(values) {
  const total = sum(values);
  return values.map((value) => Math.sqrt(value / total));
}

// Which way the pen went.

function travelOf({ x, y, lands }) {
  const moves = range(x.length)
    .filter((n) => !lands[n])
    .map((n) => ({ n, dx: x[n] - x[n - 1], dy: y[n] - y[n - 1] }));
  const total = sum(moves.map(({ dx, dy }) => Math.hypot(dx, dy)));
  const [planes, legs] = [new Float64Array(4 * ROWS * COLUMNS), new Float64Array(8)];
  if (!total) return Float64Array.of(...planes, ...legs);
  const nearness = (place, cells) =>
    range(cells, (n) => Math.exp(-((((place + 0.5) * cells - n - 0.5) / 0.6) ** 2) / 2));
  let travelled = 0;
  for (const { n, dx, dy } of moves) {
    const [rows, columns] = [nearness(y[n] - dy / 2, ROWS), nearness(x[n] - dx / 2, COLUMNS)];
    const [level, upright] = [dx > 0 ? 0 : 1, dy > 0 ? 2 : 3].map((way) => way * ROWS * COLUMNS);
    const length = Math.hypot(dx, dy) + 1e-12;
    for (let cell = 0; cell < ROWS * COLUMNS; cell++) {
      const near = rows[Math.floor(cell / COLUMNS)] * columns[cell % COLUMNS];
      planes[level + cell] += (dx * dx * near) / length;
      planes[upright + cell] += (dy * dy * near) / length;
    }
    const leg = Math.min(Math.floor((4 * (travelled + length / 2)) / total), 3);
    legs[2 * leg] += dx / total;
    legs[2 * leg + 1] += dy / total;
    travelled += length;
  }
  return Float64Array.of(...rootsOfShares(planes), ...legs);
}

/** For each label that has a direction: a factor for its misfit, and a cost. */
function effectsOfWay(beads, vector, allowed) {
  if (!MODEL.ways.labels.length) return new Map();
  const travel = travelOf(beads);
  const [apart, own] = [TRAVELS.map((way) => distance(travel, way)), new Map()];
  MODEL.ways.labels.forEach((label, n) => own.set(label, Math.min(own.get(label) ?? 99, apart[n])));
  const effects = effectsAmong([...own], least(apart));
  return MODEL.ways.isForced ? effects : confined(effects, own, taughtShapes(vector, allowed));
}

function effectsAmong(distances, best) {
  const { slack, cost, known, close, likelier } = MODEL.ways;
  const trust = between(best, known, [cost, 0]);
  const effect = (own) => [between(own, close, likelier), trust * Math.max(own - best - slack, 0)];
  return new Map(distances.map(([label, own]) => [label, effect(own)]));
}

/** Each allowed label's misfit by shape alone, among the taught neurons. */
function taughtShapes(vector, allowed) {
  const shapes = new Map();
  for (const { neuron, number, scale, isTaught } of SEATS) {
    if (!isTaught || !allowed[number]) continue;
    const best = shapes.get(labels[number]) ?? Infinity;
    const misfit = scale * distance(vector, WEIGHTS[neuron], best / scale);
    shapes.set(labels[number], Math.min(best, misfit));
  }
  return shapes;
}

/** Direction may favour only the best shape, and the labels that shape cannot tell from it. */
function confined(effects, own, shapes) {
  const fit = (label, all) => {
    const [factor, cost] = all.get(label) ?? [1, 0];
    return shapes.get(label) * factor + cost;
  };
  const leader = (some, all) => some.reduce((a, b) => (fit(b, all) < fit(a, all) ? b : a));
  if (!shapes.size) return effects;
  const handicaps = new Map([...own.keys()].map((label) => [label, [MODEL.ways.margin, 0]]));
  const [winner, favoured] = [handicaps, effects].map((all) => leader([...shapes.keys()], all));
  const best = shapes.get(winner);
  const contends = (label) =>
    (own.has(winner) && shapes.get(label) <= MODEL.ways.asGood * best) ||
    MODEL.ways.opposites.some((pair) => pair.includes(winner) && pair.includes(label));
  if (!own.has(favoured) || contends(favoured)) return effects;
  const contenders = [...own].filter(([label]) => shapes.has(label) && contends(label));
  const among = effectsAmong(contenders, least(contenders.map(([, apart]) => apart)));
  const lead = least([winner, ...among.keys()].map((label) => fit(label, among)));
  const scale = Math.min(best / Math.max(lead, 1e-9), 1);
  const scaled = [...among].map(([label, effect]) => [label, effect.map((by) => by * scale)]);
  return new Map([...handicaps, ...scaled]);
}

// Size and place between guide lines.

/** For each label, the log odds against it: for a built-in neuron, and for a taught one. */
function costsOfPlace([left, top, right, bottom], { baseline, height }) {
  if (!Number.isFinite(baseline) || !(height > 0))
    throw new TypeError("guide must be {baseline, height}, with a height above 0");
  const [high, low] = [top, bottom].map((y) => clip((baseline - y) / height, -9, 9));
  const byZone = MODEL.zones.map(
    ([top, foot]) => (((high - top) / 0.13) ** 2 + ((low - foot) / 0.12) ** 2) / 2,
  );
  const best = least(byZone);
  const strays = ZONES_OF.map((own) => (own.length ? least(own.map((n) => byZone[n])) : best));
  const size = Math.max(bottom - top, right - left) / height;
  const trust = between(size, [1.3, 1.45], [1, 0]) * between(best, [2, 4.5], [1, 0]);
  return labels.map((label, n) => {
    const twin = 2 * clip(strays[n] - least(TWINS_OF[n].map((other) => strays[other])), 0, 6);
    const place = clip(strays[n] - best, 0, 4) + 2 * isAmong(label, MODEL.sets.punctuation);
    return [trust * Math.max(place, twin), trust * twin];
  });
}

// The answer.

/** All that the model can answer. */
export const labels = Object.freeze(MODEL.labels);

const isAmong = (label, characters) => label.length === 1 && characters.includes(label);
const [[MEAN], AXES, WEIGHTS] = [MODEL.mean, MODEL.axes, MODEL.weights].map(unpacked);
const SEATS = MODEL.seats.map(([neuron, number, handicap]) => ({
  neuron,
  number,
  scale: handicap / MODEL.doubtfulDistance,
  isTaught: neuron >= MODEL.firstTaught,
}));
const TRAVELS = unpacked(MODEL.ways.travels);
const ZONES_OF = labels.map((label) =>
  range(MODEL.zones.length).filter((n) => isAmong(label, MODEL.zones[n][2])),
);
const TWINS_OF = labels.map((label) => {
  const twins = MODEL.placeTwins.find((some) => isAmong(label, some)) ?? "";
  return range(labels.length).filter((n) => labels[n] === label || isAmong(labels[n], twins));
});

function allowedBy(only, more) {
  const chosen = new Set(more?.map((label) => label.normalize()));
  for (const name of (only ?? "").split(",").map((part) => part.trim())) {
    if (name && !Object.hasOwn(MODEL.sets, name))
      throw new RangeError(`unknown label set "${name}": choose from ${Object.keys(MODEL.sets)}`);
    for (const label of name && MODEL.sets[name]) chosen.add(label);
  }
  const allowed = labels.map((label) => !chosen.size || chosen.has(label));
  if (allowed.includes(true)) return allowed;
  throw new RangeError("that choice leaves the model no label to answer with");
}

/** The allowed labels, each with its misfit and its best neuron, the best first. */
function ranked(strokes, allowed, guide) {
  const box = boxOf(strokes);
  const beads = beadsAlong(strokes, box);
  const grid = directionGrid(rasterised(normalised(beads))).map((value, n) => value - MEAN[n]);
  const vector = Float64Array.from(AXES, (axis) => dot(grid, axis));
  const [effects, costs] = [
    effectsOfWay(beads, vector, allowed),
    guide && costsOfPlace(box, guide),
  ];
  const fits = labels.map((label) => ({ label, misfit: Infinity, neuron: -1 }));
  for (const { neuron, number, scale, isTaught } of SEATS) {
    if (!allowed[number]) continue;
    const fit = fits[number];
    const effect = isTaught && effects.get(labels[number]);
    const factor = effect ? scale * effect[0] : scale;
    let misfit = factor * distance(vector, WEIGHTS[neuron], fit.misfit / factor);
    if (misfit >= fit.misfit) continue;
    if (effect) misfit += effect[1];
    if (costs)
      misfit += (misfit + LEAST_MISFIT) * Math.expm1(costs[number][+isTaught] / MODEL.sharpness);
    if (misfit < fit.misfit) [fit.misfit, fit.neuron] = [misfit, neuron];
  }
  return fits.filter((_, n) => allowed[n]).sort((one, other) => one.misfit - other.misfit);
}

/** Strokes are lists of `[x, y]` or `{x, y}`, with y downward, in any unit and at any place. */
export function recognize(strokes, options) {
  const { only, labels: more, alternatives = 5, guide } = options ?? {};
  if (!(alternatives >= 1)) throw new RangeError("alternatives must be at least 1");
  const fits = ranked(parsed(strokes), allowedBy(only, more), guide);
  const odds = fits.map(({ misfit }) => (misfit + LEAST_MISFIT) ** -MODEL.sharpness);
  const total = sum(odds);
  const [best, rival] = fits;
  const alike = [best.label, ...(MODEL.sameShape[best.neuron] ?? [])];
  const inShape = sum(odds.slice(0, 3).filter((_, n) => alike.includes(fits[n].label))) / total;
  const isTie = MODEL.ways.twins.some(
    (pair) => pair.includes(best.label) && pair.includes(rival?.label),
  );
  const candidates = fits
    .slice(0, alternatives)
    .map(({ label }, n) => ({ label, confidence: Math.round((1e4 * odds[n]) / total) / 1e4 }));
  return {
    ...candidates[0],
    unsure: best.misfit >= 1 || inShape < 0.5 || isTie,
    candidates,
    ...(isTie && { twin: rival.label }),
  };
}
