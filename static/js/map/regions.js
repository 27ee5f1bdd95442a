// The stretches of a map whose neurons share a label.

/** Each as {label, size, column, row}, at its own tile nearest to its middle. Largest first. */
export function regionsOf(labels, columns) {
  const isSeen = labels.map((label) => !label);
  const place = (neuron) => [neuron % columns, Math.floor(neuron / columns)];
  const regions = [];
  for (const [first, label] of labels.entries()) {
    if (isSeen[first]) continue;
    isSeen[first] = true;
    const members = [first];
    for (const neuron of members) {
      const [column] = place(neuron);
      const beside = [column > 0 && neuron - 1, column < columns - 1 && neuron + 1];
      for (const other of [...beside, neuron - columns, neuron + columns]) {
        if (labels[other] !== label || isSeen[other]) continue;
        isSeen[other] = true;
        members.push(other);
      }
    }
    const places = members.map(place);
    const [x, y] = [0, 1].map(
      (axis) => places.reduce((sum, at) => sum + at[axis], 0) / places.length,
    );
    const offset = ([column, row]) => Math.hypot(column - x, row - y);
    const [column, row] = places.reduce((best, at) => (offset(at) < offset(best) ? at : best));
    regions.push({ label, size: members.length, column, row });
  }
  return regions.sort((one, other) => other.size - one.size);
}
