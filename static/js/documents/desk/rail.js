// The document's pages in small, to choose from and to put in order by dragging.

import { pictureAddress } from "../../shared/api.js";
import { $, button, html, keepInView } from "../../shared/dom.js";

const [BEFORE, AFTER] = ["previousElementSibling", "nextElementSibling"];
const NEIGHBOURS = { ArrowUp: BEFORE, ArrowLeft: BEFORE, ArrowDown: AFTER, ArrowRight: AFTER };

function progressOf({ state, tallies: { lines, confirmed } }) {
  if (state === "failed") return ["failed", "not read"];
  if (state === "waiting") return ["waiting", "waiting"];
  if (!lines) return ["read", "no text"];
  return confirmed === lines ? ["done", "✓"] : ["read", `${confirmed} of ${lines}`];
}

export class Rail {
  #list = $("#rail");
  #items = new Map();
  #open;
  #choose;
  #move;
  #dragged = null;
  #current = null;

  constructor(open, choose, move) {
    [this.#open, this.#choose, this.#move] = [open, choose, move];
    // A long document is one stop for Tab, and the arrows lead through it.
    this.#list.addEventListener("keydown", (event) => {
      const next = event.target.closest("li")?.[NEIGHBOURS[event.key]]?.firstChild;
      if (!next) return;
      event.preventDefault();
      next.click();
      next.focus();
    });
  }

  show(current) {
    const { pages } = this.#open;
    const ids = new Set(pages.map((page) => page.id));
    for (const [id, item] of this.#items) {
      if (ids.has(id)) continue;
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
      item.style.setProperty("--turns", page.turns);
      if (item.firstChild.title !== page.title)
        item.firstChild.title = $(".unseen", item).textContent = page.title;
      if (page.has_picture && !$("img", item).src)
        $("img", item).src = pictureAddress(`${this.#open.path}/pages/${page.id}/thumbnail.jpg`);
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
    const picture = html("img", { alt: "", loading: "lazy", draggable: "false" });
    const name = html("span", { class: "unseen" });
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
        tabindex: -1,
      }),
    );
    this.#items.set(page.id, item);
    return item;
  }

  #dropOn(id) {
    const [dragged, target] = [this.#dragged, id].map((one) => this.#open.find(one));
    if (dragged && dragged !== target) this.#move(dragged, this.#open.pages.indexOf(target));
  }
}
