// The list of taught lines, in which each can be corrected or deleted.

import { get, patch, post, remove } from "./api.js";
import { $, button, counted, html } from "./dom.js";
import { oneAtATime, reporting, tell } from "./feedback.js";
import { HandPanel } from "./hand.js";
import { linePicture } from "./sketches.js";

const LINES_AT_ONCE = 30;
const DOUBT = "Doubtful: the ink doesn't seem to say this, so it is set aside.";

/** Wires up #lines, and returns a function that loads it afresh. */
export function taughtLines() {
  const list = $("#lines ol");
  const markDoubts = reporting(async () => {
    // A run can clear a line of doubt. Rows are kept, since one may be being edited.
    const { lines } = await get("lines", { limit: Math.max(list.children.length, 1) });
    for (const { id, doubtful } of lines)
      $(`[data-id="${id}"]`, list)?.classList.toggle("doubtful", doubtful);
  });
  const hand = new HandPanel(markDoubts);

  function row(line) {
    const field = html("input", {
      class: "wide glyph",
      value: line.text,
      "aria-label": "What the line says",
      required: "",
      autocomplete: "off",
      autocapitalize: "off",
    });
    const correct = oneAtATime(async () => {
      if (field.value === line.text) return;
      line = await patch(`lines/${line.id}`, { text: field.value });
      field.value = line.text;
      item.classList.toggle("doubtful", line.doubtful);
      tell("Corrected.");
      reporting(() => hand.refresh())();
    });
    const drop = oneAtATime(async () => {
      await remove(`lines/${line.id}`);
      item.remove();
      const undo = () => post("lines", line).then(reload);
      tell(`Deleted “${line.text}”.`, { undo });
      reporting(() => hand.refresh())();
    });
    field.addEventListener("change", correct);
    const item = html(
      "li",
      { "data-id": line.id, class: line.doubtful ? "stack close doubtful" : "stack close" },
      linePicture(line),
      html(
        "form",
        { class: "toolbar", onsubmit: correct },
        field,
        button("Delete", drop, { class: "quiet", "aria-label": `Delete the line ${line.text}` }),
      ),
      html("p", { class: "notice small" }, DOUBT),
    );
    return item;
  }

  async function load(after = 0) {
    const { lines, total, next } = await get("lines", { after, limit: LINES_AT_ONCE });
    list[after ? "append" : "replaceChildren"](...lines.map(row));
    const more = $("#more-lines");
    more.hidden = !next;
    more.textContent = `Show more of the ${counted(total, "line")}`;
    more.onclick = oneAtATime(() => load(next));
  }

  async function reload() {
    await load();
    reporting(() => hand.refresh())();
  }

  reporting(load)();
  return reload;
}
