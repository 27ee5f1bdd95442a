// The text beside the page, and what was left out of it.

import { $, button, counted, html, keepInView, svg } from "../../shared/dom.js";
import { padded, sizeOf } from "./boxes.js";
import { LEFT_OUT, stillLeftOut, tokensOf } from "./lines.js";
import { frame, rectangle } from "./pictures.js";

const MOST_LEFT_OUT = 200;

function marked({ text, word, isDoubtful, isChanged }) {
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
  const shown = $("#left-out").open && look ? all.slice(0, MOST_LEFT_OUT) : [];
  $("#left-out .thumbnails").replaceChildren(...shown.map(item));
}

export function showTranscript({ lines = [] }, inHand, choose) {
  const item = (line) => {
    const words = line.text.trim()
      ? tokensOf(line).flatMap((token) => [marked(token), " "])
      : [html("small", {}, "Empty line")];
    const attributes = {
      class: line.confirmed ? "item confirmed" : "item",
      "aria-current": line === inHand && "true",
      tabindex: -1, // the arrow keys lead through them
    };
    return html(
      "li",
      {},
      button(html("span", { dir: "auto" }, words), () => choose(line), attributes),
    );
  };
  // What has not changed stays, so that news from the server never swallows a click.
  const list = $("#transcript");
  const items = lines.map((line, place) => {
    const [fresh, old] = [item(line), list.children[place]];
    fresh.dataset.line = line.id;
    return old?.isEqualNode(fresh) ? old : fresh;
  });
  const isSame = items.length === list.children.length && items.every((one) => one.parentNode);
  if (isSame) return;
  for (const old of [...list.children]) if (!items.includes(old)) old.remove();
  items.forEach(
    (one, place) => one.parentNode || list.insertBefore(one, list.children[place] ?? null),
  );
  const current = $("[aria-current]", list);
  if (current) keepInView(current, list);
}
