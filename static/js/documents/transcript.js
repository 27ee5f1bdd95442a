// The text beside the page, or in its place the lines of every page that a search has found.

import { $, button, counted, html, keepInView, svg } from "../shared/dom.js";
import { padded, sizeOf } from "./boxes.js";
import { LEFT_OUT, stillLeftOut, tokensOf } from "./lines.js";
import { frame, rectangle } from "./pictures.js";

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
  // A phrase may run on into the next line.
  const beginsIn = (line, next) => {
    const at = plain(`${line.text} ${next?.text ?? ""}`).indexOf(wanted);
    return at >= 0 && at < plain(line.text).length;
  };
  return pages.flatMap((page) =>
    page.lines
      .filter((line, n) => beginsIn(line, page.lines[n + 1]))
      .map((line) => ({ page, line })),
  );
}

function marked({ text, word, isDoubtful, isChanged }) {
  if (isFound(text)) return html("mark", {}, text);
  const shown = isDoubtful ? html("span", { class: "unsure" }, text) : text;
  return isChanged
    ? html("ins", { title: `First read as: ${word.was || "nothing"}` }, shown)
    : shown;
}

export function showLeftOut(page, look, recover) {
  const all = stillLeftOut(page);
  $("#left-out").hidden = !all.length;
  const kinds = [...Map.groupBy(all, ({ kind }) => LEFT_OUT[kind])];
  $("#left-out summary").textContent =
    `Left out: ${kinds.map(([noun, own]) => counted(own.length, noun)).join(", ")}`;
  const item = (one) => {
    const picture = svg(
      "svg",
      { "aria-hidden": true },
      svg("g", {}, rectangle(page.box, { class: "leaf" }), look.element()),
    );
    frame(picture, padded(one.box, Math.max(...sizeOf(one.box)) / 8), page.turns);
    return button(picture, () => recover(one), { title: `Read this ${LEFT_OUT[one.kind]}` });
  };
  // This runs for every key that is typed, so the pictures are made only to be seen.
  const shown = $("#left-out").open && look ? all.slice(0, MOST_FOUND) : [];
  $("#left-out .thumbnails").replaceChildren(...shown.map(item));
}

export function showTranscript(pages, page, inHand, choose) {
  const found = linesFound(pages);
  const rows = found?.slice(0, MOST_FOUND) ?? page.lines.map((line) => ({ page, line }));
  const item = ({ page, line }) => {
    const place = found && html("small", {}, `Page ${pages.indexOf(page) + 1}`);
    const words = line.text.trim()
      ? tokensOf(line).flatMap((token) => [marked(token), " "])
      : [html("small", {}, "Empty line")];
    const attributes = {
      class: line.isConfirmed ? "item confirmed" : "item",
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
  if (current) keepInView(current, $("#transcript"));
}
