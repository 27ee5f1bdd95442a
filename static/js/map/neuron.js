// What a chosen neuron stands for: its labels, its weights and the samples that it wins.

import { boldGlyph, counted, figure, glyph, html } from "../shared/dom.js";
import { patternPicture, thumbnail } from "../shared/sketches.js";

export function neuronDetails(index, { labels, weights, hits, samples }) {
  const [name, ...others] = labels;
  const hasDirections = weights.channels.length > 1;
  return [
    figure(patternPicture(weights), "Its weights"),
    html(
      "div",
      { class: "stack close wide" },
      html(
        "p",
        {},
        `Neuron ${index} `,
        labels.length ? ["stands for ", boldGlyph(name)] : "is switched off",
        others.length > 0 && [", and also for ", glyph(others.join(" "))],
        hits ? `. It is the winner for ${counted(hits, "sample")} of yours.` : ".",
      ),
      hasDirections &&
        html("small", {}, "A dash shows which way ink runs in a cell, and a dot where it ends."),
      hits > 0 &&
        html(
          "div",
          { class: "thumbnails toolbar won" },
          samples.map((one) => html("figure", { title: one.label }, thumbnail(one))),
        ),
    ),
  ];
}
