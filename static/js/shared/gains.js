// Saying what training has brought.

const MOST_NAMED = 12;

export const named = (labels, most = MOST_NAMED) =>
  labels.slice(0, most).join(", ") +
  (labels.length > most ? ` and ${labels.length - most} more` : "");

/** Sentences on those of some labels that only direction tells apart, or nothing does. */
export function remarksOn(labels, { directed, twins }) {
  const withWay = labels.filter((label) => directed.includes(label));
  return [
    ...(withWay.length ? [`The direction counts for ${named(withWay)}.`] : []),
    ...twins
      .filter((pair) => pair.some((label) => labels.includes(label)))
      .map(([one, other]) => `It cannot tell ${one} from ${other}: draw one of them differently.`),
  ];
}
