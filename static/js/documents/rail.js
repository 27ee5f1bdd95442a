// The stack's pages in small, to choose from and to put in order by dragging.

import { $, button, html, keepInView } from "../shared/dom.js";
import { thumbnailOf } from "./stack.js";

const [BEFORE, AFTER] = ["previousElementSibling", "nextElementSibling"];
const NEIGHBOURS = { ArrowUp: BEFORE, ArrowLeft: BEFORE, ArrowDown: AFTER, ArrowRight: AFTER };

export const titleOf = ({ name, number, count }) =>
  count > 1 ? `${name}, page ${number + 1}` : name;

function progressOf({ state, lines }) {
  if (state !== "read") return state === "failed" ? ["failed", "not read"] : ["waiting", "waiting"];
  const confirmed = lines.filter((line) => line.isConfirmed).length;
  if (!lines.length) return ["read", "no text"];
  return confirmed === lines.length ? ["done", "✓"] : ["read", `${confirmed} of ${lines.length}`];
}

export class Rail {
  #list = $("#rail");
  #items = new Map();
  #stack;
  #choose;
  #dragged = null;
  #current = null;

  constructor(stack, choose) {
    this.#stack = stack;
    this.#choose = choose;
    // A long stack is one stop for Tab, and the arrows lead through it.
    this.#list.addEventListener("keydown", (event) => {
      const next = event.target.closest("li")?.[NEIGHBOURS[event.key]]?.firstChild;
      if (!next) return;
      event.preventDefault();
      next.click();
      next.focus();
    });
  }

  show(current) {
    const { pages } = this.#stack;
    for (const [id, item] of this.#items) {
      if (this.#stack.find(id)) continue;
      URL.revokeObjectURL($("img", item).src);
      item.remove();
      this.#items.delete(id);
    }
    pages.forEach((page, place) => {
      const item = this.#items.get(page.id) ?? this.#item(page);
      const [state, progress] = progressOf(page);
      const caption = `Page ${place + 1}\n${progress}`;
      // Only what has changed is touched, since this runs for every key that is typed.
      if (this.#list.children[place] !== item)
        this.#list.insertBefore(item, this.#list.children[place] ?? null);
      if ($("small", item).textContent !== caption) $("small", item).textContent = caption;
      if (item.className !== state) item.className = state;
      item.style.setProperty("--turns", page.turns ?? 0);
    });
    if (current?.id === this.#current) return;
    const left = $("[aria-current]", this.#list);
    left?.removeAttribute("aria-current");
    left?.setAttribute("tabindex", -1);
    const chosen = this.#items.get((this.#current = current?.id))?.firstChild;
    chosen?.setAttribute("aria-current", "true");
    chosen?.setAttribute("tabindex", 0);
    if (chosen) keepInView(chosen, this.#list);
  }

  #item(page) {
    const picture = html("img", { alt: "", draggable: "false" });
    const name = html("span", { class: "unseen" }, titleOf(page));
    const content = [picture, html("small"), name];
    const item = html(
      "li",
      {
        draggable: "true",
        ondragstart: () => (this.#dragged = page.id),
        ondragend: () => (this.#dragged = null),
        ondrop: () => this.#dropOn(page.id),
      },
      button(content, () => this.#choose(page.id), {
        class: "quiet",
        title: titleOf(page),
        tabindex: -1,
      }),
    );
    this.#stack.file(thumbnailOf(page)).then(
      (small) => small && (picture.src = URL.createObjectURL(small)),
      () => {},
    );
    this.#items.set(page.id, item);
    return item;
  }

  #dropOn(id) {
    const [dragged, target] = [this.#dragged, id].map((one) => this.#stack.find(one));
    if (dragged && dragged !== target) this.#stack.move(dragged, this.#stack.pages.indexOf(target));
  }
}
