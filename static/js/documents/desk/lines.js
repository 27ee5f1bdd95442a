// A page's lines, word by word, and what was left out of them.

import { overlap, sizeOf, turned } from "./boxes.js";

// The boxes of neighbouring lines share their loops and tails, and more if they slope.
export const SAME_PLACE = 0.5;
const MOSTLY = 0.9;
const WIDEST_SPACE = 2.5; // in the word's heights
const THINNEST_WRITING = 0.25; // of the usual word. Thinner is a scrap of a rule, or an underline.
const MOST_WORDS_SKIPPED = 3;
const READINGS_OFFERED = 5;

export const LEFT_OUT = {
  drawing: "drawing",
  "crossed-out": "crossed-out word",
  unreadable: "unreadable mark",
};

export const boxesOf = ({ words, box }) => (words.length ? words.map((word) => word.box) : [box]);

/** The best first. What stood there before a hand read it comes next. */
export const readingsOf = ({ text, was, alternatives }) =>
  [...new Set([text, was, ...alternatives.slice(0, READINGS_OFFERED)])].filter(Boolean);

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

/** What was left out of a page, less what has been read after all, and scraps that say nothing. */
export function stillLeftOut({ left_out: leftOut = [], lines = [] }) {
  const regions = lines.flatMap((line) => line.regions);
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
    const skipped = nearby.findIndex((word) => readingsOf(word).includes(text));
    next += skipped + 1;
    const word = nearby[skipped];
    const isAsRead = word?.text === text && !line.confirmed;
    const isDoubtful = isAsRead && word.unsure;
    const isChanged = isAsRead && (word.was ?? text) !== text;
    return { text, start, end: start + text.length, word, isDoubtful, isChanged };
  });
}

/** As the server has them for a page. */
export function talliesOf(lines) {
  const tokens = lines.flatMap(tokensOf);
  return {
    lines: lines.length,
    confirmed: lines.filter((line) => line.confirmed).length,
    doubtful: tokens.filter((token) => token.isDoubtful).length,
    changed: tokens.filter((token) => token.isChanged).length,
  };
}
