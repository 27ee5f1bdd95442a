// Downloads, and snippets for one's own site.

import { get, send } from "../shared/api.js";
import { download } from "../shared/clipboard.js";
import { $, $$ } from "../shared/dom.js";
import { reporting, tell } from "../shared/feedback.js";
import { snippet, workingPage } from "./snippets.js";

async function exported(format) {
  const response = await send("GET", "export", { query: { format } });
  const names = response.headers.get("Content-Disposition");
  const [, name] = names.match(/filename\*=UTF-8''([^;]+)/) ?? names.match(/filename=([^;]+)/);
  const losses = JSON.parse(response.headers.get("Glyphmap-Losses"));
  return { file: await response.blob(), name: decodeURIComponent(name), losses };
}

// Fetching the file, rather than following the link, lets the page say what the format lost.
const save = reporting(async (format, otherName) => {
  const { file, name, losses } = await exported(format);
  if (file.size) download(file, otherName ?? name);
  tell(
    [file.size ? `Downloaded ${otherName ?? name}.` : "It would be empty.", ...losses].join(" "),
  );
});

const savePage = reporting(async () => {
  const { file, name } = await exported("js");
  const page = new Blob([workingPage(await file.text())], { type: "text/html" });
  download(page, name.replace(/mjs$/, "html"));
});

function showSnippets(model, key) {
  const script = new URL($("#snippet").dataset.script, location.href);
  $("#snippet").textContent = snippet(script, model, key && `key="${key}"`, true);
  $("#module-snippet").textContent = snippet(
    "static/glyphmap-pad.js",
    model,
    'model="model.mjs"',
    false,
  );
}

/** A format that would hold nothing is not offered. `key` goes into the snippet. */
export async function offerExports(key) {
  const { labels, model } = await get("workspace");
  showSnippets(model, key);
  const hasInk = labels.some(({ count, grids }) => count > grids);
  const lack = (holdsAny, cause) =>
    labels.length
      ? !holdsAny && cause
      : "It holds characters and symbols, and you have taught none.";
  const lacks = {
    js: model.method !== "som" && `It takes a som model, and ${model.method} is answering.`,
    jsonl: lack(true),
    inkml: lack(hasInk, "Your samples are bare grids."),
    pictures: lack(hasInk, "Your samples are bare grids."),
    dat: lack(
      labels.some(({ label }) => [...label].length === 1),
      "It takes labels of one character, and you have none.",
    ),
  };
  for (const [format, cause] of Object.entries(lacks)) {
    const [link, note] = $(`#exports [data-format=${format}]`).children;
    note.dataset.usual ??= note.textContent;
    note.textContent = cause || note.dataset.usual;
    link.setAttribute("aria-disabled", Boolean(cause));
  }
}

for (const link of $$("#exports a")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    if (link.ariaDisabled !== "true") save(link.parentElement.dataset.format);
  });
}
$("#download-module").addEventListener("click", () => save("js", "model.mjs"));
$("#download-page").addEventListener("click", savePage);
