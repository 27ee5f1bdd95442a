// What to paste into one's own site, to fit the model: a field for writing, an event for gestures.

import { lengthOf } from "../shared/dom.js";

const isGesture = (model) => (label) => model.directed.includes(label) || lengthOf(label) > 1;

/** `source` is the pad's attribute that says what answers. */
export function snippet(script, model, source, mayReadText) {
  const attributes = source ? ` ${source}` : "";
  const mode = mayReadText && model.has_starter ? ' mode="text"' : ' guide="off"';
  const use = model.labels.some(isGesture(model))
    ? [
        `<glyphmap-pad id="pad" guide="off" append sure-only pause="400"${attributes}></glyphmap-pad>`,
        "<script>",
        '  document.querySelector("#pad").addEventListener("glyphmap-typed", (event) => {',
        "    console.log(event.detail.text); // the label of what was drawn",
        "  });",
        '  document.querySelector("#pad").addEventListener("glyphmap-unsure", () => {',
        '    console.log("That was none of the gestures."); // a stray tap, say',
        "  });",
        "</script>",
      ]
    : ['<input id="name">', `<glyphmap-pad for="name"${mode} append${attributes}></glyphmap-pad>`];
  return [`<script src="${script}"></script>`, ...use].join("\n");
}

/** One file with the module in it, so that it works when simply opened from a disk. */
export const workingPage = (module) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Draw something</title>
<style>
  body { max-width: 360px; margin: 2em auto; font: 16px system-ui, sans-serif; }
  canvas { border: 1px solid #888; border-radius: 12px; touch-action: none; }
  output { display: block; min-height: 1.4em; font-size: 2em; }
</style>
<h1>Draw something</h1>
<canvas id="pad" role="img" aria-label="Drawing pad" width="358" height="300"></canvas>
<output id="answer"></output>
<p id="known"></p>
<script type="module">
// This page's own code is at the end, after the model.
${module}
const pad = document.querySelector("#pad");
const pen = Object.assign(pad.getContext("2d"), { lineWidth: 5, lineCap: "round", lineJoin: "round" });
let drawn = [];
let liftedAt = 0;

pad.onpointerdown = (press) => {
  if (press.timeStamp - liftedAt > 800) {
    drawn = [];
    pen.clearRect(0, 0, pad.width, pad.height);
  }
  const stroke = [];
  drawn.push(stroke);
  pad.setPointerCapture(press.pointerId);
  pen.beginPath();
  pad.onpointermove = ({ offsetX, offsetY }) => {
    stroke.push([offsetX, offsetY]);
    pen.lineTo(offsetX, offsetY);
    pen.stroke();
  };
  pad.onpointermove(press);
};

pad.onlostpointercapture = (lift) => {
  pad.onpointermove = null;
  liftedAt = lift.timeStamp;
  const { label, unsure } = recognize(drawn);
  document.querySelector("#answer").textContent = unsure ? label + "?" : label;
};

document.querySelector("#known").textContent = "It knows: " + labels.join("  ");
</script>
</html>
`;
