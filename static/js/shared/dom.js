// Building elements. Text always goes in as text, never as markup.

export const $ = (selector, within = document) => within.querySelector(selector);

export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child !== false && child !== null));
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const button = (text, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, text);

const SEGMENTER = new Intl.Segmenter();

/** In characters as a reader counts them. */
export const lengthOf = (label) => [...SEGMENTER.segment(label)].length;

export const isLong = (label) => lengthOf(label) > 2;

export const glyph = (label) =>
  html("bdi", { class: isLong(label) ? "glyph long" : "glyph" }, label);

export const boldGlyph = (label) => html("b", {}, glyph(label));

export const figure = (picture, caption) =>
  html("figure", {}, picture, html("figcaption", { class: "sentence" }, caption));

export const percent = (share) => `${Math.round(100 * share)}%`;

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const chosen = (group) => $(`${group} :checked`).value;

/** Of a page that goes through stages. */
export function showOnly(stage) {
  for (const one of $$("[data-stage]")) one.hidden = !one.matches(stage);
}

/** Scrolls a .holder, and never the window, until an item and a neighbour on each side can be seen. */
export function keepInView(item, list) {
  const within = (now, start, size, room) =>
    Math.min(Math.max(now, start + 2 * size - room), start - size);
  list.scrollTop = within(list.scrollTop, item.offsetTop, item.offsetHeight, list.clientHeight);
  list.scrollLeft = within(list.scrollLeft, item.offsetLeft, item.offsetWidth, list.clientWidth);
}

/** For a row that scrolls sideways. It follows the row's content, too. */
export function fadeWhereItGoesOn(row) {
  const mark = () => {
    row.classList.toggle("goes-on-left", row.scrollLeft > 1);
    row.classList.toggle("goes-on-right", row.scrollLeft + row.clientWidth < row.scrollWidth - 1);
  };
  row.addEventListener("scroll", mark);
  new ResizeObserver(mark).observe(row);
  new MutationObserver(mark).observe(row, { childList: true, subtree: true });
}
