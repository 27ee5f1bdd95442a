// <glyphmap-pad>, for other sites. docs/api.md describes its attributes and events.

import { ApiError, call, newestOnly } from "./api.js";
import { button, html } from "./dom.js";
import { Pad } from "./pad.js";

// A constructed sheet is allowed even where the host page's policy forbids inline styles.
const styles = new CSSStyleSheet();
styles.replaceSync(`
  :host { display: inline-grid; grid-template-rows: 1fr auto; width: 240px; height: 280px;
    border: 1px solid #8888; border-radius: 10px; }
  :host([mode="text"]) { width: 100%; height: 200px; }
  :host([hidden]) { display: none; }
  .paper { position: relative; }
  canvas { position: absolute; width: 100%; height: 100%; cursor: crosshair; }
  .bar { display: flex; gap: 6px; align-items: center; padding: 6px 10px; border-top: 1px solid #8888; }
  output { flex: 1; }
  button { font: inherit; }
`);

class GlyphmapPad extends HTMLElement {
  #output = html("output", { part: "answer" });
  #newest = newestOnly();
  #pad;

  constructor() {
    super();
    const canvas = html("canvas", { part: "canvas", role: "img", "aria-label": "Drawing pad" });
    this.#pad = new Pad(canvas, 5);
    this.#pad.addEventListener("change", () => this.#recognize());
    const shadow = this.attachShadow({ mode: "open" });
    shadow.adoptedStyleSheets = [styles];
    shadow.append(
      html("div", { class: "paper" }, canvas),
      html(
        "div",
        { class: "bar", part: "bar" },
        this.#output,
        button("Undo", () => this.#pad.undo()),
        button("Clear", () => this.clear()),
      ),
    );
  }

  get strokes() {
    return this.#pad.strokes;
  }

  clear() {
    this.#pad.clear();
  }

  async #recognize() {
    const path = this.getAttribute("mode") === "text" ? "read" : "recognize";
    const body = { strokes: this.strokes, only: this.getAttribute("only") };
    if (path === "read") {
      body.language = this.getAttribute("language") ?? undefined;
      body.vocabulary = this.getAttribute("vocabulary")?.split(/[\s,]+/);
    }
    const options = { body, key: this.getAttribute("key"), credentials: "omit" };
    if (this.#pad.isEmpty) this.#fill("");
    try {
      const answer = await this.#newest(this.#pad.isEmpty ? null : call("POST", path, options));
      if (!answer) return;
      this.#fill(answer.text ?? answer.label);
      this.#fire("glyphmap-answer", answer);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.#output.textContent = error.message;
      this.#fire("glyphmap-error", { message: error.message });
    }
  }

  #fill(text) {
    this.#output.textContent = text;
    const field = this.getRootNode().getElementById(this.getAttribute("for"));
    if (!field) return;
    field.value = text;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  #fire(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
  }
}

customElements.define("glyphmap-pad", GlyphmapPad);
