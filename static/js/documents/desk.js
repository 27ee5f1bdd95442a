// Proofreading: which page and line are in hand, and what the keys and buttons do to them.

import { $ } from "../shared/dom.js";
import { reporting, tell } from "../shared/feedback.js";
import { InHand } from "./in-hand.js";
import { hintAtLanguage } from "./language-hint.js";
import { boxesOf, inPlaceOf, joinedInto, leftOutOf, tokensOf, withLine } from "./lines.js";
import { Look } from "./pictures.js";
import { Rail, titleOf } from "./rail.js";
import { Sheet } from "./sheet.js";
import { newId } from "./stack.js";
import { isFound, linesFound, showLeftOut, showTranscript } from "./transcript.js";
import { recall, remember } from "../shared/memory.js";

export class Desk {
  #stack;
  #reader;
  #lessons;
  #rail;
  #sheet = new Sheet();
  #inHand = new InHand();
  #chosen = recall("place") ?? {};
  #hasBegun = false;
  #look = { page: null, look: null };

  constructor(stack, reader, lessons) {
    [this.#stack, this.#reader, this.#lessons] = [stack, reader, lessons];
    this.#rail = new Rail(stack, (id) => this.#choose(stack.find(id)));
    stack.addEventListener("change", ({ detail }) => this.#show(detail));
    this.#inHand.addEventListener("edit", ({ detail: text }) =>
      this.#amend({ text, isConfirmed: false }),
    );
    this.#inHand.addEventListener("recover", ({ detail }) => this.#sheet.recover(detail));
    this.#sheet.addEventListener("choose", ({ detail }) => this.#take(this.page, detail));
    this.#sheet.addEventListener(
      "box",
      reporting(({ detail }) => this.#addLine(detail)),
    );
    $("#left-out").addEventListener("toggle", () => this.#show());
    $("#language").addEventListener("change", () => this.#show());
    $("#search").addEventListener("input", () => {
      this.#show();
      $("#search").scrollIntoView({ block: "nearest" });
    });
    this.#show();
  }

  get page() {
    const { pages } = this.#stack;
    const { page, order } = this.#chosen;
    return (
      this.#stack.find(page) ?? pages.find((one) => one.order > order) ?? pages.at(order ? -1 : 0)
    );
  }

  get line() {
    const lines = this.page?.lines ?? [];
    const firstOpen = lines.find((line) => !line.isConfirmed) ?? lines[0];
    return lines.find((line) => line.id === this.#chosen.line) ?? firstOpen;
  }

  confirm() {
    const text = this.line.text.trim().replace(/\s+/g, " ");
    this.#amend({ text, isConfirmed: true });
    if (text) this.#lessons.teach(this.page.id, this.line);
    const next = this.#onward(1).find(({ line }) => !line.isConfirmed);
    if (next) this.#take(next.page, next.line);
    else if (this.#stack.pages.every((page) => ["read", "failed"].includes(page.state)))
      tell("Every line is confirmed. Save the stack as text or as a PDF.");
  }

  /** To the next line, or with -1 to the one before. */
  step(direction) {
    const next = this.#allLines[this.#place + direction];
    if (next) this.#take(next.page, next.line);
  }

  /** Returns whether there is any. */
  nextDoubt(direction) {
    const { selectionStart, selectionEnd } = this.#inHand.field;
    const isAhead = ({ start, end }) =>
      direction > 0 ? end > selectionEnd : start < selectionStart;
    const doubts = ({ page, line }) => {
      const tokens = tokensOf(line).filter((token) => token.isDoubtful);
      return (direction > 0 ? tokens : tokens.reverse()).map((token) => ({ page, line, token }));
    };
    const here = this.line ? doubts(this).filter(({ token }) => isAhead(token)) : [];
    const later =
      direction > 0
        ? this.#allLines.slice(this.#place + 1)
        : this.#allLines.slice(0, this.#place).reverse();
    const [next] = here.length
      ? here
      : later
          .filter((one) => doubts(one).length)
          .slice(0, 1)
          .flatMap(doubts);
    if (next) this.#take(next.page, next.line, next.token);
    return Boolean(next);
  }

  /** To the next line in which the hand has changed a word. */
  nextChange() {
    for (const { page, line } of this.#onward(1)) {
      const token = tokensOf(line).find((one) => one.isChanged);
      if (token) return this.#take(page, line, token);
    }
  }

  tryAnother(direction) {
    this.#inHand.tryAnother(direction);
  }

  nextFound() {
    const found = new Set(linesFound(this.#stack.pages)?.map(({ line }) => line));
    const next = this.#onward(1).find(({ line }) => found.has(line));
    if (next) this.#choose(next.page, next.line);
  }

  removeLine() {
    const { page, line } = this;
    const place = page.lines.indexOf(line);
    const after = page.lines[place + 1] ?? page.lines[place - 1];
    const [boxes, count] = [boxesOf(line), page.removed?.length ?? 0];
    this.#stack.update(page.id, (one) => {
      one.lines = one.lines.filter(({ id }) => id !== line.id);
      one.removed = [...(one.removed ?? []), ...boxes];
    });
    this.#lessons.forget(line);
    this.#take(page, after);
    const undo = () => {
      this.#stack.update(page.id, (one) => {
        one.lines.splice(place, 0, { ...line, lesson: null, isTouched: true });
        one.removed.splice(count, boxes.length);
      });
      if (line.lesson) this.#lessons.teach(page.id, { ...line, text: line.lesson.text });
      this.#take(page, line);
    };
    tell("The line is removed.", { undo });
  }

  turnPage() {
    const { id, turns, isTurned } = this.page;
    const set = (way) => this.#stack.update(id, (page) => Object.assign(page, way));
    set({ turns: (turns + 1) % 4, isTurned: true });
    const undo = () => set({ turns, isTurned });
    tell("The page is rotated and read again. The surer reading is kept.", { undo });
  }

  movePage(direction) {
    const place = this.#stack.pages.indexOf(this.page) + direction;
    this.#choose(this.page, this.line);
    this.#stack.move(this.page, place);
  }

  async removePage() {
    const { page } = this;
    this.#choose(page);
    tell(`${titleOf(page)} is discarded.`, { undo: await this.#stack.remove(page) });
  }

  retry() {
    const state = this.page.id === this.page.file ? "new" : "waiting";
    this.#stack.update(this.page.id, (page) => Object.assign(page, { state, fault: null }));
  }

  get #allLines() {
    return this.#stack.pages.flatMap((page) => page.lines.map((line) => ({ page, line })));
  }

  get #place() {
    const { line } = this;
    return this.#allLines.findIndex((one) => one.line === line);
  }

  /** Every line once, beginning so many after the one in hand. */
  #onward(offset) {
    const [all, from] = [this.#allLines, this.#place + offset];
    return [...all.slice(from), ...all.slice(0, from)];
  }

  #amend(changes) {
    const { id } = this.line;
    this.#chosen = { page: this.page.id, order: this.page.order, line: id };
    const touched = { ...structuredClone(this.line), ...changes, isTouched: true };
    this.#stack.update(this.page.id, (page) => {
      const line = page.lines.find((one) => one.id === id);
      // Another tab may just have read the page again, which must not cost what is typed here.
      if (line) Object.assign(line, changes, { isTouched: true });
      else page.lines = withLine(page.lines, touched);
    });
  }

  async #addLine(region) {
    const { page } = this;
    const empty = { id: newId(), text: "", box: region, turns: page.turns };
    const words = [{ text: "", box: region, alternatives: [] }];
    tell("Reading it…");
    const read = (await this.#reader.lineIn(page, region)) ?? { ...empty, words };
    const { lines = [] } = this.#stack.find(page.id) ?? {};
    const joined = read.text && joinedInto(lines, read);
    const line = { ...(joined || read), isTouched: true };
    const before = structuredClone(lines.find(({ id }) => id === line.id));
    this.#stack.update(page.id, (one) => {
      one.lines = inPlaceOf(one.lines, line.id, structuredClone(line));
      one.regions = [...(one.regions ?? []), region];
    });
    const undo = () => {
      this.#stack.update(page.id, (one) => {
        one.lines = inPlaceOf(one.lines, line.id, structuredClone(before));
        one.regions = one.regions.filter((other) => `${other}` !== `${region}`);
      });
      this.#take(page, before);
    };
    tell(joined ? `“${read.text}” is added to its line.` : "It is added as a line.", { undo });
    const added = joined && tokensOf(line).find(({ word }) => word === read.words[0]);
    this.#take(page, line, added || undefined);
  }

  #choose(page, line) {
    this.#chosen = { page: page.id, order: page.order, line: line?.id };
    remember("place", this.#chosen);
    this.#show();
    if (line && this.#look.page === page.id && this.#look.look) this.#sheet.follow(line);
  }

  /** Chooses a line, and puts the caret in it. */
  #take(page, line, token = { start: 0, end: 0 }) {
    this.#choose(page, line);
    if (!line) return;
    this.#inHand.select(token);
    // On a phone, it may have been chosen from far below.
    $("#in-hand").scrollIntoView({ block: "nearest" });
  }

  #show(changedId) {
    const { page, line } = this;
    const { pages } = this.#stack;
    this.#reader.inHand = { page: page?.id, line: line?.id };
    this.#rail.show(page);
    if (!page || (changedId && changedId !== page.id && !$("#search").value)) return;
    const look = this.#lookOf(page);
    hintAtLanguage(page);
    const place = pages.indexOf(page);
    $("#page-name").textContent = $("#search").value ? "In all pages" : titleOf(page);
    $("#page-earlier").disabled = place === 0;
    $("#page-later").disabled = place === pages.length - 1;
    for (const id of ["#page-turn", "#add-line", "#zoom-in", "#zoom-out"])
      $(id).disabled = !page.box;
    $("#sheet").style.visibility = look ? "" : "hidden";
    if (look) this.#sheet.show(page, look, line, isFound);
    this.#inHand.show(line, look ?? new Look(null, null), line ? leftOutOf(page, line) : []);
    showTranscript(pages, page, line, (...chosen) => this.#take(...chosen));
    showLeftOut(page, look, (one) => this.#sheet.recover(one));
    // Proofreading begins without a click, where that opens no keyboard over the page.
    if (line && !this.#hasBegun && matchMedia("(hover: hover)").matches) {
      this.#hasBegun = true;
      if (document.activeElement.matches("body, #files"))
        this.#inHand.field.focus({ preventScroll: true });
    }
    $("#page-remark").hidden = page.lines.length > 0 || Boolean($("#search").value);
    $("#page-remark p").textContent = remarkOn(page);
    $("#retry").hidden = page.state !== "failed";
  }

  /** Null until it has been fetched, and for a page that has none. */
  #lookOf(page) {
    if (this.#look.page === page.id) return this.#look.look;
    this.#look.look?.close();
    const wanted = (this.#look = { page: page.id, look: null });
    if (page.box)
      this.#stack.file(page.id).then((copy) => {
        if (this.#look !== wanted) return;
        wanted.look = new Look(copy, page.box);
        this.#show();
      });
    return null;
  }
}

export function faultOf(page) {
  return page.fault.startsWith(page.name) ? page.fault : `${titleOf(page)}: ${page.fault}`;
}

function remarkOn(page) {
  if (page.state === "failed") return faultOf(page);
  if (page.state !== "read") return "This page is waiting to be read.";
  return "No writing was found. If there is some, rotate the page, or drag a box round a line.";
}
