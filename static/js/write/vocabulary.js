// The list of the workspace's own words on the Write page.

import { get, patch } from "../shared/api.js";
import { $, button, counted, glyph, html } from "../shared/dom.js";
import { reporting } from "../shared/feedback.js";

const MOST_SHOWN = 200;

/** Wires up the list, and returns a function that amends it. `changed` is called after that. */
export function vocabularyList(changed) {
  const amend = async (amendment) => {
    show(await patch("vocabulary", amendment));
    await changed();
  };
  const chip = (word) =>
    html(
      "li",
      {},
      button(
        [glyph(word), "✕"],
        reporting(() => amend({ remove: [word] })),
        {
          "aria-label": `Remove ${word}`,
        },
      ),
    );
  function show({ words }) {
    const more = words.length - MOST_SHOWN;
    $("#word-count").textContent = words.length ? `(${words.length.toLocaleString("en")})` : "";
    $("#words").replaceChildren(
      ...words.slice(0, MOST_SHOWN).map(chip),
      more > 0 ? html("li", { class: "muted" }, `and ${counted(more, "more word")}`) : "",
    );
  }
  $("#new-words").addEventListener(
    "submit",
    reporting(async ({ target: form }) => {
      await amend({ add: $("input", form).value.split(/[\s,;]+/) });
      form.reset();
    }),
  );
  reporting(async () => show(await get("vocabulary")))();
  return amend;
}
