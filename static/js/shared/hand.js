// The panel that says what has been learned of the user's hand, and starts learning when it is due.

import { ApiError, get, patch, post, remove } from "./api.js";
import { $, button, counted, html } from "./dom.js";
import { confirmed, reporting } from "./feedback.js";
import { chosenLanguage } from "./language.js";
import { follow, isUnderWay, pageLink } from "./workspace.js";

// Learning starts afresh each time, so with many lines it waits for more.
const FEWEST_NEW_LINES = 3;
const SHARE_OF_NEW_LINES = 0.1;

const waitsFor = ({ lines, new: fresh }) =>
  Math.max(FEWEST_NEW_LINES, Math.ceil(SHARE_OF_NEW_LINES * lines)) - fresh;

const mayLearn = ({ hand, lines, doubtful }) =>
  lines > doubtful && (!hand || (hand.in_use && !hand.imported));

const isDue = (state) => mayLearn(state) && (state.hand?.outdated || waitsFor(state) <= 0);

function oneIn(wrong, words, noun = "") {
  if (!wrong) return "none";
  if (wrong / words > 0.55) return `${Math.round((10 * wrong) / words)}${noun && " words"} in 10`;
  return `1${noun} in ${Math.round(words / wrong)}`;
}

function gainInWords({ words, wrong_before, wrong_after }) {
  const trial = `Tried on ${words} words that it had not yet learned from,`;
  if (!wrong_before && !wrong_after) return `${trial} it read them all, as it did before.`;
  const [before, after] = [oneIn(wrong_before, words, " word"), oneIn(wrong_after, words)];
  if (wrong_after < wrong_before) return `${trial} it got ${before} wrong, and now only ${after}.`;
  return `${trial} it is no better yet: it got ${before} wrong, and now ${after}. More lines help, if they are all by one writer.`;
}

function summaryOf(state) {
  const { hand, lines, doubtful } = state;
  if (hand && !hand.in_use) return "It reads without your hand, which is kept.";
  if (hand?.imported) return "It reads with a hand that was imported without its lines.";
  if (!lines) return "It has not learned your hand yet.";
  const more = `It learns after ${counted(Math.max(waitsFor(state), 1), "more line")}.`;
  const aside = doubtful ? ` ${counted(doubtful, "doubtful line")} set aside.` : "";
  if (!hand) return `${counted(lines, "line")} taught.${aside} ${more}`;
  const known = `It knows your hand from ${counted(lines - doubtful, "line")}.${aside}`;
  return hand.gain ? `${known} ${gainInWords(hand.gain)}` : known;
}

export const mayReplaceHand = () =>
  confirmed(
    "Replace the imported hand?",
    "It came without its lines, so it cannot be made again. To keep it, download the workspace first.",
    "Replace",
  );

export class HandPanel {
  #panel = $("#hand");
  #changed;
  #following = null;
  #remark = "";

  /** `changed` is called when a run has ended, or with true when the user has switched readers. */
  constructor(changed = () => {}) {
    this.#changed = changed;
    // Nobody asked for this, so a failure is not worth a word.
    this.#arrive().catch((error) => {
      if (!(error instanceof ApiError)) throw error;
    });
  }

  /** After the lines have changed. With `isEager`, it learns however few are new. */
  async refresh({ isEager = false } = {}) {
    if (this.#following) return this.#following.then(() => isEager && this.refresh({ isEager }));
    const state = await get("hand");
    const mayStart = state.new > 0 && mayLearn(state);
    if (isDue(state) || (isEager && mayStart)) return this.#learn();
    return this.#show(state);
  }

  async #arrive() {
    const run = await get("adaptation");
    if (isUnderWay(run)) return this.#watch(Promise.resolve());
    // What was halted or has failed is not started again merely by a visit.
    return ["halted", "failed"].includes(run.state)
      ? this.#show(await get("hand"))
      : this.refresh();
  }

  #learn(options = {}) {
    if (this.#following) return this.#following;
    // Another tab may have begun already.
    const starting = post("adaptation", { language: chosenLanguage(), ...options }).catch(
      async (error) => {
        if (!isUnderWay(await get("adaptation"))) throw error;
      },
    );
    return this.#watch(starting);
  }

  #watch(starting) {
    const bar = html("progress", { "aria-label": "Learning your hand" });
    this.#fill(
      "learning",
      "Learning your hand. You can carry on meanwhile.",
      bar,
      this.#action("Halt", () => remove("adaptation")),
    );
    this.#following = starting
      .then(() => follow("adaptation", ({ progress }) => progress && (bar.value = progress)))
      .catch((error) => {
        if (!(error instanceof ApiError)) throw error;
        return { message: error.message };
      })
      .then(async ({ state, message }) => {
        this.#following = null;
        this.#remark = message.replace(/^Learned from [^.]*\.( Set aside[^.]*\.)?/, "");
        this.#changed(false);
        return state === "done" ? this.refresh() : this.#show(await get("hand"));
      });
    return this.#following;
  }

  #show(state) {
    if (this.#following) return;
    const { hand, lines } = state;
    const use = (in_use) => async () => {
      this.#show(await patch("hand", { in_use }));
      this.#changed(true);
      await this.refresh();
    };
    const isBehind = lines > 0 && (state.new > 0 || !hand || hand.outdated || hand.imported);
    this.#fill(
      hand ? (hand.in_use ? "learned" : "off") : "none",
      `${summaryOf(state)} ${this.#remark}`,
      isBehind && this.#action("Learn now", () => this.#learnNow(hand)),
      hand?.in_use && this.#action("Read without my hand", use(false)),
      hand && !hand.in_use && this.#action("Use my hand", use(true)),
      lines > 0 && !$("#lines") && pageLink("samples#lines", "See the lines"),
      !lines && !$("#sentence") && pageLink("sentences", "Teach it with a few sentences"),
    );
  }

  async #learnNow(hand) {
    if (hand?.imported && !(await mayReplaceHand())) return;
    await this.#learn({ replace: Boolean(hand?.imported) });
  }

  #action(text, action) {
    return button(text, reporting(action));
  }

  #fill(state, text, ...controls) {
    this.#panel.dataset.state = state;
    this.#panel.replaceChildren(html("p", { class: "wide" }, text), ...controls.filter(Boolean));
  }
}
