// What each view of the map shows, in words and as a key.

import { html } from "../shared/dom.js";
import { RAMPS } from "./painter.js";

function ramp(view, least, most) {
  const bar = html("span", { class: "ramp" });
  bar.style.background = `linear-gradient(90deg, ${RAMPS[view]})`;
  return html("span", { class: "key" }, least, bar, most);
}

export function legend(view, { method, map }, most) {
  if (view === "u-matrix")
    return [
      ramp(view, "alike", `${most.toFixed(2)} apart`),
      " How far each neuron's weights are from its neighbours'. Ridges are the borders between shapes.",
    ];
  if (view === "hits")
    return [
      ramp(view, "1", `${most}`),
      " How many of your samples each neuron wins. Grey wins none.",
    ];
  const tile =
    method === "som"
      ? "Each tile is a neuron, shown by the drawing nearest to its weights."
      : "Each tile is a neuron, shown by its weights: dark cells expect ink.";
  const order = map.has_neighbours
    ? "Neighbours learn together, so like shapes lie together."
    : "These neurons have no neighbours, so their order means nothing.";
  const hasOwnRows = map.starter_neurons > 0 && map.neurons > map.starter_neurons;
  return [
    `${tile} A colour is a label. ${order}${hasOwnRows ? " Yours are in the last rows." : ""}`,
  ];
}
