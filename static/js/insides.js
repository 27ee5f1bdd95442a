// Why a method answered as it did: each step from the drawing to the winner.

import { figure, glyph, html } from "./dom.js";
import { cropPicture, gridPicture, patternPicture, receptorPicture } from "./sketches.js";

export function steps(strokes, { grid, explain: { method, input, winner, receptors } }) {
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
    hasDirections && figure(gridPicture(grid), `On the ${size} grid`),
    figure(patternPicture(input), hasDirections ? "Directions and ends" : `On the ${size} grid`),
    winner && figure(patternPicture(winner), winnerCaption),
  ].filter(Boolean);
}

/** The steps' upshot, in a sentence or two. */
export function reason({ label, neuron, unsure }, model) {
  const name = html("b", {}, glyph(label));
  if (neuron === null) {
    if (model?.labels.length === 1)
      return ["It knows only ", name, ", so it says that of anything."];
    return ["This went through the network, and the output for ", name, " was the strongest."];
  }
  const isTaught = model?.map && neuron >= model.map.starter_neurons;
  return [
    `The drawing was compared with every neuron. The best match, the winner, ${isTaught ? "was taught " : "stands for "}`,
    name,
    unsure ? ", but it is not close, or others are as close." : ".",
  ];
}

export function seenBy(strokes, { explain: { input, receptors } }) {
  return receptors ? receptorPicture(strokes, receptors) : patternPicture(input);
}
