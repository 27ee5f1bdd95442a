// <glyphmap-pad>, for other sites. docs/api.md describes its attributes and events.

import { ApiError, NoAnswerError, call, newestOnly, root } from "../shared/api.js";
import { button, html } from "../shared/dom.js";
import { styles } from "./embed-style.js";
import { holdForms } from "./forms.js";
import { icon } from "./icons.js";
import { Pad } from "../pad/pad.js";
import { Typist, fill } from "./typing.js";

const PAUSE_MILLISECONDS = 1000;

class GlyphmapPad extends HTMLElement {
  static observedAttributes = ["mode", "append", "guide", "placeholder"];

  #output = html("output", { part: "answer" });
  #note = html("p", { class: "note", part: "note", role: "status" });
  #newest = newestOnly();
  #typist = new Typist(() => this.#field);
  // Each answer and key waits for the one before, so that they are typed in order.
  #typing = Promise.resolve();
  // What is on its way into the field. Each resolves to whether all of it got there.
  #underWay = new Set();
  #connection;
  #latest = null;
  #failed = null;
  #refused = null;
  #pause;
  #keys;
  #pad;

  constructor() {
    super();
    const canvas = html("canvas", { part: "canvas", role: "img", "aria-label": "Drawing pad" });
    this.#pad = new Pad(canvas);
    this.#pad.addEventListener("change", () => {
      const recognized = this.#recognize();
      if (!this.#appends) this.#track(recognized);
    });
    this.#pad.addEventListener("press", () => clearTimeout(this.#pause));
    this.#pad.addEventListener("lift", () => this.#awaitPause());
    const key = (name, title, action) =>
      button(icon(name), action, { part: `button ${name}`, title, "aria-label": title });
    this.#keys = {
      eraser: key("eraser", "Eraser", () => this.#useEraser(!this.#pad.isErasing)),
      undo: key("undo", "Undo", () => this.#pad.history.undo()),
      clear: key("clear", "Clear", () => this.clear()),
      space: key("space", "Space", () => this.#space()),
      backspace: key("backspace", "Backspace", () => this.#backspace()),
    };
    const shadow = this.attachShadow({ mode: "open" });
    shadow.adoptedStyleSheets = [styles];
    shadow.append(
      html("div", { class: "paper" }, canvas, this.#note),
      html("div", { class: "bar", part: "bar" }, this.#output, Object.values(this.#keys)),
    );
    // The field keeps the focus, and with it its caret.
    shadow.addEventListener("mousedown", (event) => event.preventDefault());
    this.attributeChangedCallback();
  }

  connectedCallback() {
    // Fetched now, so that it is there if the network then goes. A failure is told when it is used.
    if (this.hasAttribute("model")) this.#module().catch(() => {});
    const { signal } = (this.#connection = new AbortController());
    document.addEventListener("selectionchange", this.#typist.noteCaret, { signal });
    const writer = {
      form: () => this.#field?.form ?? (this.#field ?? this).closest("form"),
      isBusy: () => this.#underWay.size > 0 || (this.#appends && this.#hasInkToType),
      finish: () => this.finish(),
    };
    holdForms(this.getRootNode(), writer, signal);
  }

  disconnectedCallback() {
    this.#connection.abort();
    clearTimeout(this.#pause);
  }

  attributeChangedCallback() {
    const ruling = this.#isText ? "rows" : "guide";
    this.#pad.ruling = this.getAttribute("guide") === "off" ? null : ruling;
    this.#keys.backspace.hidden = !this.#appends;
    this.#keys.space.hidden = !(this.#appends && this.#isText);
    this.#useEraser(false);
    this.#say();
    this.#pad.redraw();
  }

  get strokes() {
    return this.#pad.strokes;
  }

  clear() {
    this.#pad.clear();
  }

  /** Cuts the pause short. Resolves, once the ink is typed, to whether all of it could be. */
  async finish() {
    if (this.#appends) this.#type();
    return (await Promise.all(this.#underWay)).every(Boolean);
  }

  #track(work) {
    this.#underWay.add(work);
    work.finally(() => this.#underWay.delete(work));
  }

  /** After a failure the ink stays, for the next stroke to try again. */
  get #hasInkToType() {
    return !this.#pad.isEmpty && this.#latest !== this.#failed && this.strokes !== this.#refused;
  }

  get #isText() {
    return this.getAttribute("mode") === "text";
  }

  get #appends() {
    return this.hasAttribute("append");
  }

  get #field() {
    return this.getRootNode().getElementById?.(this.getAttribute("for"));
  }

  /** Resolves to false if the newest ink got no answer that may be used. */
  async #recognize() {
    if (this.strokes === this.#refused) return true; // its answer and the refusal stay in view
    this.#awaitPause();
    this.#latest = this.#pad.isEmpty ? null : this.#ask();
    if (this.#pad.isEmpty) {
      this.#useEraser(false);
      this.#show("");
    }
    const asked = this.#latest;
    const answer = await this.#newest(asked);
    if (!answer && asked === this.#latest) this.#failed = asked;
    if (!answer) return !asked || asked !== this.#latest;
    const isWithheld = !this.#appends && this.#withholds(answer);
    this.#show(textOf(answer), isWithheld);
    this.#fire("glyphmap-answer", answer);
    return !isWithheld;
  }

  /** Resolves to the answer, or to null once it has said what failed. */
  async #ask() {
    const list = (name, separator) => this.getAttribute(name)?.split(separator).filter(Boolean);
    const body = {
      strokes: this.strokes,
      only: this.getAttribute("only"),
      labels: list("labels", /\s+/),
      ...(this.#isText
        ? {
            language: this.getAttribute("language") ?? undefined,
            vocabulary: list("vocabulary", /[\s,]+/),
          }
        : { guide: this.#pad.guide }),
    };
    if (this.hasAttribute("model")) return this.#askModule(body);
    const options = { body, key: this.getAttribute("key"), credentials: "omit" };
    try {
      const answer = await call("POST", this.#isText ? "read" : "recognize", options);
      this.#say();
      return answer;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const refusal = error instanceof NoAnswerError && (await refusalOfThisSite());
      if (refusal) console.error(`<glyphmap-pad>: ${refusal}`);
      this.#fail(refusal || error.message);
      return null;
    }
  }

  async #askModule({ strokes, ...options }) {
    try {
      if (this.#isText) throw new Error('it reads single characters, so leave out mode="text"');
      const answer = (await this.#module()).recognize(strokes, options);
      this.#say();
      return answer;
    } catch (error) {
      this.#fail(`The model ${this.getAttribute("model")} cannot answer: ${error.message}`);
      return null;
    }
  }

  #module() {
    return import(new URL(this.getAttribute("model"), document.baseURI));
  }

  #awaitPause() {
    clearTimeout(this.#pause);
    if (!this.#appends || this.#pad.isEmpty || this.#pad.isErasing) return;
    const wait = Number(this.getAttribute("pause")) || PAUSE_MILLISECONDS;
    this.#pause = setTimeout(() => this.#type(), wait);
  }

  /** The pad clears at once, so that a slow answer cannot merge two characters. */
  #type() {
    clearTimeout(this.#pause);
    if (!this.#hasInkToType) return;
    const [asked, strokes] = [this.#latest, this.strokes];
    this.#pad.clear();
    this.#typing = this.#typing.then(async () => {
      const answer = await asked;
      if (!answer || this.#withholds(answer)) return false; // Undo brings the ink back
      const given = textOf(answer);
      const { text, why } = this.hasAttribute("for")
        ? await this.#typist.type(given, this.#isText)
        : { text: given };
      this.#fire("glyphmap-typed", { text, unsure: isUnsure(answer) });
      if (why === "refused" && !text && this.#pad.isEmpty) this.#giveBack(strokes);
      if (why) this.#fail(this.#whyNotTyped(why));
      else if (this.#pad.isEmpty) this.#pad.history.forget();
      return !why;
    });
    this.#track(this.#typing);
  }

  /** Whether it is too unsure to be typed, which the writer and the page are then told. */
  #withholds(answer) {
    if (!this.hasAttribute("sure-only") || !isUnsure(answer)) return false;
    if (this.#appends) this.#say("That was not clear. Please try again.");
    this.#fire("glyphmap-unsure", { text: textOf(answer), unsure: true });
    return true;
  }

  /** The ink stays in view, and is not offered again. The next stroke begins anew. */
  #giveBack(strokes) {
    this.#refused = strokes;
    this.#pad.history.undo();
    this.#pad.spend();
  }

  #space() {
    this.#type();
    this.#typing = this.#typing.then(() => this.#typist.type(" "));
    this.#track(this.#typing);
  }

  #backspace() {
    this.#say();
    if (this.#pad.isEmpty) this.#typing = this.#typing.then(() => this.#typist.backspace());
    else this.clear();
  }

  #useEraser(isOn) {
    this.#keys.eraser.setAttribute("aria-pressed", (this.#pad.isErasing = isOn));
    this.#awaitPause();
  }

  #show(text, isWithheld = false) {
    this.#output.textContent = isWithheld ? `${text}?` : text;
    if (this.#field && !this.#appends) fill(this.#field, isWithheld ? "" : text);
  }

  #whyNotTyped(why) {
    if (this.#field)
      return why === "full" ? "The field takes no more." : "The field did not take that.";
    return `There is no field with the id “${this.getAttribute("for")}”.`;
  }

  #fail(message) {
    this.#say(message);
    this.#fire("glyphmap-error", { message });
  }

  #say(failure) {
    this.#note.classList.toggle("failure", Boolean(failure));
    this.#note.textContent = failure ?? this.getAttribute("placeholder") ?? "Write here";
  }

  #fire(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
  }
}

const textOf = (answer) => answer.text ?? answer.label;
const isUnsure = (answer) => answer.unsure ?? answer.words.some((word) => word.unsure);

/** A browser hides a refusal from the page. If the server's files load, it is not simply away. */
async function refusalOfThisSite() {
  const loads = (path, options) =>
    fetch(new URL(path, root), { cache: "no-store", ...options }).then(
      () => true,
      () => false,
    );
  const isRefused =
    (await loads("static/icon.svg")) && !(await loads("api/v1/recognize", { method: "OPTIONS" }));
  return (
    isRefused &&
    `This site may not use the server at ${root.host}: add ${origin} to its GLYPHMAP_ALLOWED_ORIGINS.`
  );
}

customElements.define("glyphmap-pad", GlyphmapPad);
