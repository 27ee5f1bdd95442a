// The offer to move an earlier release's stack to the server. It was promised to stay in the browser.

import { call } from "../shared/api.js";
import { download } from "../shared/clipboard.js";
import { $, counted } from "../shared/dom.js";
import { confirmed, oneAtATime, tell } from "../shared/feedback.js";
import { chosenLanguage } from "../shared/language.js";
import { shown } from "../shared/menu.js";
import { nameOf, oldStacks, originalOf, packed, removeFromBrowser, textOf } from "./old-stack.js";

let stack;

async function showOffer() {
  [stack] = await oldStacks();
  $("#old-stack").hidden = !stack;
  if (!stack) return;
  const whose = stack[0].workspace === shown ? "" : ", of a workspace that it no longer holds";
  $("#old-stack b").textContent =
    `This browser has kept “${nameOf(stack)}”, a stack of ${counted(stack.length, "page")}${whose}.`;
}

/** Each record leaves the browser only once the server has acknowledged it. */
async function moveIn(opened) {
  // A tab of the earlier release may have worked on it since the offer was made.
  await showOffer();
  if (!stack) return;
  tell("Moving it in…");
  const { form, records } = await packed(stack, chosenLanguage());
  let id;
  if (records.length) {
    ({ id } = await call("POST", "documents/import", { body: form, isPatient: true }));
    await removeFromBrowser(records);
  }
  const refusals = [];
  for (const record of stack.filter((one) => !records.includes(one))) {
    const body = new FormData();
    body.append("file", (await originalOf(record)) ?? new Blob(), record.name);
    body.append("language", chosenLanguage());
    try {
      ({ id } = await call("POST", id ? `documents/${id}/pages` : "documents", { body }));
      await removeFromBrowser([record]);
    } catch (error) {
      refusals.push(error.message);
    }
  }
  if (id) await opened(id);
  await showOffer();
  if (!refusals.length) tell("It is in your workspace now, and no longer in this browser.");
  else tell(`Some files stay in this browser. ${refusals.join(" ")}`, { failure: true });
}

async function discard() {
  const consequence =
    "Its pages and your corrections are nowhere else, and cannot be brought back.";
  if (!(await confirmed("Delete the stack from this browser?", consequence, "Delete"))) return;
  await removeFromBrowser(stack);
  await showOffer();
}

/** `opened` gets the id of the document that it has become. A visitor's page has no such button. */
export function offerOldStack(opened) {
  const saveText = () =>
    download(new Blob([`${textOf(stack)}\n`], { type: "text/plain" }), `${nameOf(stack)}.txt`);
  $("#move-in")?.addEventListener(
    "click",
    oneAtATime(() => moveIn(opened)),
  );
  $("#save-old-text").addEventListener("click", saveText);
  $("#delete-old-stack").addEventListener("click", discard);
  return showOffer();
}
