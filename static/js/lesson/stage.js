// Paints the lesson: each neuron's weights as a picture, the winner and its neighbourhood.

import { DARK, themed } from "../map/painter.js";

const PAPER = themed([250, 250, 247]);
const INK = DARK.matches ? [236, 237, 243] : [24, 28, 40];
const [WINNER, NEIGHBOURS, LANDING] = DARK.matches
  ? ["#ff6b8a", "#e8801a", "#5eb0ff"]
  : ["#d61f45", "#e8801a", "#1468d4"];

export const decoded = (base64) => Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));

/** A square picture of so many pixels, from the bytes that start at its index. */
export function picture(bytes, index, pixels, paper = PAPER) {
  const image = new ImageData(pixels, pixels);
  for (const [at, byte] of bytes
    .subarray(index * pixels ** 2, (index + 1) * pixels ** 2)
    .entries()) {
    const colour = paper.map((part, channel) => part + ((INK[channel] - part) * byte) / 255);
    image.data.set([...colour, 255], 4 * at);
  }
  return image;
}

export function showPicture(canvas, image) {
  [canvas.width, canvas.height] = [image?.width ?? 1, image?.height ?? 1];
  if (image) canvas.getContext("2d").putImageData(image, 0, 0);
}

/** A pastel for each of several letters, evenly round the colour wheel. */
export function tint(index, count) {
  const angle = (2 * Math.PI * index) / count;
  return themed([0, 2.1, 4.2].map((turn) => Math.round(222 + 33 * Math.cos(angle - turn))));
}

/** `scene` has the frame whose weights to show, and any of winner, radius and landing. */
export function paintStage(canvas, { side, pixels, letters }, { frame, winner, radius, landing }) {
  canvas.width = canvas.height = Math.round(canvas.clientWidth * devicePixelRatio);
  if (!canvas.width) return;
  const context = canvas.getContext("2d");
  const pixel = side / canvas.clientWidth;
  const place = (neuron) => [neuron % side, Math.floor(neuron / side)];
  const weights = decoded(frame.weights);
  // A border of paper round each picture keeps its neighbour's ink out when it is enlarged.
  const pitch = pixels + 2;
  const sheet = new OffscreenCanvas(side * pitch, side * pitch).getContext("2d");
  for (const [neuron, label] of frame.labels.entries()) {
    const [x, y] = place(neuron).map((at) => at * pitch);
    const paper = label ? tint(letters.indexOf(label), letters.length) : PAPER;
    sheet.fillStyle = `rgb(${paper})`;
    sheet.fillRect(x, y, pitch, pitch);
    sheet.putImageData(picture(weights, neuron, pixels, paper), x + 1, y + 1);
  }
  context.scale(canvas.width / side, canvas.width / side);
  context.imageSmoothingQuality = "high";
  context.drawImage(sheet.canvas, 0, 0, side, side);
  Object.assign(context, { strokeStyle: `rgb(${themed([255, 255, 255])})`, lineWidth: 4 * pixel });
  for (const neuron of frame.labels.keys()) context.strokeRect(...place(neuron), 1, 1);

  const outline = (neuron, colour, width) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: width * pixel });
    const inset = (width * pixel) / 2;
    context.strokeRect(...place(neuron).map((at) => at + inset), 1 - 2 * inset, 1 - 2 * inset);
  };
  if (radius) {
    const [x, y] = place(winner);
    for (const neuron of frame.labels.keys()) {
      const [column, row] = place(neuron);
      context.globalAlpha = Math.exp(-((column - x) ** 2 + (row - y) ** 2) / (2 * radius ** 2));
      outline(neuron, NEIGHBOURS, 4);
    }
    Object.assign(context, { globalAlpha: 1, strokeStyle: WINNER, lineWidth: 2.5 * pixel });
    context.setLineDash([8 * pixel, 6 * pixel]);
    context.arc(x + 0.5, y + 0.5, radius, 0, 2 * Math.PI);
    context.stroke();
    context.setLineDash([]);
  }
  if (winner !== undefined) outline(winner, WINNER, 6);
  if (landing !== undefined) outline(landing, LANDING, 7);
}
