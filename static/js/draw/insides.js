// What a method saw: each step from the drawing to the winner, and the winner beside its rival.

import { boldGlyph, figure } from "../shared/dom.js";
import { cropPicture, patternPicture, receptorPicture, travelPicture } from "../shared/sketches.js";
import { decidingCells, isContest, rivalOf } from "./reasons.js";

/** How much ink each cell has, whichever way it runs. */
function inkIn({ values }) {
  if (values.length === 1) return { values };
  const ink = values[0].map((row, y) =>
    row.map((_, x) => values.slice(0, 4).reduce((sum, channel) => sum + channel[y][x] ** 2, 0)),
  );
  const most = Math.max(...ink.flat()) || 1;
  return {
    values: [ink.map((row) => row.map((amount) => Math.min(1.4 * (amount / most) ** 1.5, 1)))],
  };
}

export function steps(strokes, { explain: { input, travel, ways, receptors } }) {
  if (receptors) {
    const lit = receptors.filter((receptor) => receptor.active).length;
    const caption = `${lit} of ${receptors.length} receptors cross the ink`;
    return [figure(receptorPicture(strokes, receptors), caption)];
  }
  const size = `${input.values[0][0].length}×${input.values[0].length}`;
  return [
    figure(cropPicture(strokes), "Cropped"),
    figure(patternPicture(inkIn(input)), `On the ${size} grid`),
    travel && ways.length < 2
      ? figure(travelPicture(travel), "The pen's way")
      : input.channels.length > 1 && figure(patternPicture(input), "Slants and ends"),
  ].filter(Boolean);
}

export function contest(answer) {
  const { input, winner, rival, travel, ways } = answer.explain;
  if (!winner) return [];
  if (ways?.length > 1) {
    const way = (title, one) => figure(travelPicture(one.travel), [title, boldGlyph(one.label)]);
    return [
      figure(travelPicture(travel), "The pen's way"),
      way("Winner: ", ways[0]),
      way("Opposite: ", ways[1]),
    ];
  }
  const cells = rival && !travel && isContest(answer) ? decidingCells(answer.explain) : [];
  const shown = (pattern, ...caption) => figure(patternPicture(inkIn(pattern), cells), caption);
  return [
    shown(input, "The drawing"),
    shown(winner, "Winner: ", boldGlyph(answer.label)),
    rival && shown(rival, "Rival: ", boldGlyph(rivalOf(answer))),
  ].filter(Boolean);
}

export function seenBy(strokes, { explain: { input, receptors } }) {
  return receptors ? receptorPicture(strokes, receptors) : patternPicture(input);
}
