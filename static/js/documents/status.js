// What the page says of the document as a whole: how far it is, and what has gone wrong.

import { $, button, counted, html } from "../shared/dom.js";
import { isDue } from "./open-document.js";

const sum = (pages, tally) => pages.reduce((total, page) => total + page.tallies[tally], 0);

export const faultOf = (page) =>
  page.fault.startsWith(page.name) ? page.fault : `${page.title}: ${page.fault}`;

function inWords({ pages }, toSend) {
  const unread = pages.filter(({ state }) => state === "waiting").length;
  const stale = pages.filter(isDue).length - unread;
  const count = `${counted(pages.length, "page")}.`;
  if (toSend) return `Sending ${counted(toSend, "file")}. Keep this page open…`;
  if (unread) return `${count} Reading, with ${unread} to go, even if you leave…`;
  if (stale) return `${count} Reading ${stale} again…`;
  return `${count} ${sum(pages, "confirmed")} of ${counted(sum(pages, "lines"), "line")} confirmed.`;
}

/** It replaces a list's items only if they differ, so that a button keeps the focus. */
function fill(list, items) {
  const said = items.map((item) => item.textContent).join("");
  if (said !== list.textContent) list.replaceChildren(...items);
}

export function showProgress(open, uploads, pageInHand) {
  const { pages } = open;
  const due = pages.filter(isDue).length;
  const isEmpty = !pages.length && !uploads.count;
  const isShown = pageInHand?.lines && !pageInHand.awaitsLines;
  $("#state").dataset.state = isEmpty
    ? "empty"
    : due || uploads.count || !isShown
      ? "reading"
      : "done";
  const words = isEmpty ? "" : inWords(open, uploads.count);
  if ($("#state").textContent !== words) $("#state").textContent = words;
  $("#reading-progress").hidden = !due && !uploads.count;
  $("#reading-progress").value = (pages.length - due) / (pages.length + uploads.count || 1);
  $("#next-change").hidden = !sum(pages, "changed");
  $("#next-change ins").textContent = counted(sum(pages, "changed"), "word");
  $("#pdf-choice").hidden = !pages.some(({ name }) => /\.pdf$/i.test(name));
  const faults = [...uploads.faults, ...pages.filter((page) => page.fault).map(faultOf)];
  fill(
    $("#faults"),
    faults.map((fault) => html("li", {}, fault)),
  );
  $("#unsent-files").hidden = !uploads.unsent.length;
}

export function showCorrections(corrections, open) {
  const { outage, count, blocked, isAtRisk } = corrections;
  const waiting = outage ? count - blocked.length : 0;
  const cause = outage?.status ? `${outage.message}.` : "The server cannot be reached.";
  const kept = `This page keeps ${counted(waiting, "correction")}, and will send ${waiting === 1 ? "it" : "them"} as soon as it can.`;
  const away = "The server cannot be reached. What you correct is kept here, and sent later.";
  const words = waiting
    ? `${cause} ${kept}${isAtRisk ? " Do not close it." : ""}`
    : open.isCutOff
      ? away
      : "";
  if ($("#unsent").textContent !== words) $("#unsent").textContent = words;
  const quoted = (text) => html("q", {}, html("bdi", {}, text));
  const item = (one) => {
    const { theirs, cause } = one.obstacle;
    const what = !theirs
      ? [`, which could not be saved: ${cause}.`]
      : theirs.removed
        ? [", but the line has been removed elsewhere."]
        : [", but elsewhere it has become ", quoted(theirs.text), "."];
    return html(
      "li",
      { class: "toolbar" },
      html("p", { class: "wide" }, "You wrote ", quoted(one.text), what),
      button(theirs ? "Keep mine" : "Try again", () => corrections.insist(one)),
      button(theirs ? "Take the other" : "Give it up", () => corrections.giveUp(one)),
    );
  };
  fill($("#conflicts"), blocked.map(item));
}
