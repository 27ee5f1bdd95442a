// Why a method answered as it did: each step from the drawing to the winner.

import { figure, glyph, html } from "../shared/dom.js";
import { cropPicture, patternPicture, receptorPicture } from "../shared/sketches.js";
import { pageLink } from "../shared/workspace.js";

/** How much ink each cell has, whichever way it runs. */
function inkIn({ values }) {
  const ink = values[0].map((row, y) =>
    row.map((_, x) => values.slice(0, 4).reduce((sum, channel) => sum + channel[y][x] ** 2, 0)),
  );
  const most = Math.max(...ink.flat()) || 1;
  return {
    values: [ink.map((row) => row.map((amount) => Math.min(1.4 * (amount / most) ** 1.5, 1)))],
  };
}

export function steps(strokes, { explain: { method, input, winner, receptors } }) {
  if (receptors) {
    const lit = receptors.filter((receptor) => receptor.active).length;
    const caption = `${lit} of ${receptors.length} receptors cross the ink`;
    return [figure(receptorPicture(strokes, receptors), caption)];
  }
  const hasDirections = input.channels.length > 1;
  const size = `${input.values[0][0].length}×${input.values[0].length}`;
  const winnerCaption = `The winner's ${method === "binary-som" ? "rounded weights" : "pattern"}`;
  return [
    figure(cropPicture(strokes), "Cropped"),
    hasDirections && figure(patternPicture(inkIn(input)), `On the ${size} grid`),
    figure(patternPicture(input), hasDirections ? "Directions and ends" : `On the ${size} grid`),
    winner && figure(patternPicture(winner), winnerCaption),
  ].filter(Boolean);
}

/** The steps' upshot, in a sentence or two. */
export function reason({ label, neuron, unsure, crop: [left, top, right, bottom] }, model) {
  if (unsure && right - left > 1.8 * (bottom - top))
    return [
      "This page reads one character. For a word, use ",
      pageLink("write", "Write"),
      ".",
    ];
  const name = html("b", {}, glyph(label));
  if (neuron === null) {
    if (model?.labels.length === 1)
      return ["It knows only ", name, ", so it says that of anything."];
    return ["This went through the network, and the output for ", name, " was the strongest."];
  }
  const isTaught = model?.map && neuron >= model.map.starter_neurons;
  return [
    `Of all the neurons, the one most like the drawing wins. It ${isTaught ? "was taught " : "stands for "}`,
    name,
    unsure ? ", but is no clear match." : ".",
  ];
}

export function seenBy(strokes, { explain: { input, receptors } }) {
  return receptors ? receptorPicture(strokes, receptors) : patternPicture(input);
}
