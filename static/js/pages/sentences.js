import { get, post, remove } from "../shared/api.js";
import { pagePad, shortcuts } from "../shared/controls.js";
import { $, counted } from "../shared/dom.js";
import { dismissFailure, oneAtATime, reporting, tell } from "../shared/feedback.js";
import { HandPanel } from "../shared/hand.js";
import { recall, remember } from "../shared/memory.js";
import { offerLanguages } from "../shared/language.js";
import { pageLink } from "../shared/workspace.js";

const SENTENCES = JSON.parse($("#sentence").dataset.sentences);

const pad = pagePad("rows");
offerLanguages();
const hand = new HandPanel();
/** For each sentence that is behind us: the ids of its lines, and its text. */
let written = [];
const placeKey = () => `sentences ${$("#language").value}`;

const offered = () => SENTENCES[$("#language").value] ?? [];
const taughtCount = () => written.filter(({ ids }) => ids.length).length;

function prompt(text = offered()[written.length] ?? "") {
  const total = offered().length;
  const isOffered = written.length < total;
  $("#sentence").value = text;
  $("#instruction").textContent = isOffered
    ? `Sentence ${written.length + 1} of ${total}. Write it as you usually write.`
    : `${total ? "That was all of ours. For more, type" : "Type"} a sentence here, then write it below.`;
  Object.assign($("#progress"), { max: total || 12, value: written.length });
  remember(placeKey(), Math.min(written.length, total) % (total || 1));
  $("#redo").disabled = !written.at(-1)?.text;
  $("#skip").disabled = !isOffered;
  pad.clear();
  pad.history.forget();
}

async function keep() {
  const text = $("#sentence").value;
  const { ids, doubtful, left_out } = await post("lines", { text, strokes: pad.strokes });
  written.push({ ids, text });
  dismissFailure();
  if (doubtful || left_out.length)
    tell("Not all of that ink seems to say the sentence. If you slipped, redo it.");
}

/** Where the last visit left off, unless its lines are gone. */
async function begin() {
  const place = recall(placeKey());
  const { lines } = place ? await get("hand").catch(() => ({})) : {};
  written = Array(lines ? place : 0).fill({ ids: [] });
  prompt();
}

function finish() {
  const done = `Done: ${counted(taughtCount(), "sentence")} taught. `;
  if (taughtCount())
    $("#instruction").replaceChildren(done, pageLink("write", "Try it"), ", or go on below.");
  reporting(() => hand.refresh({ isEager: true }))();
}

function moveOn() {
  prompt();
  if (written.length === offered().length) finish();
  else reporting(() => hand.refresh())();
}

// One guard for all four, since each changes which sentence is next.
const act = oneAtATime((action) => action());
const actions = {
  async next() {
    if (pad.isEmpty) return;
    await keep();
    moveOn();
  },
  skip() {
    written.push({ ids: [], text: $("#sentence").value });
    moveOn();
  },
  async redo() {
    for (const id of written.at(-1).ids.splice(0)) await remove(`lines/${id}`);
    prompt(written.pop().text);
    reporting(() => hand.refresh())();
  },
  async finish() {
    if (!pad.isEmpty) await keep();
    prompt();
    finish();
  },
};
for (const [name, action] of Object.entries(actions))
  $(`#${name}`).addEventListener("click", () => act(action));
shortcuts({ enter: () => act(actions.next) });
pad.addEventListener("change", () => ($("#next").disabled = pad.isEmpty));
$("#language").addEventListener("change", begin);
begin();
