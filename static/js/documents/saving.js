// The document as it has been corrected: to the clipboard, or as a file.

import { send } from "../shared/api.js";
import { copy, download } from "../shared/clipboard.js";
import { $ } from "../shared/dom.js";
import { reporting, tell } from "../shared/feedback.js";

export function offerSaving(open, corrections, uploads) {
  const isUnread = () => uploads.count || open.pages.some(({ state }) => state === "waiting");
  const changed = () =>
    new Promise((resume) => {
      for (const one of [open, uploads]) one.addEventListener("change", resume, { once: true });
    });

  async function save(format, use) {
    const { id } = open;
    if (isUnread()) tell("It will be ready as soon as every page has been read.");
    while (isUnread() && id === open.id) await changed();
    await corrections.send();
    if (id !== open.id) return;
    if (format === "pdf") tell("Making the PDF…");
    const { name, path } = open;
    const query = { format, keep_invisible_text: $("#keep-invisible-text").checked };
    const reply = await send("GET", `${path}/export`, { query, isPatient: true });
    const losses = JSON.parse(reply.headers.get("Glyphmap-Losses"));
    if (corrections.count) losses.push("It lacks the corrections that have not been saved.");
    await use(await reply.blob(), name);
    if (losses.length) tell(losses.join(" "));
    else if (format === "pdf") tell(`Downloaded ${name}.pdf.`);
  }

  const copyText = async (text) => copy((await text.text()).replaceAll("\f", "").trimEnd());
  const buttons = {
    copy: ["text", copyText],
    "download-text": ["text", (text, name) => download(text, `${name}.txt`)],
    "download-pdf": ["pdf", (pdf, name) => download(pdf, `${name}.pdf`)],
  };
  for (const [id, [format, use]] of Object.entries(buttons)) {
    const control = $(`#${id}`);
    const press = async () => {
      if (control.ariaBusy === "true") return;
      control.ariaBusy = "true";
      await save(format, use).finally(() => (control.ariaBusy = "false"));
    };
    control.addEventListener("click", reporting(press));
  }
}
