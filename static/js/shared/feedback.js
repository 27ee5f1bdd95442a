// Telling the user what happened, and asking before what cannot be undone.

import { ApiError, NoAnswerError, WAITING, waiting } from "./api.js";
import { $, button, html } from "./dom.js";

let timer;
let toldAt = 0;

function dismiss() {
  $("#toast").replaceChildren();
}

export function tell(message, { undo, failure = false, isVerbatim = false } = {}) {
  const undoOnce = () => {
    dismiss();
    return undo();
  };
  $("#toast").classList.toggle("failure", failure);
  $("#toast").replaceChildren(
    html("p", { class: failure && !isVerbatim && "sentence" }, message),
    ...(undo ? [button("Undo", reporting(undoOnce))] : []),
    button("✕", dismiss, { "aria-label": "Dismiss" }),
  );
  toldAt = performance.now();
  clearTimeout(timer);
  if (!failure) timer = setTimeout(dismiss, 12000);
}

waiting.addEventListener("begin", () => tell(WAITING));
waiting.addEventListener("end", () => $("#toast p")?.textContent === WAITING && dismiss());

/** A request that succeeds makes up only for a failure from before it was asked. */
export function dismissFailure(askedAt = Infinity) {
  if ($("#toast.failure") && toldAt < askedAt) dismiss();
}

/** Wraps an action so that a failed request is shown to the user. */
export function reporting(action) {
  return async (...args) => {
    if (args[0] instanceof SubmitEvent) args[0].preventDefault();
    try {
      return await action(...args);
    } catch (error) {
      if (error.name === "AbortError") return undefined; // a later request took its place
      if (!(error instanceof ApiError)) throw error;
      tell(error.message, { failure: true });
    }
  };
}

/** As `reporting`, for writes: a double click must not make one twice. */
export function oneAtATime(action) {
  let isBusy = false;
  return reporting(async (...args) => {
    if (isBusy) return;
    isBusy = true;
    try {
      await action(...args);
    } catch (error) {
      if (error instanceof NoAnswerError) error.message += " It may have been saved all the same.";
      throw error;
    } finally {
      isBusy = false;
    }
  });
}

/** One of the answers to be chosen among in `asked`. */
export const option = (name, value, text, checked = false) =>
  html("label", { class: "tick" }, html("input", { type: "radio", name, value, checked }), text);

/** Resolves to the values of the fields, by name, or to null if it is cancelled. */
export function asked(question, action, contents, kind = "primary") {
  const form = html(
    "form",
    { method: "dialog", class: "stack" },
    html("h2", {}, question),
    contents,
    html(
      "div",
      { class: "toolbar" },
      button("Cancel", () => dialog.close()),
      html("button", { value: "yes", class: kind }, action),
    ),
  );
  const dialog = html("dialog", { "aria-label": question }, form);
  document.body.append(dialog);
  dialog.showModal();
  $("input", form)?.select();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes" ? Object.fromEntries(new FormData(form)) : null);
    });
  });
}

export async function confirmed(question, consequence, action, kind = "danger") {
  return Boolean(await asked(question, action, [html("p", { class: "muted" }, consequence)], kind));
}
