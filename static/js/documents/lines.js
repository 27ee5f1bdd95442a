// A page's lines: from a reading, merged with what a person has touched, and word by word.

import { middleOf, overlap, sizeOf, turned } from "./boxes.js";
import { newId } from "./stack.js";

// The boxes of neighbouring lines share their loops and tails, and more if they slope.
const SAME_PLACE = 0.5;
const MOSTLY = 0.9;
const WIDEST_SPACE = 2.5; // in the word's heights
const THINNEST_WRITING = 0.25; // of the usual word. Thinner is a scrap of a rule, or an underline.
const MOST_WORDS_SKIPPED = 3;

export const LEFT_OUT = {
  drawing: "drawing",
  "crossed-out": "crossed-out word",
  unreadable: "unreadable mark",
};

/** From a reply of /read. `scale` leads from its boxes to the page's. */
export function linesIn({ lines, words }, scale) {
  const onPage = (box) => box.map((at) => at * scale);
  return lines.map(({ text, box, turns, ink }, number) => ({
    ...{ id: newId(), text, box: onPage(box), turns, ink },
    words: words
      .filter((word) => word.line === number)
      .map(({ text, box, unsure, alternatives }) => ({
        text,
        box: onPage(box),
        unsure,
        alternatives,
      })),
  }));
}

/** Whether most of a line's words stand where some of those boxes are. */
function liesOn(line, boxes) {
  const covered = line.words.filter((word) =>
    boxes.some((box) => overlap(word.box, box) > SAME_PLACE),
  );
  return covered.length > line.words.length / 2;
}

export const boxesOf = (line) => line.words.map((word) => word.box);

/** A new reading of a page, in which the lines that `isKept` stay, and removed ones stay away. */
export function merged(page, fresh, isKept) {
  const kept = page.lines.filter(isKept);
  const lines = new Set();
  for (const line of fresh) {
    const same = kept.filter((one) => liesOn(line, boxesOf(one)) || liesOn(one, boxesOf(line)));
    for (const one of same) lines.add(one);
    if (!same.length && !liesOn(line, page.removed ?? [])) lines.add(line);
  }
  return kept.filter((line) => !lines.has(line)).reduce(withLine, [...lines]);
}

/** Notes on each word what stood in its place when the page was first read, and offers that next. */
export function comparedWith(earlierLines, lines) {
  const earlier = earlierLines.flatMap(({ words }) => words);
  const compared = (word) => {
    const inPlace = earlier.filter(({ box }) => overlap(word.box, box) > SAME_PLACE);
    const was = [...new Set(inPlace.map((one) => one.was ?? one.text))].join(" ");
    const alternatives = [...new Set([word.text, was, ...word.alternatives])].filter(Boolean);
    return { ...word, was, alternatives };
  };
  return lines.map((line) => ({ ...line, words: line.words.map(compared) }));
}

/** After the last line that stands above it. */
export function withLine(lines, line) {
  const level = (one) => middleOf(turned(one.box, line.turns))[1];
  return lines.toSpliced(lines.findLastIndex((one) => level(one) <= level(line)) + 1, 0, line);
}

/** With that line where the one of that id was, or where it belongs. Without a line, it is removed. */
export function inPlaceOf(lines, id, line) {
  const place = lines.findIndex((one) => one.id === id);
  if (!line) return lines.filter((one) => one.id !== id);
  return place < 0 ? withLine(lines, line) : lines.with(place, line);
}

/** Whether a box is level with one of a line's words, and no further from it than a wide space. */
function standsIn({ words, turns }, stray) {
  const [left, top, right, bottom] = turned(stray, turns);
  return words.some(({ box }) => {
    const [start, high, end, low] = turned(box, turns);
    const isLevel =
      Math.min(low, bottom) - Math.max(high, top) > SAME_PLACE * Math.min(low - high, bottom - top);
    return isLevel && Math.max(start - right, left - end) < WIDEST_SPACE * (bottom - top);
  });
}

/** The line that a stray word stands in, with that word put in its place; or undefined. */
export function joinedInto(lines, stray) {
  const leftOf = ({ box }) => turned(box, stray.turns)[0];
  const line = lines.find((one) => one.turns === stray.turns && standsIn(one, stray.box));
  if (!line) return undefined;
  const place = line.words.filter((word) => leftOf(word) < leftOf(stray)).length;
  const { box } = line;
  return {
    ...line,
    text: line.text.split(/\s+/).toSpliced(place, 0, stray.text).join(" ").trim(),
    words: line.words.toSpliced(place, 0, ...stray.words),
    box: box.map((at, side) => (side < 2 ? Math.min : Math.max)(at, stray.box[side])),
    ink: null, // it was cut out without that word
    isConfirmed: false,
  };
}

/** What was left out of a page, less what has been read after all, and scraps that say nothing. */
export function stillLeftOut({ leftOut = [], regions = [], lines }) {
  const words = lines.flatMap(boxesOf);
  const thickness = (box) => Math.min(...sizeOf(box));
  const usual = words.map(thickness).sort((one, other) => one - other)[words.length >> 1] ?? 0;
  const isScrap = ({ kind, box }) =>
    kind === "drawing" && thickness(box) < THINNEST_WRITING * usual;
  return leftOut.filter(
    (one) => !isScrap(one) && !regions.some((region) => overlap(region, one.box) > MOSTLY),
  );
}

/** The words that were left out of a line. */
export const leftOutOf = (page, line) =>
  stillLeftOut(page).filter(({ kind, box }) => kind !== "drawing" && standsIn(line, box));

/** Each word of a line's present text, with where it is, and the word that was read there. */
export function tokensOf(line) {
  let next = 0;
  return [...line.text.matchAll(/\S+/g)].map(({ 0: text, index: start }) => {
    const nearby = line.words.slice(next, next + MOST_WORDS_SKIPPED + 1);
    const skipped = nearby.findIndex((word) => word.alternatives.includes(text));
    next += skipped + 1;
    const word = nearby[skipped];
    const isAsRead = word?.text === text && !line.isConfirmed;
    const isDoubtful = isAsRead && word.unsure;
    const isChanged = isAsRead && (word.was ?? text) !== text;
    return { text, start, end: start + text.length, word, isDoubtful, isChanged };
  });
}

export const textOf = (page) =>
  page.lines
    .map((line) => line.text)
    .filter(Boolean)
    .join("\n");
