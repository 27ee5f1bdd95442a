// Boxes, as [left, top, right, bottom].

export const sizeOf = ([left, top, right, bottom]) => [right - left, bottom - top];

export const middleOf = ([left, top, right, bottom]) => [(left + right) / 2, (top + bottom) / 2];

export const between = ([x, y], [otherX, otherY]) => [
  ...[Math.min(x, otherX), Math.min(y, otherY)],
  ...[Math.max(x, otherX), Math.max(y, otherY)],
];

export const padded = (box, room) => box.map((at, side) => at + (side < 2 ? -room : room));

/** By quarters, clockwise about the origin, as the server turns a page. */
export function turned(box, quarters) {
  const [left, top, right, bottom] = box;
  return quarters % 4 ? turned([-bottom, left, -top, right], (quarters + 3) % 4) : box;
}

/** The share of the smaller that lies in the other. */
export function overlap(one, other) {
  const share = (axis) => {
    const shared = Math.min(one[axis + 2], other[axis + 2]) - Math.max(one[axis], other[axis]);
    const least = Math.min(sizeOf(one)[axis], sizeOf(other)[axis]);
    return shared < 0 ? 0 : least ? shared / least : 1;
  };
  return share(0) * share(1);
}

export function distanceTo([left, top, right, bottom], [x, y]) {
  return Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
}
