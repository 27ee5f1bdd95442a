// The stack's place in this browser: small records of its pages, and large files beside them.

import { keyOf } from "../shared/memory.js";

const NAME = keyOf("documents");

const finished = (transaction) =>
  new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });

let opening;

function database() {
  return (opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("pages", { keyPath: "id" });
      request.result.createObjectStore("files");
    };
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  }));
}

/** Resolves to the result of any request that `ask` returns. */
export async function reading(ask) {
  return within("readonly", ask);
}

/** All or nothing. It rejects if the browser has no room, or keeps nothing at all. */
export async function writing(change) {
  return within("readwrite", change);
}

async function within(mode, act) {
  const transaction = (await database()).transaction(["pages", "files"], mode);
  const [pages, files] = ["pages", "files"].map((name) => transaction.objectStore(name));
  const request = act({ pages, files });
  await finished(transaction);
  return request?.result;
}

/** Other tabs hear the id of each page that has changed, or null for all. */
export const otherTabs = new BroadcastChannel(NAME);

export async function clearStore() {
  await writing(({ pages, files }) => [pages.clear(), files.clear()]);
  otherTabs.postMessage(null);
}
