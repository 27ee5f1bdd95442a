// Reading a file without keeping it, for a visitor who may have no workspace.

import { ApiError, NoAnswerError, jsonLines, withInk } from "../shared/api.js";
import { chosenLanguage } from "../shared/language.js";

/** Resolves to the reply of /read. `progress` hears how many pages have been read, and of how many. */
export async function readUnkept(file, progress = () => {}) {
  const body = withInk(file, { language: chosenLanguage(), format: "progress" });
  for await (const row of jsonLines("read", { body, isPatient: true })) {
    if (row.error) throw new ApiError(row.error.message);
    if (row.lines) return row;
    progress(row.read, row.pages);
  }
  throw new NoAnswerError("The server stopped answering. Try again.");
}
