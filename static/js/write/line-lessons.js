// On Write: a line in which a word was corrected is taught when it is accepted.

import { post, remove } from "../shared/api.js";
import { $, counted } from "../shared/dom.js";
import { reporting, tell } from "../shared/feedback.js";
import { HandPanel } from "../shared/hand.js";
import { rememberChoice } from "../shared/memory.js";

/** Returns a function that teaches the corrected lines of a reading, with a step for Undo. */
export function lineLessons(history, readAgain) {
  const hand = new HandPanel((isSwitched) => isSwitched && readAgain());
  const refresh = reporting(() => hand.refresh());
  rememberChoice($("#learn-hand"));

  return (reading, strokes) => {
    const lines = $("#learn-hand").checked ? reading.correctedLines : [];
    if (!lines.length) return;
    const bodies = lines.map(({ text, indexes }) => ({
      text,
      strokes: indexes.map((n) => strokes[n]),
    }));
    const ids = [];
    const forget = reporting(async () => {
      await teaching;
      if (!ids.length) return;
      for (const id of ids.splice(0)) await remove(`lines/${id}`);
      tell("That line is forgotten again.");
      refresh();
    });
    const teach = reporting(async () => {
      let isDoubtful = false;
      for (const body of bodies) {
        const taught = await post("lines", body).catch((error) => {
          error.message = `The text is accepted, but its line was not taught: ${error.message}`;
          throw error;
        });
        ids.push(...taught.ids);
        isDoubtful ||= taught.doubtful;
      }
      const doubt = isDoubtful ? " The ink doesn't seem to say that, so it is set aside." : "";
      tell(`Taught it ${counted(ids.length, "line")} of your hand.${doubt}`, { undo: forget });
      refresh();
    });
    // Nothing waits for this, so the next words can be written at once.
    let teaching = teach();
    history.add(forget, () => (teaching = teach()));
  };
}
