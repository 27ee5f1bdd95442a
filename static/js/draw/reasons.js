// What decided an answer, as marked cells and as a sentence.

import { boldGlyph as name } from "../shared/dom.js";
import { pageLink } from "../shared/workspace.js";

const MOST_MARKED = 4;
const WORTH_MARKING = 0.4; // of the cell that counted most
const ALIKE = 0.7;
const WORD_IS_WIDER = 1.8; // times its height
const ROWS = ["at the top", "in the middle", "at the foot"];
const COLUMNS = [" left", "", " right"];
const FEATURES = {
  ink: "ink",
  vertical: "an upright stroke",
  horizontal: "a level stroke",
  rising: "a rising stroke",
  falling: "a falling stroke",
};

/** The label of the first neuron that is not the winner. */
export function rivalOf({ candidates, explain: { neurons } }) {
  return candidates[neurons.findIndex((neuron) => neuron !== neurons[0])]?.label;
}

export const isContest = ({ explain: { winner, rival } }) => likeness(winner, rival) > ALIKE;

/** The cosine between two patterns. */
function likeness(...patterns) {
  const [one, other] = patterns.map(({ values }) => values.flat(2));
  const product = one.reduce((sum, value, n) => sum + value * other[n], 0);
  return product / (Math.hypot(...one) * Math.hypot(...other) || 1);
}

/** Each as {x, y, channel}, with the channel that spoke most for the winner there. */
export function decidingCells({ leanings }) {
  const cells = leanings.values[0].flatMap((row, y) =>
    row.map((_, x) => {
      const own = leanings.values.map((plane) => plane[y][x]);
      const lead = own.reduce((one, other) => one + other);
      return { x, y, lead, channel: own.indexOf(Math.max(...own)) };
    }),
  );
  cells.sort((one, other) => other.lead - one.lead);
  return cells.slice(0, MOST_MARKED).filter(({ lead }) => lead > WORTH_MARKING * cells[0].lead);
}

function difference(answer) {
  const { input, winner, rival } = answer.explain;
  const [cell] = decidingCells(answer.explain);
  if (!cell) return [];
  const { x, y, channel } = cell;
  const third = (at, count) => Math.floor((3 * (at + 0.5)) / count);
  const place =
    ROWS[third(y, input.values[0].length)] + COLUMNS[third(x, input.values[0][0].length)];
  const feature = FEATURES[input.channels[channel]] ?? "an end or a corner";
  return winner.values[channel][y][x] > rival.values[channel][y][x]
    ? [
        ` The marked cells decided. Above all, ${place} it has ${feature}, as `,
        name(answer.label),
        " does.",
      ]
    : [
        ` The marked cells decided. Above all, ${place} it lacks ${feature}, which `,
        name(rivalOf(answer)),
        " has.",
      ];
}

export function reason(answer, model) {
  const { label, twin, neuron, unsure, explain, crop } = answer;
  if (twin && model?.directed.includes(twin) && !explain.travel)
    return [name(label), " and ", name(twin), " differ only by direction, which a picture lacks."];
  if (twin)
    return [
      name(label),
      " and ",
      name(twin),
      " were taught so alike that it cannot tell them apart. Draw one of them differently, or merge them under ",
      pageLink("samples", "Samples"),
      ".",
    ];
  if (unsure && model?.has_starter && crop[2] - crop[0] > WORD_IS_WIDER * (crop[3] - crop[1]))
    return ["This page reads one character. For a word, use ", pageLink("write", "Write"), "."];
  if (model?.labels.length === 1)
    return ["It knows only ", name(label), ", so it says that of anything."];
  if (neuron === null)
    return ["This went through a network, whose output for ", name(label), " was the strongest."];
  if (!explain.rival) return ["Its nearest neuron stands for ", name(label), "."];
  const nearer = ["It is nearer to ", name(label), " than to ", name(rivalOf(answer))];
  if (unsure) return [...nearer, ", but no clear match for either."];
  if (explain.ways?.length > 1)
    return [
      name(label),
      " and ",
      name(explain.ways[1].label),
      " have much the same shape, so the way that the pen went decided.",
    ];
  if (explain.travel) return [...nearer, ", by its shape and by the way that the pen went."];
  // Against a rival that is nothing like it, no few cells decided.
  if (!isContest(answer))
    return [
      "Only ",
      name(label),
      " comes near. The next, ",
      name(rivalOf(answer)),
      ", is quite another shape.",
    ];
  return [...nearer, ".", ...difference(answer)];
}
