// What each view of the map shows, in words and as a key.

import { html } from "../shared/dom.js";
import { RAMPS, themed } from "./painter.js";

function ramp(view, least, most) {
  const bar = html("span", { class: "ramp" });
  const ends = RAMPS[view].map((end) => `rgb(${themed(end)})`);
  bar.style.background = `linear-gradient(90deg, ${ends})`;
  return html("span", { class: "row" }, least, bar, most);
}

export function legend(view, { method, map, directed }, most) {
  if (view === "u-matrix")
    return [
      ramp(view, "alike", `${most.toFixed(2)} apart`),
      " The U-matrix: how far each neuron's weights are from its neighbours'. Ridges are the borders between shapes.",
    ];
  if (view === "hits")
    return [
      ramp(view, "1", `${most}`),
      " How many of your samples each neuron wins. Grey wins none.",
    ];
  const order = map.has_neighbours
    ? "Each region is one label's neurons, and like shapes lie together."
    : "These neurons have no neighbours, so their order means nothing.";
  const shown = method === "som" ? "the drawing that it expects" : "its weights";
  const hasOwnRows = map.starter_neurons > 0 && map.neurons > map.starter_neurons;
  return [
    `${order} Zoom in to see each neuron as ${shown}.`,
    hasOwnRows ? " Yours are in the last rows." : "",
    directed.length ? " An arrowhead shows where direction counts." : "",
  ];
}
