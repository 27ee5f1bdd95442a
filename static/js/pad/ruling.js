// The lines on a pad: one set for a character, or rows of them for text.

const MIDDLE = 0.55;
const ROW_PITCH = 110;

/** Leaves room above and below, so that ink which ignores the lines plainly does. */
export function guideOn([left, top, right, bottom]) {
  const height = Math.min(bottom - top, 1.25 * (right - left)) / 2.75;
  return { baseline: Math.round((top + bottom) / 2 + 0.45 * height), height: Math.round(height) };
}

export function drawGuide(context, tools, sheet) {
  const { baseline, height } = guideOn(sheet);
  rule(context, tools, baseline, 2);
  rule(context, tools, baseline - MIDDLE * height, 1, [5, 6]);
  rule(context, tools, baseline - height, 1);
}

export function drawRows(context, tools, [, top, , bottom]) {
  const pitch = (bottom - top) / Math.max(Math.round((bottom - top) / ROW_PITCH), 1);
  for (let y = top + 0.72 * pitch; y < bottom; y += pitch) {
    rule(context, tools, y, 1.5);
    rule(context, tools, y - 0.27 * pitch, 1, [4, 8]);
  }
}

function rule(context, { pixel, ink }, y, width, dashes = []) {
  context.save();
  Object.assign(context, { strokeStyle: ink, globalAlpha: 0.25, lineWidth: width * pixel });
  context.setLineDash(dashes.map((length) => length * pixel));
  context.stroke(new Path2D(`M-2000 ${y}H5000`));
  context.restore();
}
