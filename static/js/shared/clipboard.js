// Getting text out of a page.

import { html } from "./dom.js";
import { tell } from "./feedback.js";

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Only secure pages have the clipboard API, and a server at home often isn't one.
    const field = html("textarea", { class: "unseen", readonly: true }, text);
    document.body.append(field);
    field.select();
    const isCopied = document.execCommand("copy");
    field.remove();
    if (!isCopied)
      return tell("The browser refused. Select the text and copy it.", { failure: true });
  }
  tell("Copied.");
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
