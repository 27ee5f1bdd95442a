// The document in hand, kept in step with the server. Only pages near the one in view have lines.

import { ApiError, call, patch, put } from "../shared/api.js";
import { talliesOf } from "./desk/lines.js";

const POLL_MILLISECONDS = { reading: 700, done: 2000 };
const PATIENCE_MILLISECONDS = 20000;

export const isDue = ({ state }) => state === "waiting" || state === "stale";

/** Fires "change", with the id of the page in its detail if only that has; and "gone". */
export class OpenDocument extends EventTarget {
  /** Null while none is open. */
  id = null;
  name = "";
  language = null;
  pages = [];
  isCutOff = false;
  /** The id of a line that somebody is looking at, which a new hand must not change meanwhile. */
  heldLine = null;
  #corrections;
  #revision = 0;
  #inView = null;
  #refreshing = Promise.resolve();
  #timer;

  constructor(corrections) {
    super();
    this.#corrections = corrections;
    corrections.addEventListener("settled", ({ detail: { page, id, line } }) =>
      this.putLine(page, id, line),
    );
    document.addEventListener("visibilitychange", () => document.hidden || this.refresh());
  }

  get path() {
    return `documents/${this.id}`;
  }

  get pageInView() {
    return this.find(this.#inView);
  }

  find(id) {
    return this.pages.find((page) => page.id === id);
  }

  /** With null it only closes the one that is open. Resolves once the page has its lines. */
  open(id, pageId = null) {
    Object.assign(this, { id, name: "", language: null, pages: [] });
    [this.#revision, this.#inView] = [0, pageId];
    this.#changed();
    if (id !== null) this.#tellPlace();
    return this.refresh();
  }

  /** The server reads it first. */
  view(page) {
    if (page.id === this.#inView) return;
    this.#inView = page.id;
    this.#tellPlace();
    this.refresh();
  }

  /** Resolves once what the server has now is here, or it has not answered. */
  refresh() {
    return (this.#refreshing = this.#refreshing.then(() => this.#poll()));
  }

  async load(page) {
    const loaded = await this.#get(`${this.path}/pages/${page.id}`);
    if (loaded.revision < page.linesOf) return;
    Object.assign(page, loaded, {
      linesOf: loaded.revision,
      lines: page.lines,
      awaitsLines: false,
    });
    this.#setLines(page, this.#withOwn(page, loaded.lines));
  }

  /** It shows at once, and is sent when it can be. */
  correct(page, line, changes) {
    const { id: document } = this;
    this.#corrections.make({ document, page: page.id, line, ...changes });
    this.putLine(page.id, line.id, line);
  }

  /** In the place of the line that has that id. A removed one goes. */
  putLine(pageId, id, line) {
    const page = this.find(pageId);
    if (!page?.lines) return;
    const lines = page.lines.map((one) => (one.id === id ? this.#corrections.over(line) : one));
    this.#setLines(
      page,
      lines.filter((one) => !one.removed),
    );
  }

  /** Resolves once the change shows. */
  async arrange(page, changes, path = this.path) {
    await this.#refreshing;
    await patch(`${path}/pages/${page.id}`, changes);
    await this.refresh();
  }

  #get(path, query) {
    return call("GET", path, { query, patience: PATIENCE_MILLISECONDS });
  }

  #tellPlace() {
    put(`${this.path}/place`, { page: this.#inView }).catch(() => {}); // the next poll will say
  }

  async #poll() {
    const { id } = this;
    clearTimeout(this.#timer);
    if (id === null) return;
    const wasCutOff = this.isCutOff;
    try {
      const outline = await this.#get(`${this.path}/outline`, { since: this.#revision });
      if (id !== this.id) return;
      this.isCutOff = false;
      this.#take(outline, wasCutOff);
      for (const page of this.#nearby)
        if (id === this.id && page.linesOf !== page.revision) await this.#loadIfThere(page);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (id !== this.id) return;
      if ([401, 404].includes(error.status)) {
        this.dispatchEvent(new CustomEvent("gone", { detail: error }));
        return;
      }
      this.isCutOff = true;
      this.#changed();
    }
    const wait = POLL_MILLISECONDS[this.pages.some(isDue) ? "reading" : "done"];
    this.#timer = setTimeout(() => document.hidden || this.refresh(), wait);
  }

  /** It may just have been discarded elsewhere. */
  #loadIfThere(page) {
    return this.load(page).catch((error) => {
      if (error.status !== 404) throw error;
    });
  }

  #take({ name, language, revision, order, pages, page_in_view }, wasCutOff) {
    const known = new Map(this.pages.map((page) => [page.id, page]));
    const isSame = revision === this.#revision && name === this.name && language === this.language;
    if (isSame && !wasCutOff) return;
    for (const page of pages) {
      const earlier = known.get(page.id) ?? {};
      earlier.awaitsLines ||= isDue(earlier) && !isDue(page);
      // Lines that are here are counted here, with the corrections that have not been sent.
      known.set(
        page.id,
        Object.assign(earlier, page, earlier.lines && { tallies: earlier.tallies }),
      );
      earlier.toldTallies = page.tallies;
    }
    // An order with strangers in it means that the server has gone back to a backup.
    this.#revision = order.every((id) => known.has(id)) ? revision : 0;
    Object.assign(this, { name, language, pages: order.flatMap((id) => known.get(id) ?? []) });
    this.#inView ??= page_in_view;
    const long = new Set(this.pages.filter((page) => page.number).map((page) => page.name));
    const nearby = this.#nearby;
    for (const page of this.pages) {
      page.title = long.has(page.name) ? `${page.name}, page ${page.number + 1}` : page.name;
      if (page.lines && page.linesOf < page.revision && !nearby.includes(page))
        Object.assign(page, { lines: undefined, linesOf: undefined, tallies: page.toldTallies });
    }
    this.#changed();
  }

  /** The page in view, and those to which a key can lead from it. */
  get #nearby() {
    const { pages } = this;
    const place = Math.max(pages.indexOf(this.pageInView), 0);
    const open = pages.slice(place + 1).find(({ tallies }) => tallies.confirmed < tallies.lines);
    return [...new Set([pages[place], pages[place + 1], open, pages[place - 1]])].filter(Boolean);
  }

  /** The server's lines, but for those of which this tab knows better. */
  #withOwn(page, loaded) {
    const own = page.lines ?? [];
    const lines = loaded.map((line) => {
      const here = own.find(({ id }) => id === line.id);
      // The reply may have been on its way while a correction was acknowledged.
      if (here?.version > line.version) return here;
      const isByHand = line.words.some(({ was }) => was !== null) && !line.touched;
      if (!here || line.id !== this.heldLine || !isByHand) return this.#corrections.over(line);
      page.linesOf = page.revision - 1; // so it is fetched again
      return here;
    });
    own.forEach((line, place) => {
      if (this.#corrections.has(line) && !lines.some(({ id }) => id === line.id))
        lines.splice(place, 0, line);
    });
    return lines;
  }

  #setLines(page, lines) {
    Object.assign(page, { lines, tallies: talliesOf(lines) });
    this.#changed(page.id);
  }

  #changed(pageId) {
    this.dispatchEvent(new CustomEvent("change", { detail: pageId }));
  }
}
