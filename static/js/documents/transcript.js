// The text beside the page, or in its place the lines of every page that a search has found.

import { $, button, counted, html } from "../shared/dom.js";
import { tokensOf } from "./lines.js";

const MOST_FOUND = 200;

/** Neither case nor accents count. */
const plain = (text) =>
  text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/\s+/g, " ");

const sought = () => plain($("#search").value).trim();

export const isFound = (word) =>
  sought() !== "" &&
  sought()
    .split(" ")
    .some((part) => plain(word).includes(part));

/** Each with its page. */
export function linesFound(pages) {
  const wanted = sought();
  if (!wanted) return null;
  return pages.flatMap((page) =>
    page.lines.filter((line) => plain(line.text).includes(wanted)).map((line) => ({ page, line })),
  );
}

function marked(line) {
  return tokensOf(line).flatMap(({ text, isDoubtful }) => [
    isFound(text)
      ? html("mark", {}, text)
      : isDoubtful
        ? html("span", { class: "unsure" }, text)
        : text,
    " ",
  ]);
}

export function showTranscript(pages, page, inHand, choose) {
  const found = linesFound(pages);
  const rows = found?.slice(0, MOST_FOUND) ?? page.lines.map((line) => ({ page, line }));
  const item = ({ page, line }) => {
    const place = found && html("small", {}, `Page ${pages.indexOf(page) + 1}`);
    const words = line.text.trim() ? marked(line) : [html("small", {}, "Empty line")];
    const attributes = {
      class: Boolean(line.isConfirmed) && "confirmed",
      "aria-current": line === inHand && "true",
      tabindex: -1, // the arrow keys lead through them
    };
    const content = [html("span", { dir: "auto" }, words), place].filter(Boolean);
    return html(
      "li",
      {},
      button(content, () => choose(page, line), attributes),
    );
  };
  $("#transcript").replaceChildren(...rows.map(item));
  const foundOn = new Set(found?.map((one) => one.page)).size;
  $("#found").textContent = found
    ? `${counted(found.length, "line")} on ${counted(foundOn, "page")}`
    : "";
  const current = $("#transcript [aria-current]");
  const list = $("#transcript");
  if (!current) return;
  // Only the list scrolls, and not the whole window.
  const lowest = current.offsetTop + 2 * current.offsetHeight - list.clientHeight;
  list.scrollTop = Math.min(
    Math.max(list.scrollTop, lowest),
    current.offsetTop - current.offsetHeight,
  );
}
