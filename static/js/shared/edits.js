// What changed between two texts.

/** The one stretch that differs: where it starts, what went and what came. `caret` is its end. */
export function difference(before, after, caret = 0) {
  const room = Math.min(before.length, after.length);
  let [start, kept] = [0, 0];
  // Of "aa" and "aaa", only the caret tells which a is new.
  const mostKept = caret ? Math.min(after.length - caret, room) : 0;
  while (kept < mostKept && before.at(-1 - kept) === after.at(-1 - kept)) kept++;
  while (start < room - kept && before[start] === after[start]) start++;
  while (kept < room - start && before.at(-1 - kept) === after.at(-1 - kept)) kept++;
  return {
    start,
    removed: before.slice(start, before.length - kept),
    inserted: after.slice(start, after.length - kept),
  };
}
