// Why a method answered as it did: each step from the drawing to the winner.

import { figure } from "./dom.js";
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

export function seenBy(strokes, { explain: { input, receptors } }) {
  return receptors ? receptorPicture(strokes, receptors) : patternPicture(input);
}
