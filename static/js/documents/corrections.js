// Corrections on their way to the server. Each is kept, in the browser too, until it is acknowledged.
//
// One names the version of the line that it was made on, so it never overwrites unseen work.

import { ApiError, call } from "../shared/api.js";
import { recall, remember } from "../shared/memory.js";
import { shown } from "../shared/menu.js";

const TYPING_MILLISECONDS = 400;
const RETRY_MILLISECONDS = 2000;
const PATIENCE_MILLISECONDS = 15000;
const MOST_TRIED = 20;

const isPassing = ({ status }) => !status || status === 429 || status >= 500;

/**
 * Fires "change"; "settled", with the `page`, the line's `id` and the `line` as the server has it;
 * and "taught", with why the line could not be, or null.
 */
export class Corrections extends EventTarget {
  /** Why the last try failed, while the server is away. */
  outage = null;
  /** Whether the browser has refused to keep them, so that they last only as long as this tab. */
  isAtRisk = false;
  #unsent = new Map();
  #sending = Promise.resolve();
  #timer;

  constructor() {
    super();
    for (const one of Object.values(recall("unsent") ?? {}))
      if (one.workspace === shown) this.#unsent.set(one.line, { ...one, obstacle: null });
    document.addEventListener("visibilitychange", () => this.send());
    addEventListener("online", () => this.send());
    this.send();
  }

  get count() {
    return this.#unsent.size;
  }

  /** Those that wait for the user. An `obstacle` has the line as `theirs`, or else a `cause`. */
  get blocked() {
    return [...this.#unsent.values()].filter((one) => one.obstacle);
  }

  has(line) {
    return this.#unsent.has(line.id);
  }

  /** The line as it will be. */
  over(line) {
    const { text, confirmed } = this.#unsent.get(line.id) ?? {};
    return text === undefined ? line : { ...line, text, confirmed, touched: true, removed: false };
  }

  make({ line: { id, box, version }, ...rest }) {
    const one = this.#unsent.get(id) ?? { workspace: shown, line: id, box, version, tried: [] };
    this.#unsent.set(id, Object.assign(one, rest));
    if (!one.obstacle?.theirs) one.obstacle = null;
    this.#keep(one);
    clearTimeout(this.#timer);
    if (one.confirmed) this.send();
    else this.#timer = setTimeout(() => this.send(), TYPING_MILLISECONDS);
  }

  /** Resolves once each has been acknowledged or blocked, or the server has been found away. */
  send() {
    return (this.#sending = this.#sending.then(() => this.#sendAll()));
  }

  /** Over the other's work, which the user has now seen. */
  insist(one) {
    Object.assign(one, { version: one.obstacle.theirs?.version ?? one.version, obstacle: null });
    this.#keep(one);
    this.send();
  }

  giveUp(one) {
    this.#settle(one, one.obstacle.theirs ?? one.obstacle.stored ?? { removed: true });
  }

  async #sendAll() {
    clearTimeout(this.#timer);
    try {
      for (let one; (one = [...this.#unsent.values()].find(({ obstacle }) => !obstacle));)
        await this.#attempt(one);
      this.outage = null;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.outage = error;
      this.#timer = setTimeout(() => this.send(), RETRY_MILLISECONDS);
    }
    this.#tell("change");
  }

  async #attempt(one) {
    const { text, confirmed, teach, version } = one;
    const path = `documents/${one.document}/lines/${one.line}`;
    one.tried = [...new Set([...one.tried, text])].slice(-MOST_TRIED);
    this.#keep(one);
    try {
      const line = await this.#call("PATCH", path, { text, confirmed, teach, version });
      if (teach) this.#tell("taught", line.untaught);
      Object.assign(one, { version: line.version, tried: [] });
      if (one.text === text && one.confirmed === confirmed) this.#settle(one, line);
      else this.#keep(one);
    } catch (error) {
      if (!(error instanceof ApiError) || isPassing(error)) throw error;
      await this.#overcome(one, path, error).catch((other) => {
        if (!(other instanceof ApiError) || isPassing(other)) throw other;
        one.obstacle = { cause: other.message };
      });
    }
  }

  async #overcome(one, path, error) {
    if (error.status === 404) return this.#addAnew(one);
    const theirs = await this.#call("GET", path);
    // It may be this tab's own earlier text, whose acknowledgement was lost.
    const isOwn = !theirs.removed && one.tried.includes(theirs.text);
    if (error.status !== 409) one.obstacle = { cause: error.message, stored: theirs };
    else if (isOwn) one.version = theirs.version;
    else one.obstacle = { theirs };
  }

  /** A new reading has parted the page into other lines, so this one takes its old place again. */
  async #addAnew(one) {
    const { document, page, line: id, box, text } = one;
    const line = await this.#call("POST", `documents/${document}/pages/${page}/lines`, {
      box,
      text,
    });
    this.#forget(one);
    this.#unsent.set(line.id, Object.assign(one, { line: line.id, version: line.version }));
    this.#keep(one);
    this.#tell("settled", { page, id, line });
  }

  #call(method, path, body) {
    const keepalive = document.hidden; // the tab may be about to close
    return call(method, path, { body, keepalive, patience: PATIENCE_MILLISECONDS });
  }

  #settle(one, line) {
    this.#forget(one);
    this.#tell("settled", { page: one.page, id: one.line, line });
    this.#tell("change");
  }

  #keep(one) {
    this.isAtRisk = !remember("unsent", { ...recall("unsent"), [one.line]: one });
    this.#tell("change");
  }

  /** Another tab may have put its own correction of that line there since. */
  #forget(one) {
    this.#unsent.delete(one.line);
    const { [one.line]: kept, ...others } = recall("unsent") ?? {};
    if (kept?.text === one.text) remember("unsent", Object.keys(others).length ? others : null);
  }

  #tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }
}
