import { get, post, remove, root } from "../shared/api.js";
import { copy } from "../shared/clipboard.js";
import { labelsIn, takeLabelsFromAddress } from "../shared/controls.js";
import { $, button, counted, glyph, html, percent, svg } from "../shared/dom.js";
import { confirmed, oneAtATime, reporting } from "../shared/feedback.js";
import { named, remarksOn } from "../shared/gains.js";
import { recall, remember } from "../shared/memory.js";
import { thumbnail } from "../shared/sketches.js";
import { follow, pageLink } from "../shared/workspace.js";

const POLL_MILLISECONDS = 2000;
const MOST_SHOWN = 200;
const MOST_OPEN = 6; // each open row asks for its drawings as they arrive
const QUIET_ZONE = 4;

/** Each author's row. It is kept, so that an open one stays open as drawings arrive. */
const rows = new Map();
let scores = {};
let link = null;

function qrCode({ rows }) {
  const squares = rows.flatMap((row, y) =>
    [...row].map((cell, x) => (cell === "1" ? `M${x} ${y}h1v1h-1z` : "")),
  );
  const viewBox = [-QUIET_ZONE, -QUIET_ZONE, ...Array(2).fill(rows.length + 2 * QUIET_ZONE)];
  const attributes = {
    viewBox: viewBox.join(" "),
    role: "img",
    "aria-label": "The link's QR code",
  };
  return svg("svg", attributes, svg("path", { d: squares.join("") }));
}

async function showLink() {
  link = (await get("keys")).keys.findLast(({ scope }) => scope === "contribute");
  $("#invite").hidden = Boolean(link);
  $("#open-link").hidden = !link;
  if (!link) return;
  $("#labels").value = link.labels.join(" "); // for the next link
  // The server keeps only the key's hash.
  const key = recall("links")?.[link.id];
  const address = new URL(`contribute#${key}`, root).href;
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(root.hostname);
  $("#asked").textContent = `Scan this, and draw ${named(link.labels)}.`;
  $("#room").textContent = `It takes up to ${counted(link.limit, "drawing")}.`;
  $("#link").textContent = key ? address : "";
  for (const id of ["#poster", "#link-row", "#project"]) $(id).hidden = !key;
  $("#only-local").hidden = !key || !isLocal;
  $("#not-ours").hidden = Boolean(key);
  if (key) $("#qr").replaceChildren(qrCode(await post("qr", { link: address })));
}

async function makeLink() {
  const labels = labelsIn($("#labels"));
  if (!labels) return;
  const limit = $("#limit").valueAsNumber;
  const { id, key } = await post("keys", { scope: "contribute", labels, limit });
  remember("links", { ...recall("links"), [id]: key });
  await showLink();
}

async function closeLink() {
  const consequence = "Nobody can add drawings with it any more. Those that have come stay.";
  if (!(await confirmed("Close the link?", consequence, "Close the link"))) return;
  await remove(`keys/${link.id}`);
  await showLink();
}

const removeAll = reporting(async (author) => {
  const question = `Remove every drawing by ${author}?`;
  if (!(await confirmed(question, "This cannot be undone.", "Remove"))) return;
  await remove("samples", { author });
  await showAuthors();
});

const showDrawings = reporting(async (row, author) => {
  const { samples } = await get("samples", { author, limit: MOST_SHOWN });
  const tile = (one) => {
    const drop = reporting(() => remove(`samples/${one.id}`).then(showAuthors));
    const attributes = { title: `Remove this drawing of ${one.label}` };
    return button([thumbnail(one), glyph(one.label)], drop, attributes);
  };
  $(".thumbnails", row).replaceChildren(...samples.map(tile));
});

function newRow(author) {
  const row = html(
    "li",
    { class: "author row" },
    html(
      "details",
      {
        class: "wide",
        open: rows.size < MOST_OPEN,
        ontoggle: ({ target }) => target.open && showDrawings(row, author),
      },
      html("summary", {}, html("bdi", {}, author), " ", html("span", { class: "muted" })),
      html("div", { class: "thumbnails toolbar" }),
    ),
    button("Remove", () => removeAll(author), {
      class: "quiet",
      "aria-label": `Remove every drawing by ${author}`,
    }),
  );
  rows.set(author, row);
  return row;
}

async function showAuthors() {
  const { authors, samples } = await get("workspace");
  const shown = authors.map(({ author, count }) => {
    const row = rows.get(author) ?? newRow(author);
    const score = Object.hasOwn(scores, author) && scores[author];
    const tested = score ? `, ${percent(score.accuracy)} read rightly` : "";
    $("summary span", row).textContent = counted(count, "drawing") + tested;
    if (row.dataset.count !== `${count}` && $("details", row).open) showDrawings(row, author);
    row.dataset.count = count;
    return row;
  });
  const list = $("#authors");
  const isSame = shown.length === list.children.length && shown.every((row) => row.isConnected);
  if (!isSame) list.replaceChildren(...shown);
  $("#arrivals").textContent =
    `${counted(samples, "drawing")} so far, from ${counted(authors.length, "name")}. Esc goes back.`;
  $("#nobody").hidden = authors.length > 0;
  $("#train").disabled = !samples;
  $("#test").disabled = !authors.length || authors[0].count === samples;
}

async function run(kind, options, doing) {
  $("#outcome").textContent = doing;
  try {
    await post(kind, options);
    return await follow(kind);
  } finally {
    $("#outcome").textContent = "";
  }
}

async function train() {
  const { state, message } = await run("training", {}, "Training…");
  if (state !== "done") return $("#outcome").append(message);
  const { labels, samples, model } = await get("workspace");
  const taught = labels.map(({ label }) => label);
  const gains = [
    `It has learned ${named(taught)} from ${counted(samples, "drawing")}.`,
    ...remarksOn(taught, model),
  ];
  return $("#outcome").append(
    `${gains.join(" ")} `,
    pageLink("", "Try it"),
    ", or ",
    pageLink("train", "see its map"),
    ".",
  );
}

async function test() {
  const { result, message } = await run("validation", { by_author: true }, "Testing each person…");
  scores = result?.authors ?? {};
  $("#outcome").textContent = result
    ? `Trained on the others alone, it reads ${percent(result.accuracy)} of the drawings rightly.${result.accuracy < 1 ? " Open a name with a low score to see why." : ""}`
    : message;
  await showAuthors();
}

async function watch() {
  // Nobody asked for this, so a failure is not worth a word.
  if (link && !document.hidden) await showAuthors().catch(() => {});
  setTimeout(watch, POLL_MILLISECONDS);
}

takeLabelsFromAddress($("#labels"));
$("#invite").addEventListener("submit", oneAtATime(makeLink));
$("#close-link").addEventListener("click", reporting(closeLink));
$("#copy-link").addEventListener("click", () => copy($("#link").textContent));
$("#project").addEventListener("click", () => $("#poster").requestFullscreen?.());
$("#train").addEventListener("click", oneAtATime(train));
$("#test").addEventListener("click", oneAtATime(test));
reporting(() => Promise.all([showLink(), showAuthors()]))().then(watch);
