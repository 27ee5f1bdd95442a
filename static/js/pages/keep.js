import { hasOldStack } from "../documents/old-stack.js";
import { offerExports } from "../keep/exporting.js";
import { imports, showImport } from "../keep/importing.js";
import { get, post, remove, root } from "../shared/api.js";
import { copy } from "../shared/clipboard.js";
import { $, $$, button, counted, html } from "../shared/dom.js";
import { confirmed, oneAtATime, reporting } from "../shared/feedback.js";
import { forgetWriting, recall } from "../shared/memory.js";

async function enter(key, destination) {
  await post("session", { key });
  location.assign(destination);
}

/** An invitation's link, or an import that was started before this page was opened. */
async function arrive() {
  const invitation = new URLSearchParams(location.hash.slice(1)).get("key");
  if (invitation) {
    history.replaceState(null, "", location.pathname);
    return enter(invitation, root);
  }
  const [run] = await Promise.all([get("imports"), showKeys(), offerExports()]);
  if (run.state === "running" || location.hash === "#imported") await showImport();
}

async function showKeys() {
  const { keys } = await get("keys");
  const row = ({ id, name, scope, created_at }) =>
    html(
      "li",
      { class: "row" },
      html("bdi", { class: "wide" }, name || "Unnamed"),
      html(
        "span",
        { class: "muted" },
        `${scope}, ${new Date(1000 * created_at).toLocaleDateString()}`,
      ),
      button("Revoke", () => revoke(id), { class: "danger" }),
    );
  $("#keys").replaceChildren(...keys.map(row));
}

const revoke = reporting(async (id) => {
  const consequence = "Every browser and program that uses it is shut out at once.";
  if (!(await confirmed("Revoke this key?", consequence, "Revoke"))) return;
  await remove(`keys/${id}`);
  $("#made").hidden = true;
  await Promise.all([showKeys(), offerExports()]);
});

async function makeKey(scope, name) {
  const { key } = await post("keys", { scope, name });
  $("#secret").textContent = key;
  $("#made").hidden = false;
  $("#new-key").reset();
  await Promise.all([showKeys(), scope === "recognize" && offerExports(key)]);
}

/** Asks before the cookie is given up, saying whether there is a way back. */
async function mayLeave() {
  const [{ samples, models }, { keys }, { lines }, { workspaces }, { documents }] =
    await Promise.all(
      ["workspace", "keys", "hand", "workspaces", "documents"].map((path) => get(path)),
    );
  const here = [
    "Your text under Write goes from this browser.",
    recall("unsent") && "So do corrections that have not been sent: open Documents to send them.",
    (await hasOldStack()) && "A stack of pages stays in this browser: see to it under Documents.",
  ].filter(Boolean);
  const ask = (question, ...fate) => confirmed(question, [...fate, ...here].join(" "), "Leave");
  if (workspaces.length > 1)
    return ask(
      `Leave all ${counted(workspaces.length, "workspace")}?`,
      "They stay on the server, but you could never come back to one that has no full key. Make keys, or download them, first.",
    );
  const question = "Leave this workspace?";
  if (!samples && !models.length && !lines && !documents.length) return ask(question);
  return ask(
    question,
    keys.some((key) => key.scope === "full")
      ? "It stays on the server, with its documents. You will need one of its full keys to come back."
      : "It has no full key, so you could never come back. Make one, or download the workspace, first.",
  );
}

imports.addEventListener(
  "change",
  reporting(() => offerExports()),
);
$("#key-for-pad").addEventListener(
  "click",
  oneAtATime(() => makeKey("recognize", "For a pad")),
);
$("#new-key").addEventListener(
  "submit",
  oneAtATime(() => makeKey($("#scope").value, $("#key-name").value.trim() || null)),
);
$("#enter").addEventListener(
  "submit",
  reporting(() => enter($("#key").value, new URL("samples", root))),
);
$("#leave").addEventListener(
  "click",
  reporting(async () => {
    if (!(await mayLeave())) return;
    await remove("session");
    forgetWriting();
    location.assign(root);
  }),
);
for (const copier of $$("[data-copies]"))
  copier.addEventListener("click", () => copy($(copier.dataset.copies).textContent));
addEventListener("hashchange", reporting(arrive));
reporting(arrive)();
