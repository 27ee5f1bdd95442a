// The language that the user writes in: their last choice, or else their browser's.

import { $ } from "./dom.js";
import { recall, rememberChoice } from "./memory.js";

const CODES = { no: "nb", nn: "nb" };

export const chosenLanguage = () => $("#language")?.value ?? recall("language") ?? "en";

export function offerLanguages() {
  const offered = [...$("#language").options].map((option) => option.value);
  const spoken = navigator.languages.map((tag) => tag.split("-")[0]).map((c) => CODES[c] ?? c);
  $("#language").value = spoken.find((code) => offered.includes(code)) ?? "en";
  rememberChoice($("#language"));
}
