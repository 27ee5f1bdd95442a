// The lesson's player. The server does the learning; this only shows its frames, beat by beat.

import { newestOnly, post } from "../shared/api.js";
import { chart } from "../shared/chart.js";
import { pagePad } from "../shared/controls.js";
import { $, $$, boldGlyph, glyph, html, percent } from "../shared/dom.js";
import { dismissFailure, reporting } from "../shared/feedback.js";
import { decoded, paintStage, picture, showPicture, tint } from "./stage.js";

// The first steps are taken apart into sample, winner and neighbourhood, the very first slowest.
const SLOW_MILLISECONDS = [3400, 1100];
const QUICK_MILLISECONDS = 290;
const ORDERED_BELOW = 0.25;

/** Each is {frame, topic, milliseconds}. */
function beatsOf(frames) {
  return frames.flatMap((_, frame) => {
    const slow = SLOW_MILLISECONDS[frame - 1];
    const topics = !frame ? ["noise"] : slow ? ["sample", "winner", "neighbourhood"] : ["radius"];
    if (frame === frames.length - 1) return [{ frame, topic: "end", milliseconds: 0 }];
    return topics.map((topic) => ({
      frame,
      topic,
      milliseconds: frame ? (slow ?? QUICK_MILLISECONDS) : 2000,
    }));
  });
}

export class Lesson {
  state = "idle";

  #pad = pagePad();
  #newest = newestOnly();
  #newestLanding = newestOnly();
  #seed = 0;
  #run = null;
  #beat = 0;
  #landing = null;
  #timer;

  constructor() {
    const pauseAt = (beat) => this.#run && this.#go(beat, false);
    $("#play").addEventListener("click", () => {
      // On a small screen, the words that go with the map are otherwise out of sight.
      if (this.state !== "running" && $("#lesson").getBoundingClientRect().top > 0)
        $("#lesson").scrollIntoView();
      if (this.state === "running") pauseAt(this.#beat);
      else if (this.#run && this.state !== "done") this.#go(this.#beat + (this.#beat > 0), true);
      else this.start();
    });
    $("#step").addEventListener("click", () => pauseAt(this.#beat + 1));
    $("#replay").addEventListener("click", () => this.start());
    $("#moment").addEventListener("input", ({ target }) => pauseAt(target.valueAsNumber));
    $("#experiment").addEventListener("input", () => this.#showSettings());
    $("#experiment").addEventListener("change", () => this.start({ briskly: true }));
    $("#experiment").addEventListener("submit", (event) => event.preventDefault());
    $("#reshuffle").addEventListener("click", () => {
      this.#seed++;
      this.start({ briskly: true });
    });
    this.#pad.addEventListener("change", () => this.#land());
    new ResizeObserver(() => this.#run && this.#show()).observe($("#stage"));
    this.#showSettings();
  }

  /** With `briskly`, the first steps are not taken apart again. */
  async start({ play = true, briskly = false } = {}) {
    clearTimeout(this.#timer);
    if (play) this.#enter("running");
    const settings = { ...this.#settings(), seed: this.#seed };
    const asked = reporting(() => this.#newest(post("lesson", settings)));
    const reply = await asked();
    if (reply === undefined) this.#enter("failed");
    if (!reply) return;
    dismissFailure();
    const beats = beatsOf(reply.frames).map((beat) =>
      briskly ? { ...beat, milliseconds: Math.min(beat.milliseconds, 170) } : beat,
    );
    const letters = [...new Set(reply.labels)];
    this.#run = { ...reply, samples: decoded(reply.samples), letters, beats, settings };
    this.#landing = null;
    $("#moment").max = beats.length - 1;
    $("#tints").replaceChildren(...letters.map((letter, index) => swatch(letter, index, letters)));
    this.#go(0, play && this.state === "running");
    this.#land();
  }

  #settings() {
    const value = (input) => (input.type === "range" ? input.valueAsNumber : input.value);
    return Object.fromEntries($$("#experiment input").map((input) => [input.name, value(input)]));
  }

  #showSettings() {
    const { side, radius, rate } = this.#settings();
    const texts = { side: `${side} × ${side}`, radius, rate };
    for (const [name, text] of Object.entries(texts)) $(`#${name}-value`).textContent = text;
  }

  #go(beat, isPlaying) {
    clearTimeout(this.#timer);
    const { beats } = this.#run;
    this.#beat = Math.min(beat, beats.length - 1);
    const isOver = this.#beat === beats.length - 1;
    this.#enter(isOver ? "done" : isPlaying ? "running" : "paused");
    this.#show();
    if (this.state === "running")
      this.#timer = setTimeout(
        () => this.#go(this.#beat + 1, true),
        beats[this.#beat].milliseconds / $("#pace").value,
      );
  }

  #enter(state) {
    if (state === this.state) return;
    this.state = state;
    $("#play").textContent = state === "running" ? "Pause" : "Play";
    $("#step").disabled = state === "done";
  }

  #show() {
    const { frames, beats, samples, labels, pixels } = this.#run;
    const { frame: number, topic } = beats[this.#beat];
    const frame = frames[number];
    const hasLearned = topic !== "sample" && topic !== "winner";
    const isAtWork = topic !== "noise" && topic !== "end";
    const shown = hasLearned ? number : number - 1;
    paintStage($("#stage"), this.#run, {
      frame: frames[shown],
      winner: isAtWork && topic !== "sample" ? frame.winner : undefined,
      radius: isAtWork && hasLearned ? frame.radius : 0,
      landing: this.#landing?.winners[shown],
    });
    showPicture($("#sample"), isAtWork ? picture(samples, frame.sample, pixels) : null);
    $("#sample-label").textContent = isAtWork ? labels[frame.sample] : "";
    $("#moment").value = this.#beat;
    $("#now-step").textContent = frame.step;
    $("#now-radius").textContent = frame.radius.toFixed(2);
    $("#now-rate").textContent = frame.rate.toPrecision(2);
    for (const item of $$("#topics li"))
      item.setAttribute("aria-current", item.dataset.topic === topic);
    $("#verdict").textContent = topic === "end" ? verdict(frame) : "It shows at the end.";
    const errors = frames.map((one) => [one.step, one.quantisation_error]);
    $("#lesson-curve").replaceChildren(
      chart(errors, "samples shown", "distance to winner", shown + 1),
    );
    this.#showLanding(frames[shown], this.#landing?.winners[shown]);
  }

  #showLanding({ labels }, winner) {
    const place = labels[winner]
      ? ["among the ", boldGlyph(labels[winner]), " neurons."]
      : ["on a neuron that resembles no letter yet."];
    $("#landing").replaceChildren(
      ...(this.#landing
        ? ["It lands in the blue frame, ", ...place]
        : ["Its nearest neuron gets a blue frame."]),
    );
  }

  #land = reporting(async () => {
    const { strokes } = this.#pad;
    if (!this.#run) return;
    const asked = strokes.length
      ? post("lesson/recognize", { ...this.#run.settings, strokes })
      : false;
    const landing = await this.#newestLanding(asked);
    if (landing === null) return;
    this.#landing = landing || null;
    this.#show();
  });
}

function swatch(letter, index, letters) {
  const item = html("span", { class: "swatch" }, glyph(letter));
  item.style.background = `rgb(${tint(index, letters.length)})`;
  return item;
}

function verdict({ labels, topographic_error: disorder }) {
  const unnamed = labels.filter((label) => !label).length / labels.length;
  if (unnamed > 0.3)
    return `${percent(unnamed)} of the neurons resemble no letter. They were seldom near a winner, or moved too little: try a larger radius or rate.`;
  if (disorder > ORDERED_BELOW)
    return `The neurons have learned letters, but not in order: for ${percent(disorder)} of the samples, the two nearest neurons don't touch. Try a larger radius.`;
  return "Each letter has a region, and where two meet, the neurons are a blend of both. Nobody told the map which letter was which.";
}
