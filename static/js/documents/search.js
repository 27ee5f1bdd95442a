// Search in all of the workspace's documents. What it finds takes the place of the page's text.

import { get, newestOnly, pictureAddress } from "../shared/api.js";
import { $, button, counted, html, keepInView } from "../shared/dom.js";
import { reporting } from "../shared/feedback.js";

const TYPING_MILLISECONDS = 200;

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

const termsOf = (text) => plain(text).match(/[\p{L}\p{N}]+|\p{So}/gu) ?? [];

const isLikely = ({ match }) => match === "reading" || match === "spelling";

function summaryOf(hits, more) {
  const found = hits.filter((hit) => !isLikely(hit));
  const pages = counted(new Set(found.map(({ page }) => page)).size, "page");
  const likely = hits.length - found.length;
  const told = found.length ? `${counted(found.length, "line")} on ${pages}` : "Not in the text";
  return `${told}${likely ? `, and ${likely} likely` : ""}${more ? ". There are more." : ""}`;
}

/** Fires "change", and "choose" with a hit in its detail. */
export class Search extends EventTarget {
  hits = [];
  #field = $("#search");
  #newest = newestOnly();
  /** What the hits are for. */
  #answered = "";
  #place = -1;
  #timer;

  constructor() {
    super();
    this.#field.addEventListener("input", () => {
      clearTimeout(this.#timer);
      if (this.isOn) this.#timer = setTimeout(this.#ask, TYPING_MILLISECONDS);
      else this.#ask();
      this.#field.scrollIntoView({ block: "nearest" });
    });
    this.#field.addEventListener("keydown", (event) => this.#press(event));
    addEventListener("keydown", (event) => {
      const isTyping = event.target.matches("input, textarea, select");
      const isCommand = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "k";
      if (!(isCommand || (event.key === "/" && !isTyping)) || $("dialog[open]")) return;
      event.preventDefault();
      this.#field.focus();
      this.#field.select();
    });
  }

  get isOn() {
    return this.#field.value.trim() !== "";
  }

  #ask = reporting(async () => {
    clearTimeout(this.#timer);
    const sought = this.#field.value;
    const none = { hits: [], more: false };
    const reply = await this.#newest(this.isOn ? get("search", { q: `${sought}*` }) : none);
    if (!reply) return;
    [this.hits, this.#answered, this.#place] = [reply.hits, sought, -1];
    $("#found").textContent = this.isOn ? summaryOf(reply.hits, reply.more) : "";
    $("#hits").replaceChildren(...this.hits.flatMap((hit, place) => this.#items(hit, place)));
    $("#hits").scrollTop = 0;
    this.dispatchEvent(new Event("change"));
  });

  async #press(event) {
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || event.isComposing) return;
    event.preventDefault();
    // With no hits it asks again, since pages may have been read meanwhile.
    if (this.#answered !== this.#field.value || !this.hits.length) await this.#ask();
    const { length } = this.hits;
    if (length) this.#choose((Math.max(this.#place + step, -1) + length) % length, false);
  }

  #choose(place, takesFocus) {
    this.#place = place;
    $("#hits [aria-current]")?.removeAttribute("aria-current");
    const chosen = $("#hits").querySelectorAll("button")[place];
    chosen.setAttribute("aria-current", "true");
    keepInView(chosen, $("#hits"));
    this.dispatchEvent(new CustomEvent("choose", { detail: { ...this.hits[place], takesFocus } }));
  }

  #items(hit, place) {
    const sought = termsOf(this.#answered);
    const marked = (word) =>
      termsOf(word).some((term) => sought.some((part) => term.startsWith(part)))
        ? html("mark", {}, word)
        : word;
    const path = `documents/${hit.document}/pages/${hit.page}/picture.jpg`;
    const src = pictureAddress(path, { box: JSON.stringify(hit.box) });
    const content = [
      html("img", { loading: "lazy", src, alt: "" }),
      html(
        "span",
        { class: "wide" },
        html("span", { dir: "auto" }, hit.text.split(/(\s+)/).map(marked)),
        html("small", {}, html("bdi", {}, hit.name), `, page ${hit.position + 1}`),
      ),
    ];
    const isFirstLikely = place === this.hits.findIndex(isLikely);
    const heading = html("li", { class: "muted small divided" }, "Perhaps these, by their ink:");
    const choice = button(content, () => this.#choose(place, true), {
      class: "item",
      tabindex: -1,
    });
    return [...(isFirstLikely ? [heading] : []), html("li", {}, choice)];
  }
}
