// In the background: take new files apart, read their pages, and read them again with a new hand.

import { ApiError, NoAnswerError, call, jsonLines, withInk } from "../shared/api.js";
import { tell } from "../shared/feedback.js";
import { chosenLanguage } from "../shared/language.js";
import { comparedWith, linesIn, merged } from "./lines.js";
import { smallPicture } from "./pictures.js";
import { thumbnailOf } from "./stack.js";

// A larger file is not sent anew for each of its pages. Their copies are read instead.
const LARGEST_TO_SEND_AGAIN = 2_000_000;
const RETRY_MILLISECONDS = 3000;
const ROOM_BETWEEN_PAGES = 1e-5;

const blobOf = (base64, type) =>
  new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))], { type });

/** How many characters a reading is sure of. Any junk reads as single ones. */
const sureIn = ({ lines }) =>
  lines
    .flatMap(({ words }) => words)
    .reduce((sum, word) => sum + (word.unsure ? 0 : word.text.length - 1), 0);

/** Fires "change" when the server goes out of reach, or comes back. */
export class Reader extends EventTarget {
  /** The id of the hand that reads, or "" for none. Nothing is read until it is known. */
  hand = null;
  /** The ids of the page and the line that are being proofread. */
  inHand = {};
  isCutOff = false;
  #stack;
  #limits;
  #running = new Set();

  constructor(stack, limits) {
    super();
    this.#stack = stack;
    this.#limits = limits;
    stack.addEventListener("change", () => this.carryOn());
  }

  get stale() {
    const isOpen = (page) => !page.lines.length || page.lines.some((line) => !line.isTouched);
    return this.#stack.pages.filter(
      (page) => page.state === "read" && page.readAs !== this.#manner(page) && isOpen(page),
    );
  }

  carryOn() {
    this.#work(
      "splitting",
      () => this.#withState("new")[0],
      (entry) => this.#split(entry),
    );
    if (this.hand !== null)
      this.#work(
        "reading",
        () => this.#next(),
        (page) => this.#read(page),
      );
  }

  /** Resolves to the line in that box. It is an empty one if nothing can be made out. */
  async lineIn(page, box) {
    const { lines } = await this.#ask(page, { turns: page.turns }, box).catch((error) => {
      if (!(error instanceof ApiError)) throw error;
      return { lines: [] };
    });
    return lines[0];
  }

  #manner(page) {
    return `${chosenLanguage()} ${this.hand} ${page.isTurned ? page.turns : ""}`;
  }

  #withState(state) {
    return this.#stack.pages.filter((page) => page.state === state);
  }

  /** The page in hand or the nearest after it, since that is where the proofreader is going. */
  #next() {
    const from = this.#stack.find(this.inHand.page)?.order ?? -Infinity;
    const due = [...this.#withState("waiting"), ...this.stale];
    return due.find((page) => page.order >= from) ?? due[0];
  }

  async #work(kind, next, act) {
    if (this.#running.has(kind)) return;
    this.#running.add(kind);
    try {
      for (let page; (page = next());) await this.#attempt(page, act);
    } finally {
      this.#running.delete(kind);
    }
  }

  async #attempt(page, act) {
    const manner = this.#manner(page);
    let isCutOff = false;
    try {
      await act(page);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      isCutOff = error instanceof NoAnswerError;
      // A page that has been read before keeps its text.
      const outcome =
        page.state === "read" ? { readAs: manner } : { state: "failed", fault: error.message };
      if (!isCutOff) this.#stack.update(page.id, (one) => Object.assign(one, outcome));
    }
    this.isCutOff = isCutOff;
    this.dispatchEvent(new Event("change"));
    if (isCutOff) await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
  }

  async #split(entry) {
    const stack = this.#stack;
    const body = withInk(await this.#original(entry), {});
    for await (const row of jsonLines("pages", { body, isPatient: true })) {
      if (!stack.find(entry.id)) return; // it has been removed meanwhile
      if (row.notes) {
        if (row.notes.length) tell(row.notes.join(" "));
        await stack.remove(stack.find(entry.id));
        return;
      }
      const others = stack.pages.filter((page) => page.file !== entry.file).length;
      if (others + row.pages > this.#limits.pages)
        throw new ApiError(
          `with its ${row.pages} pages the stack would pass the limit of ${this.#limits.pages}`,
        );
      await this.#addPage(entry, row);
    }
    throw new NoAnswerError();
  }

  async #addPage(
    { id: file, name, order, isExample },
    { page: number, pages: count, box, scale, fault, ...look },
  ) {
    const id = `${file} ${number}`;
    const page = {
      ...{ id, file, name, isExample, number, count, box, scale, fault, turns: 0, lines: [] },
      order: order - 1 + number * ROOM_BETWEEN_PAGES,
      state: fault ? "failed" : "waiting",
    };
    const copy = look.picture ? blobOf(look.picture, look.type) : look.strokes;
    const attached = copy ? { [id]: copy, [thumbnailOf(page)]: await smallPicture(copy, box) } : {};
    if (!this.#stack.find(id) && this.#stack.find(file)) await this.#stack.add(page, attached);
  }

  async #read(page) {
    const manner = this.#manner(page);
    // Once a person has worked on a page, it stays the way up that it is.
    const isSettled = page.isTurned || page.lines.some((line) => line.isTouched);
    // Turning a page that was read well must not make nonsense of it, so the better way counts.
    const ways = isSettled
      ? new Set([page.turns, page.lines[0]?.turns ?? page.turns])
      : [undefined];
    const readings = [];
    for (const turns of ways) readings.push(await this.#ask(page, { turns }));
    const [{ lines, leftOut }] = readings.sort((one, other) => sureIn(other) - sureIn(one));
    if (!this.#stack.find(page.id) || manner !== this.#manner(this.#stack.find(page.id))) return;
    const { lines: earlier, readAs } = this.#stack.find(page.id);
    // What another language changes is not the hand's doing.
    const isByHand = this.hand && readAs?.startsWith(`${chosenLanguage()} `);
    const fresh = isByHand ? comparedWith(earlier, lines) : lines;
    const inHand = document.activeElement.closest("#in-hand") && this.inHand.line;
    this.#stack.update(page.id, (one) => {
      const isKept = (line) => line.isTouched || (line.id === inHand && line.turns === one.turns);
      one.lines = merged(one, structuredClone(fresh), isKept);
      if (!one.isTurned) one.turns = lines[0]?.turns ?? one.turns;
      Object.assign(one, { state: "read", readAs: manner, fault: null, leftOut });
    });
  }

  async #ask(page, options, region) {
    const original = await this.#original(page);
    const isOriginal = page.count === 1 || original.size <= LARGEST_TO_SEND_AGAIN;
    const ink = isOriginal ? original : await this.#stack.file(page.id);
    const scale = isOriginal ? 1 : (page.scale ?? 1);
    const body = withInk(ink, {
      ...{ language: chosenLanguage(), teachable: true, ...options },
      ...(isOriginal && { pages: `${page.number + 1}` }),
      ...(region && { region: region.map((at) => at / scale) }),
    });
    const reply = await call("POST", "read", { body, isPatient: true });
    const leftOut = reply.left_out.map(({ kind, box }) => ({
      kind,
      box: box.map((at) => at * scale),
    }));
    return { lines: linesIn(reply, scale), leftOut };
  }

  async #original(page) {
    const file = await this.#stack.file(page.file);
    if (!file) throw new ApiError("the browser has lost its file: remove it, and add it again");
    return file;
  }
}
