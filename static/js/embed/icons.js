// Line icons on a square of 24, for the embedded pad's buttons.

import { svg } from "../shared/dom.js";

const PATHS = {
  eraser: "M9 20 4 15 15 4l6 6L11 20Zm0-10 6 6M11 20h9",
  undo: "M8 5 4 9l4 4M4 9h10a5 5 0 0 1 0 10h-4",
  clear: "M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13",
  space: "M4 12v5h16v-5",
  backspace: "M9 5h12v14H9l-6-7Zm3 4 6 6m0-6-6 6",
};

export const icon = (name) =>
  svg("svg", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: PATHS[name] }));
