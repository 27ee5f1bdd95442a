// Proofreading: which page and line are in hand, and what the keys and buttons do to them.

import { patch, post, remove } from "../../shared/api.js";
import { $ } from "../../shared/dom.js";
import { reporting, tell } from "../../shared/feedback.js";
import { recall, remember } from "../../shared/memory.js";
import { isDue } from "../open-document.js";
import { faultOf } from "../status.js";
import { overlap } from "./boxes.js";
import { InHand } from "./in-hand.js";
import { hintAtLanguage } from "./language-hint.js";
import { SAME_PLACE, leftOutOf, tokensOf } from "./lines.js";
import { Looks } from "./pictures.js";
import { Rail } from "./rail.js";
import { Sheet } from "./sheet.js";
import { showLeftOut, showTranscript } from "./transcript.js";

const START = { start: 0, end: 0 };

const tokenIn = (line, box) =>
  tokensOf(line).find(({ word }) => word && overlap(word.box, box) > SAME_PLACE);

/** Fires "change" when what it shows may have. */
export class Desk extends EventTarget {
  #open;
  #corrections;
  #search;
  #rail;
  #sheet = new Sheet();
  #inHand = new InHand();
  #looks = new Looks(() => this.#show());
  #lineId = recall("place")?.line;
  /** Where the page in hand stands, so that its successor takes over when it goes. */
  #place = 0;
  #hasBegun = false;

  constructor(open, corrections, search) {
    super();
    [this.#open, this.#corrections, this.#search] = [open, corrections, search];
    const move = reporting((page, position) => open.arrange(page, { position }));
    this.#rail = new Rail(open, (id) => this.#choose(open.find(id)), move);
    open.addEventListener("change", ({ detail }) => this.#show(detail));
    corrections.addEventListener("settled", ({ detail: { id, line } }) => {
      if (id !== this.#lineId || id === line.id) return;
      this.#lineId = line.id;
      this.#show();
    });
    this.#inHand.addEventListener("edit", ({ detail: text }) => this.#correct(text, false));
    this.#inHand.addEventListener("recover", ({ detail }) => this.#sheet.recover(detail));
    this.#sheet.addEventListener("choose", ({ detail }) => this.#take(this.page, detail));
    this.#sheet.addEventListener(
      "box",
      reporting(({ detail }) => this.#addLine(detail)),
    );
    search.addEventListener("change", () => this.#show());
    search.addEventListener(
      "choose",
      reporting(({ detail }) => this.#goTo(detail)),
    );
    for (const name of ["focusin", "focusout"])
      $("#in-hand").addEventListener(name, () => this.#hold(name === "focusin"));
    $("#left-out").addEventListener("toggle", () => this.#show());
    $("#language").addEventListener("change", () => this.#show());
  }

  get page() {
    const { pages, pageInView } = this.#open;
    return pageInView ?? pages[Math.min(this.#place, pages.length - 1)];
  }

  get line() {
    const lines = this.page?.lines ?? [];
    const firstOpen = lines.find((line) => !line.confirmed) ?? lines[0];
    return lines.find((line) => line.id === this.#lineId) ?? firstOpen;
  }

  confirm() {
    this.#correct(this.line.text.normalize().trim().replace(/\s+/g, " "), true);
    const isFound = this.#seek(
      this.#stretches(1, true),
      ({ lines, confirmed }) => confirmed < lines,
      (line) => !line.confirmed && START,
    );
    if (!isFound && !this.#open.pages.some(isDue))
      tell("Every line is confirmed. Save the document as text or as a PDF.");
  }

  /** To the next line, or with -1 to the one before. */
  step(direction) {
    this.#seek(
      this.#stretches(direction),
      ({ lines }) => lines,
      () => START,
    );
  }

  /** Returns whether there is any. */
  nextDoubt(direction) {
    const { selectionStart, selectionEnd } = this.#inHand.field;
    const isAhead = ({ start, end }) =>
      direction > 0 ? end > selectionEnd : start < selectionStart;
    const firstDoubt = (line, isWanted = () => true) =>
      tokensOf(line)
        .filter((token) => token.isDoubtful && isWanted(token))
        .at(direction > 0 ? 0 : -1);
    const here = this.line && firstDoubt(this.line, isAhead);
    if (!here) return this.#seek(this.#stretches(direction), (one) => one.doubtful, firstDoubt);
    this.#take(this.page, this.line, here);
    return true;
  }

  /** To the next line in which the hand has changed a word. */
  nextChange() {
    this.#seek(
      this.#stretches(1, true),
      ({ changed }) => changed,
      (line) => tokensOf(line).find((token) => token.isChanged),
    );
  }

  tryAnother(direction) {
    this.#inHand.tryAnother(direction);
  }

  async removeLine() {
    const { page, line } = this;
    const [place, path] = [page.lines.indexOf(line), `${this.#open.path}/lines/${line.id}`];
    const after = page.lines[place + 1] ?? page.lines[place - 1];
    await this.#corrections.send();
    const { version } = page.lines.find(({ id }) => id === line.id) ?? line;
    this.#open.putLine(page.id, line.id, await patch(path, { removed: true, version }));
    this.#take(page, after);
    const undo = async () => {
      await patch(path, { removed: false, teach: $("#learn-hand").checked });
      await this.#takeAnew(page, line.id);
    };
    tell("The line is removed.", { undo });
  }

  async turnPage() {
    const [{ page }, { path }] = [this, this.#open];
    const { turns } = page;
    await this.#open.arrange(page, { turns: (turns + 1) % 4 });
    const undo = () => this.#open.arrange(page, { turns }, path);
    tell("The page is rotated and read again. The surer reading is kept.", { undo });
  }

  async movePage(direction) {
    const position = this.#open.pages.indexOf(this.page) + direction;
    await this.#open.arrange(this.page, { position });
  }

  async discardPage() {
    const [{ page }, { path }] = [this, this.#open];
    await this.#corrections.send();
    await this.#open.arrange(page, { discarded: true });
    const undo = () => this.#open.arrange(page, { discarded: false }, path);
    tell(`${page.title} is discarded.`, { undo });
  }

  async retry() {
    await post(`${this.#open.path}/pages/${this.page.id}/reading`);
    await this.#open.refresh();
  }

  /** The pages or parts of pages that lie that way from the line in hand, in order. */
  #stretches(direction, goesRound = false) {
    const [{ page, line }, { pages }] = [this, this.#open];
    const [place, number] = [pages.indexOf(page), page.lines?.indexOf(line) ?? -1];
    const whole = (some) => some.map((one) => ({ page: one, direction }));
    const before = [...whole(pages.slice(0, place)), { page, direction, to: Math.max(number, 0) }];
    const after = [{ page, direction, from: number + 1 }, ...whole(pages.slice(place + 1))];
    if (direction < 0) return before.reverse();
    return goesRound ? [...after, ...before, { page, direction, from: number }] : after;
  }

  /**
   * Takes the first line in which `find` has a token, and returns whether there seems to be one.
   * A page's lines are fetched only if `mayHave` says so of its tallies.
   */
  #seek(stretches, mayHave, find) {
    for (const [number, { page, direction, from, to }] of stretches.entries()) {
      if (!page.lines && mayHave(page.tallies)) {
        const onward = () => this.#seek(stretches.slice(number), mayHave, find);
        reporting(() => this.#open.load(page).then(onward))();
        return true;
      }
      const lines = page.lines?.slice(from, to) ?? [];
      const line = direction > 0 ? lines.find((x) => find(x)) : lines.findLast((x) => find(x));
      if (!line) continue;
      this.#take(page, line, find(line));
      return true;
    }
    return false;
  }

  #correct(text, confirmed) {
    const { page, line } = this;
    this.#lineId = line.id;
    const teach = confirmed && $("#learn-hand").checked;
    this.#open.correct(page, line, { text, confirmed, teach });
  }

  async #addLine(box) {
    const [{ page }, { path }] = [this, this.#open];
    tell("Reading it…");
    await this.#corrections.send();
    const { id, replaces } = await post(`${path}/pages/${page.id}/lines`, { box });
    const undo = async () => {
      if (replaces) await patch(`${path}/lines/${replaces}`, { removed: false });
      await remove(`${path}/lines/${id}`);
      await this.#takeAnew(page, replaces);
    };
    await this.#takeAnew(page, id, replaces && box);
    tell(replaces ? "It is added to its line." : "It is added as a line.", { undo });
  }

  async #goTo({ document: id, page: pageId, line: lineId, box, takesFocus }) {
    if (id !== this.#open.id) await this.#open.open(id, pageId);
    else if (!this.#open.find(pageId)) await this.#open.refresh();
    const page = this.#open.find(pageId);
    if (!page) return tell("That page is no longer there.");
    if (!page.lines) await this.#open.load(page);
    const line = page.lines.find((one) => one.id === lineId);
    const token = line && tokenIn(line, box);
    if (takesFocus) return this.#take(page, line, token);
    this.#choose(page, line);
    this.#inHand.pointAt(token ?? START);
    // Turning to another document hides the field for a moment, which takes its focus.
    return $("#search").focus({ preventScroll: true });
  }

  /** Once the page has been fetched again. With a box, the word that is there is selected. */
  async #takeAnew(page, id, box) {
    if (!this.#open.find(page.id)) return;
    await this.#open.load(page);
    const line = page.lines.find((one) => one.id === id);
    this.#take(page, line, (line && box && tokenIn(line, box)) || START);
  }

  #choose(page, line) {
    this.#lineId = line?.id;
    remember("place", { line: this.#lineId });
    this.#open.view(page);
    this.#show();
    if (line && this.#looks.of(page)) this.#sheet.follow(line);
  }

  /** Chooses a line, and puts the caret in it. */
  #take(page, line, token = START) {
    this.#choose(page, line);
    if (!line) return;
    this.#inHand.select(token);
    // On a phone, it may have been chosen from far below.
    $("#in-hand").scrollIntoView({ block: "nearest" });
  }

  #hold(hasFocus) {
    this.#open.heldLine = hasFocus ? this.line?.id : null;
  }

  #show(changedId) {
    const { page } = this;
    $("#documents").classList.toggle("empty", !page);
    this.#rail.show(page);
    this.#place = Math.max(this.#open.pages.indexOf(page), 0);
    if (page) this.#open.view(page);
    this.#looks.keep(this.#open.path, this.#open.pages.slice(this.#place, this.#place + 2));
    if (page && (!changedId || changedId === page.id)) this.#showPage(page);
    this.dispatchEvent(new Event("change"));
  }

  #showPage(page) {
    const { line } = this;
    const { isOn: isSearching, hits } = this.#search;
    const look = page.lines ? this.#looks.of(page) : null;
    this.#hold(Boolean(document.activeElement.closest("#in-hand")));
    hintAtLanguage(page);
    $("#page-name").textContent = isSearching ? "In all documents" : page.title;
    $("#page-earlier").disabled = this.#place === 0;
    $("#page-later").disabled = this.#place === this.#open.pages.length - 1;
    for (const id of ["#page-turn", "#add-line", "#zoom-in", "#zoom-out"])
      $(id).disabled = !page.box;
    $("#sheet").style.visibility = look ? "" : "hidden";
    const found = hits.filter((hit) => hit.page === page.id).map(({ box }) => box);
    if (look) this.#sheet.show(page, look, line, found);
    this.#inHand.show(line, look, line ? leftOutOf(page, line) : []);
    showTranscript(page, line, (chosen) => this.#take(page, chosen));
    showLeftOut(page, look, (one) => this.#sheet.recover(one));
    [$("#transcript").hidden, $("#hits").hidden] = [isSearching, !isSearching];
    // Proofreading begins without a click, where that opens no keyboard over the page.
    if (line && !this.#hasBegun && matchMedia("(hover: hover)").matches) {
      this.#hasBegun = true;
      if (document.activeElement.matches("body, #files"))
        this.#inHand.field.focus({ preventScroll: true });
    }
    $("#page-remark").hidden = page.lines?.length > 0 || isSearching;
    $("#page-remark p").textContent = remarkOn(page);
    $("#retry").hidden = page.state !== "failed";
  }
}

function remarkOn(page) {
  if (page.state === "failed") return faultOf(page);
  if (page.state === "waiting") return "This page is waiting to be read.";
  if (!page.lines || page.awaitsLines) return "Fetching the page…";
  return "No writing was found. If there is some, rotate the page, or drag a box round a line.";
}
