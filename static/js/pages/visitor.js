// Documents, for somebody who may have no workspace: files are read, and nothing is kept.

import { offerOldStack } from "../documents/moving-in.js";
import { readUnkept } from "../documents/unkept.js";
import { faultWith } from "../documents/uploads.js";
import { ApiError } from "../shared/api.js";
import { copy, download } from "../shared/clipboard.js";
import { onFiles } from "../shared/controls.js";
import { $, counted, html } from "../shared/dom.js";
import { offerLanguages } from "../shared/language.js";

const pages = [];
let reading = Promise.resolve();
let waiting = 0;

function showState(words) {
  $("#documents").classList.toggle("empty", !pages.length);
  $("#state").dataset.state = waiting ? "reading" : pages.length ? "done" : "empty";
  $("#state").textContent = words ?? (pages.length ? `${counted(pages.length, "page")}.` : "");
}

async function read(file) {
  try {
    showState(`Reading ${file.name}…`);
    const progress = (done, count) => showState(`Reading ${file.name}: ${done} of ${count}…`);
    const { text, notes = [] } = await readUnkept(file, progress);
    for (const page of text.split("\f")) {
      pages.push(page);
      $("#transcript").append(html("li", { class: "card", dir: "auto" }, page || "No text."));
    }
    $("#faults").append(...notes.map((note) => html("li", {}, note)));
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    $("#faults").append(html("li", {}, faultWith(file, error)));
  } finally {
    waiting--;
    showState();
  }
}

offerLanguages();
offerOldStack();
onFiles("#files", (files) => {
  if (!waiting) $("#faults").replaceChildren();
  waiting += files.length;
  for (const file of files) reading = reading.then(() => read(file));
});
$("#copy").addEventListener("click", () => copy(pages.join("\n\n")));
$("#download-text").addEventListener("click", () =>
  download(new Blob([`${pages.join("\n\f\n")}\n`], { type: "text/plain" }), "text.txt"),
);
