// Noticing that a page is in another language than the one that it was read in.

import { $, button, html } from "../../shared/dom.js";

// Common words without accents, since those are lost when the wrong language is chosen.
const COMMON_WORDS = {
  en: "the and of to that with was for this have from are not you it",
  fr: "le les et du une est qui dans pour pas sur au je vous nous avec des",
  de: "der die und das ist nicht ich mit ein eine auf dem sich auch wir zu",
  es: "el los las y por con una para es del pero muy como su",
  it: "il di che non per della sono gli anche nel con una ho",
  nl: "het een van ik niet dat op voor zijn met ook maar je wij",
  pt: "os um uma com para da em ao mas muito como foi dos",
  sv: "och att det som inte jag med har till av den ett",
  pl: "nie jest jak ale tak czy przez oraz dla jego tego",
};
// A name or a quotation must not be enough.
const FEWEST_WORDS = 4;
const CLEAR_LEAD = 2;

/** Each word counts once, since junk repeats itself. */
function likelyLanguage({ lines = [] }, chosen) {
  const words = new Set(lines.flatMap(({ text }) => text.toLowerCase().match(/\p{L}+/gu) ?? []));
  const score = (code) => COMMON_WORDS[code].split(" ").filter((word) => words.has(word)).length;
  if (!COMMON_WORDS[chosen]) return undefined;
  const [best] = Object.keys(COMMON_WORDS).sort((one, other) => score(other) - score(one));
  return score(best) >= Math.max(FEWEST_WORDS, CLEAR_LEAD * score(chosen)) ? best : undefined;
}

export function hintAtLanguage(page) {
  const [choice, hint] = [$("#language"), $("#language-hint")];
  const code = likelyLanguage(page, choice.value) ?? "";
  if (hint.dataset.code === code) return;
  hint.dataset.code = code;
  hint.hidden = !code;
  if (!code) return;
  const name = new Intl.DisplayNames("en", { type: "language" }).of(code);
  const take = () => {
    choice.value = code;
    choice.dispatchEvent(new Event("change"));
  };
  hint.replaceChildren(
    html("p", { class: "wide" }, `This page seems to be in ${name}.`),
    button(`Read it in ${name}`, take),
  );
}
