// The pages in their order, with all that has been read and corrected.
//
// A page's state is "new" while it stands for a file that has yet to be taken apart, and then
// "waiting", "read" or "failed". Its `file` names the original, and its `id` the copy to look at.
// Each workspace has a stack of its own, which its hand reads.

import { held, shown } from "../shared/menu.js";
import { otherTabs, reading, writing } from "./store.js";

export const newId = () => Date.now().toString(36) + Math.random().toString(36).slice(2, 8);

export const thumbnailOf = (page) => `${page.id} small`;

const ownFilesOf = (page) => (page.id === page.file ? [] : [page.id, thumbnailOf(page)]);

const stored = (id = null) => reading(({ pages }) => pages.getAll(id)).catch(() => []);

/** Fires "change", with the id of the page in its detail unless several have changed. */
export class Stack extends EventTarget {
  pages = [];
  /** Whether something is here only for as long as this tab is. */
  isAtRisk = false;
  #unkept = new Map();
  #pending = 0;
  /** The workspaces whose pages these are. */
  #owners = new Set([shown]);

  static async open() {
    const stack = new Stack();
    // Pages outlive a workspace that is deleted, or a cookie that is lost.
    for (const { workspace } of await stored())
      if (!held.includes(workspace)) stack.#owners.add(workspace);
    await stack.#load();
    otherTabs.addEventListener("message", ({ data }) => stack.#load(data));
    return stack;
  }

  get isWriting() {
    return this.#pending > 0;
  }

  find(id) {
    return this.pages.find((page) => page.id === id);
  }

  async file(key) {
    return this.#unkept.get(key) ?? reading(({ files }) => files.get(key));
  }

  addFile(file, isExample = false) {
    const id = newId();
    // Its pages come before it, at fractions, and take its place once they are all there.
    const order = Math.floor(this.pages.at(-1)?.order ?? 0) + 2;
    const name = file.name || "Pasted picture";
    return this.add(
      { id, file: id, name, order, isExample, state: "new", lines: [] },
      { [id]: file },
    );
  }

  async add(page, attached = {}) {
    const entries = Object.entries(attached);
    for (const [key, value] of entries) this.#unkept.set(key, value);
    this.pages.push(Object.assign(page, { workspace: shown }));
    this.#changed();
    const isKept = await this.#write(page.id, ({ pages, files }) => {
      pages.put(page);
      for (const [key, value] of entries) files.put(value, key);
    });
    if (isKept) for (const [key] of entries) this.#unkept.delete(key);
  }

  /** `change` alters a page in place. It is run on the stored one too, which another tab may have altered. */
  update(id, change) {
    const page = this.find(id);
    if (!page) return undefined;
    change(page);
    this.#changed(id);
    return this.#write(id, ({ pages }) => {
      pages.get(id).onsuccess = ({ target: { result } }) => {
        if (!result) return;
        change(result);
        pages.put(result);
      };
    });
  }

  /** Before the page that is now at that place, or at the end. */
  move(page, place) {
    const others = this.pages.filter((one) => one !== page);
    const after = others[place - 1]?.order ?? others[0]?.order - 1;
    const order = (after + (others[place]?.order ?? after + 1)) / 2;
    if (others.length) this.update(page.id, (one) => (one.order = order));
    this.#changed();
  }

  /** Resolves to a function that puts it back. */
  async remove(page) {
    const isLastOfFile = this.pages.every((one) => one === page || one.file !== page.file);
    const own = ownFilesOf(page);
    const keys = isLastOfFile ? [page.file, ...own] : own;
    this.pages = this.pages.filter((one) => one !== page);
    this.#changed();
    // The original is held too, since its other pages may go before this one is put back.
    const kept = [page.file, ...own].map(async (key) => [key, await this.file(key)]);
    const attached = Object.fromEntries(await Promise.all(kept));
    await this.#write(page.id, ({ pages, files }) => {
      pages.delete(page.id);
      for (const key of keys) files.delete(key);
    });
    return () => this.add(page, attached);
  }

  async clear() {
    const gone = this.pages.splice(0);
    this.#unkept.clear();
    this.#changed();
    await this.#write(null, ({ pages, files }) => {
      for (const page of gone) {
        pages.delete(page.id);
        for (const key of [page.file, ...ownFilesOf(page)]) files.delete(key);
      }
    });
    this.isAtRisk = false; // even if the browser keeps nothing at all
    this.#changed();
  }

  async #write(id, change) {
    this.#pending++;
    try {
      await writing(change);
      otherTabs.postMessage(id);
      return true;
    } catch {
      this.isAtRisk = true;
      this.#changed(id);
      return false;
    } finally {
      this.#pending--;
    }
  }

  async #load(id = null) {
    if (this.isAtRisk && id) return; // what is here is newer than what was stored
    const found = (await stored(id)).filter(({ workspace }) => this.#owners.has(workspace));
    if (this.isWriting) return this.#load(id);
    this.pages = [...this.pages.filter((page) => id && page.id !== id), ...found];
    this.#changed();
  }

  #changed(id) {
    this.pages.sort((one, other) => one.order - other.order);
    this.dispatchEvent(new CustomEvent("change", { detail: id }));
  }
}
