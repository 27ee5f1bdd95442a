// Sending files, one to a request, so that a bad one costs only itself and the first is read at once.

import { ApiError, NoAnswerError, call } from "../shared/api.js";
import { tell } from "../shared/feedback.js";
import { chosenLanguage } from "../shared/language.js";

const nameOf = (file) => file.name || "Pasted picture";

/** What is wrong with a file, under its name. */
export function faultWith(file, { message }) {
  return message.startsWith(nameOf(file)) ? message : `${nameOf(file)}: ${message}`;
}

/** Fires "change". */
export class Uploads extends EventTarget {
  /** Why files were refused, in sentences. */
  faults = [];
  /** Those that may get through another time, each with where it was going. */
  unsent = [];
  #waiting = [];
  #sending = Promise.resolve();
  #mostBytes;
  #afterEach;

  /** `afterEach` is awaited with the document's id, and whether that is new. */
  constructor(mostBytes, afterEach = () => {}) {
    super();
    [this.#mostBytes, this.#afterEach] = [mostBytes, afterEach];
    addEventListener("beforeunload", (event) => this.count && event.preventDefault());
  }

  get count() {
    return this.#waiting.length;
  }

  /** To the document of that id, which may be a promise, or with null to a new one. */
  add(files, id, teaches = true) {
    // Files that are chosen while the first of a new document is on its way go with that.
    const last = this.#waiting.at(-1)?.target;
    const target = { id, earlier: typeof last?.id === "number" ? null : last };
    return this.#queue(files.map((file) => ({ file, target, teaches })));
  }

  sendAgain() {
    return this.#queue(this.unsent);
  }

  forgetFaults() {
    [this.faults, this.unsent] = [[], []];
    this.dispatchEvent(new Event("change"));
  }

  #queue(items) {
    const isIdle = !this.count;
    this.#waiting.push(...items);
    if (isIdle || items === this.unsent) this.forgetFaults();
    else this.dispatchEvent(new Event("change"));
    return (this.#sending = this.#sending.then(() => this.#sendAll()));
  }

  async #sendAll() {
    while (this.count) {
      const [item] = this.#waiting;
      try {
        await this.#send(item);
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        this.#refuse(item, error);
      } finally {
        this.#waiting.shift();
        this.dispatchEvent(new Event("change"));
      }
    }
  }

  async #send({ file, target, teaches }) {
    if (file.size > this.#mostBytes)
      throw new ApiError(`it is past the limit of ${this.#mostBytes / 1e6} MB`);
    target.id = (await target.id) ?? target.earlier?.id ?? null;
    const body = new FormData();
    body.append("file", file, nameOf(file));
    body.append("language", chosenLanguage());
    body.append("teaches", teaches);
    const isNew = target.id === null;
    const path = isNew ? "documents" : `documents/${target.id}/pages`;
    const { id, notes } = await call("POST", path, { body, isPatient: true });
    target.id = id;
    if (notes.length) tell(notes.join(" "));
    await this.#afterEach(id, isNew);
  }

  /** With no server or no room, the files after it wait too, which keeps their order. */
  #refuse(item, error) {
    const isLost = error instanceof NoAnswerError;
    const isFull = error.message.includes("MAX_DOCUMENT_BYTES");
    const doubt = isLost ? " It may have been added all the same." : "";
    this.faults.push(faultWith(item.file, error) + doubt);
    if (!isLost && !isFull && !(error.status >= 500)) return;
    const later = this.#waiting.splice(1);
    this.unsent.push(item, ...later);
    if (later.length) this.faults.push(`The files after it have not been sent: ${later.length}.`);
  }
}
