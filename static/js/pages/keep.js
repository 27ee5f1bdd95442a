import { get, post, remove, root, send } from "../api.js";
import { $, button, counted, html } from "../dom.js";
import { confirmed, oneAtATime, reporting, tell } from "../feedback.js";
import { pageLink } from "../workspace.js";

// Fetching the file, rather than following the link, lets the page say what the format lost.
const download = reporting(async (link) => {
  const response = await send("GET", "export", { query: new URL(link.href).searchParams });
  const [, name] = response.headers.get("Content-Disposition").split("filename=");
  const href = URL.createObjectURL(await response.blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  tell([`Downloaded ${name}.`, ...JSON.parse(response.headers.get("Glyphmap-Losses"))].join(" "));
});

function report(...parts) {
  $("#report").hidden = false;
  $("#report").replaceChildren(...parts);
}

async function load({ target: input }) {
  if (!input.files.length) return;
  const form = new FormData();
  for (const file of input.files) form.append("file", file, file.webkitRelativePath || file.name);
  form.append("only", $("#font-sets").value);
  for (const label of $("#font-labels").value.normalize().replace(/\s/g, ""))
    form.append("labels", label);
  input.value = "";
  report("Loading…");
  try {
    const { imported, models, notes } = await post("import", form);
    const added = `Added ${counted(imported, "sample")}${models ? ` and ${counted(models, "model")}` : ""}.`;
    report(
      [added, ...notes, ""].join(" "),
      imported && !models ? pageLink("train", "Train on them") : "",
    );
  } catch (error) {
    report(`Nothing was added. ${error.message}`);
  }
}

async function showKeys() {
  const { keys } = await get("keys");
  const row = ({ id, name, scope, created_at }) =>
    html(
      "li",
      {},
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
  await showKeys();
});

async function makeKey() {
  const scope = $("#scope").value;
  const { key } = await post("keys", { scope, name: $("#key-name").value.trim() || null });
  const script = new URL($("#snippet").dataset.script, location.href);
  $("#secret").textContent = key;
  $("#snippet").textContent =
    `<script src="${script}"></script>\n<glyphmap-pad key="${key}"></glyphmap-pad>`;
  $("#embedding").hidden = scope === "full";
  $("#made").hidden = false;
  $("#new-key").reset();
  await showKeys();
}

/** Asks before the cookie is given up, saying whether there is a way back. */
async function mayLeave(action) {
  const [{ samples, models }, { keys }] = await Promise.all([get("workspace"), get("keys")]);
  if (!samples && !models.length) return true;
  const consequence = keys.some((key) => key.scope === "full")
    ? "It stays on the server. You will need one of its full keys to come back."
    : "It has no full key, so you could never come back. Make one, or download the workspace, first.";
  return confirmed("Leave this workspace?", consequence, action);
}

for (const link of document.querySelectorAll("#exports a")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    download(link);
  });
}
$("#files").addEventListener("change", load);
$("#folder").addEventListener("change", load);
$("#new-key").addEventListener("submit", oneAtATime(makeKey));
$("#enter").addEventListener(
  "submit",
  reporting(async () => {
    if (!(await mayLeave("Open the other"))) return;
    await post("session", { key: $("#key").value });
    location.assign(new URL("samples", root));
  }),
);
$("#leave").addEventListener(
  "click",
  reporting(async () => {
    if (!(await mayLeave("Leave"))) return;
    await remove("session");
    location.assign(root);
  }),
);
reporting(showKeys)();
