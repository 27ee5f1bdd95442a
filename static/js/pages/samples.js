import { ApiError, get, newestOnly, patch, post, put, remove } from "../shared/api.js";
import { $, button, counted, glyph, html } from "../shared/dom.js";
import { asked, confirmed, oneAtATime, reporting, tell } from "../shared/feedback.js";
import { forgetWriting } from "../shared/memory.js";
import { deleteWorkspace, held } from "../shared/menu.js";
import { thumbnail } from "../shared/sketches.js";
import { taughtLines } from "../shared/taught-lines.js";
import { loadWorkspace, onModelChange } from "../shared/workspace.js";

const FIRST_PAGE = 7;
const LATER_PAGES = 100;

const newestSuspects = newestOnly();
const toggles = [...document.querySelectorAll("#starter input")];
/** Each label's card. Only the labels that a change touched are built again. */
const cards = new Map();
let editing = null;

// A card fetches its samples when it comes near the screen, so a large set opens quickly.
const nearScreen = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      nearScreen.unobserve(target);
      addPage(target, { after: 0, limit: FIRST_PAGE });
    }
  },
  { rootMargin: "300px" },
);

function tile(sample, caption = []) {
  const name = `Sample ${sample.id} of ${sample.label}${sample.author ? `, by ${sample.author}` : ""}`;
  return button([thumbnail(sample), caption].flat(), () => edit(sample), { title: name });
}

const addPage = reporting(async (card, query) => {
  const { samples, next } = await get("samples", { label: card.dataset.label, ...query });
  const more = button("More", () => {
    more.remove();
    addPage(card, { after: next, limit: LATER_PAGES });
  });
  $(".thumbnails", card).append(...samples.map((sample) => tile(sample)), next ? more : "");
});

function newCard({ label, count }) {
  const card = html(
    "div",
    { class: "card group stack close", "data-label": label },
    html(
      "div",
      { class: "toolbar small" },
      html("h2", { class: "title" }, glyph(label)),
      html("span", { class: "muted wide" }, counted(count, "sample")),
      button("Rename", () => renameLabel(label), {
        class: "quiet",
        "aria-label": `Rename ${label}`,
      }),
      button("Delete", () => deleteLabel(label, count), {
        class: "quiet",
        "aria-label": `Delete all samples of ${label}`,
      }),
    ),
    html("div", { class: "thumbnails toolbar" }),
  );
  nearScreen.observe(card);
  cards.set(label, card);
  return card;
}

async function refresh(...touched) {
  const { samples, labels, switched_off, revision, model } = await loadWorkspace();
  for (const label of touched) cards.delete(label.normalize());
  $("#groups").replaceChildren(...labels.map((one) => cards.get(one.label) ?? newCard(one)));
  $("#summary").textContent = samples
    ? `${counted(samples, "sample")} of ${counted(labels.length, "label")}. Click one to relabel or delete it.${model.directed.length ? " An arrowhead shows where direction counts." : ""}`
    : "";
  for (const card of cards.values())
    card.classList.toggle("directed", model.directed.includes(card.dataset.label));
  $("#none").hidden = samples > 0;
  $("#delete-all").hidden = !revision;
  for (const toggle of toggles) toggle.checked = !switched_off.includes(toggle.value);
  showSuspects();
}

const showSuspects = reporting(async () => {
  const reply = await newestSuspects(get("suspects"));
  if (!reply) return;
  const caption = ({ label, looks_like }) =>
    html("span", {}, glyph(label), " or ", glyph(looks_like), "?");
  $("#suspects").hidden = reply.samples.length === 0;
  $("#suspects .thumbnails").replaceChildren(
    ...reply.samples.slice(0, 40).map((one) => tile(one, caption(one))),
  );
});

function edit(sample) {
  editing = sample;
  $("#enlarged").replaceChildren(thumbnail(sample));
  $("#new-label").value = sample.looks_like ?? sample.label;
  $("#editor-problem").hidden = true;
  $("#editor").showModal();
  $("#new-label").select();
}

async function relabel(id, from, label) {
  await patch(`samples/${id}`, { label });
  await refresh(from, label);
}

/** A toast would be behind the dialog, so a failure is shown inside it. */
const inEditor = (action) =>
  oneAtATime(async () => {
    try {
      await action(editing);
      $("#editor").close();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      Object.assign($("#editor-problem"), { textContent: error.message, hidden: false });
    }
  });

const renameLabel = reporting(async (old) => {
  const fields = await asked(`Rename “${old}”`, "Rename", [
    html(
      "label",
      { class: "stack close" },
      "Its new name",
      html("input", {
        name: "label",
        value: old,
        pattern: ".*\\S.*",
        required: true,
        autocapitalize: "off",
      }),
    ),
    html("p", { class: "muted" }, "Give it another label's name to merge the two."),
  ]);
  const label = fields?.label.trim().normalize();
  if (!label || label === old) return;
  const isMerger = cards.get(label)?.isConnected;
  const consequence = "Their samples cannot be told apart again.";
  if (isMerger && !(await confirmed(`Merge “${old}” into “${label}”?`, consequence, "Merge")))
    return;
  await patch("samples", { label }, { label: old });
  await refresh(old, label);
});

const deleteLabel = reporting(async (label, count) => {
  const question = `Delete ${counted(count, "sample")} of “${label}”?`;
  if (!(await confirmed(question, "This cannot be undone.", "Delete"))) return;
  await remove("samples", { label });
  await refresh(label);
});

$("#editor form").addEventListener(
  "submit",
  inEditor(async ({ id, label }) => {
    const wanted = $("#new-label").value.trim();
    await relabel(id, label, wanted);
    tell(`Relabelled as “${wanted}”.`, { undo: () => relabel(id, wanted, label) });
  }),
);
$("#delete").addEventListener(
  "click",
  inEditor(async (sample) => {
    await remove(`samples/${sample.id}`);
    await refresh(sample.label);
    const undo = () => post("samples", sample).then(() => refresh(sample.label));
    tell(`Deleted a sample of “${sample.label}”.`, { undo });
  }),
);
$("#cancel").addEventListener("click", () => $("#editor").close());

// Each request carries the whole list, so they must arrive in order.
let switching = Promise.resolve();
$("#starter").addEventListener("change", () => {
  const switched_off = toggles.filter((toggle) => !toggle.checked).map((toggle) => toggle.value);
  switching = switching.then(reporting(() => put("starter", { switched_off })));
});
$("#delete-all").addEventListener(
  "click",
  reporting(async () => {
    if ((await deleteWorkspace()) && held.length === 1) forgetWriting();
  }),
);
taughtLines();
onModelChange(refresh);
reporting(refresh)();
