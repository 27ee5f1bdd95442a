// The stack of pages that an earlier release kept in this browser, in IndexedDB.
//
// A record's `file` names its original. Until a file had been taken apart, one record stood for
// all of it, whose `id` is that name.

import { keyOf } from "../shared/memory.js";
import { held, shown } from "../shared/menu.js";
import { overlap } from "./desk/boxes.js";

const NAME = keyOf("documents");
const LONGEST_NAME = 200;

/** Resolves to what the request that `act` returns has found; or to undefined if there is no store. */
async function inStore(mode, act) {
  const database = await new Promise((resolve) => {
    const request = indexedDB.open(NAME);
    request.onupgradeneeded = () => request.transaction.abort(); // or looking would make one
    request.onsuccess = () => resolve(request.result);
    request.onerror = (event) => resolve(event.preventDefault());
  });
  if (!database) return undefined;
  const transaction = database.transaction(["pages", "files"], mode);
  const request = act(transaction.objectStore("pages"), transaction.objectStore("files"));
  database.close(); // once the transaction has ended
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

const everyRecord = async () => (await inStore("readonly", (pages) => pages.getAll())) ?? [];

/** Resolves to stacks of records in order: this workspace's, and then those that have none now. */
export async function oldStacks() {
  const records = await everyRecord().catch(() => []);
  const offered = records
    .filter(({ workspace }) => workspace === shown || !held.includes(workspace))
    .sort((one, other) => one.order - other.order);
  const stacks = [...Map.groupBy(offered, ({ workspace }) => workspace).values()];
  return stacks.sort(([one], [other]) => (other.workspace === shown) - (one.workspace === shown));
}

export const hasOldStack = async () => (await everyRecord().catch(() => [])).length > 0;

export const originalOf = ({ file }) => inStore("readonly", (_, files) => files.get(file));

export const nameOf = ([first]) => fit(first.name.replace(/\.[^.]*$/, "")) || "Document";

export const textOf = (stack) =>
  stack
    .filter(({ box }) => box)
    .map(({ lines }) => lines.flatMap(({ text }) => text || []).join("\n"))
    .join("\n\f\n");

export async function removeFromBrowser(records) {
  const others = (await everyRecord()).filter((one) => !records.some(({ id }) => id === one.id));
  await inStore("readwrite", (pages, files) => {
    for (const { id, file } of records) {
      pages.delete(id);
      for (const key of [id, `${id} small`]) if (key !== file) files.delete(key);
      if (!others.some((one) => one.file === file)) files.delete(file);
    }
  });
  if (!others.length) indexedDB.deleteDatabase(NAME);
}

/**
 * Resolves to the form for `POST /documents/import`, and the records that it holds. The others
 * stand for whole files, of which no page is known.
 */
export async function packed(stack, language) {
  const isPage = ({ id, file }) => id !== file;
  const files = [...new Set(stack.filter(isPage).map(({ file }) => file))];
  const records = stack.filter(({ file }) => files.includes(file));
  const firstOf = (file) => records.find((one) => one.file === file && isPage(one));
  const pagesOf = (record) => {
    const file = files.indexOf(record.file);
    if (isPage(record)) return [asPage(record, file)];
    // The tab was closed while its pages were being added, so these come after the last of them.
    const last = Math.max(...records.map((one) => (one.file === record.file && one.number) || 0));
    const { count } = firstOf(record.file);
    return Array.from({ length: count - last - 1 }, (_, n) => ({ file, number: last + 1 + n }));
  };
  const names = files.map((file) => fit(firstOf(file).name) || "file");
  const heading = JSON.stringify({ name: nameOf(stack), language, files: names });
  const form = new FormData();
  form.append("file", new Blob([heading]), "document.json");
  const rows = records.flatMap(pagesOf).map((page) => `${JSON.stringify(page)}\n`);
  form.append("file", new Blob(rows), "pages.jsonl");
  for (const [number, file] of files.entries()) {
    const original = await originalOf({ file });
    if (original) form.append("file", original, `files/${number}`);
  }
  return { form, records };
}

const writable = (text) => text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, " ");

const fit = (name) => writable(name.slice(0, LONGEST_NAME)).trim();

function asPage(record, file) {
  const { number, box, turns, isTurned, isExample, leftOut, regions = [], removed = [] } = record;
  const asLine = ({ text, box, turns, words, ink, isTouched, isConfirmed }) => ({
    ...{ text: writable(text), box, turns, ink, touched: isTouched, confirmed: isConfirmed },
    words: words.map((word) => ({ ...word, confidence: word.unsure ? 0.5 : 1 })),
    regions: isTouched ? regions.filter((region) => overlap(region, box) > 0) : [],
  });
  // Only the boxes of removed words were kept, and together they keep their lines away.
  const gone = { text: "", box, words: removed.map((box) => ({ text: "", box })) };
  const lines = record.lines.map(asLine);
  if (removed.length) lines.push({ ...gone, turns, touched: true, removed: true });
  return {
    file,
    number,
    box,
    turns,
    turned: isTurned,
    teaches: !isExample,
    left_out: leftOut,
    lines,
  };
}
