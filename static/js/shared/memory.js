// What this browser remembers for this server. A browser may refuse, or be full.

import { root } from "./api.js";

export const keyOf = (name) => `glyphmap ${root.pathname} ${name}`;

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)));
  } catch {
    return null;
  }
}

/** Returns whether it was kept. */
export function remember(name, value) {
  try {
    localStorage.setItem(keyOf(name), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** Calls back when another tab changes it. */
export function onRemembered(name, use) {
  addEventListener("storage", ({ key }) => key === keyOf(name) && use(recall(name)));
}

/** Binds a tick box or a list to a remembered choice. */
export function rememberChoice(control) {
  const property = control.type === "checkbox" ? "checked" : "value";
  control[property] = recall(control.id) ?? control[property];
  control.addEventListener("change", () => remember(control.id, control[property]));
}

/** For whoever leaves a shared computer. */
export function forgetWriting() {
  for (const name of ["text", "answer", "place", "links", "unsent"]) remember(name, null);
}
