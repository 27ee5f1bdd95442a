// The whole stack, as corrected: as text, or as a PDF that the server makes a file at a time.

import { ApiError, send, withInk } from "../shared/api.js";
import { textOf } from "./lines.js";

const MOST_PAGES_AT_ONCE = 10;

/** After the first file, less its ending. */
export const nameFor = (pages, ending) =>
  `${pages[0].name.replace(/\.[^.]*$/, "") || "document"}${ending}`;

export const wholeText = (pages, between) => pages.map(textOf).join(between);

export const isOfPdf = (page) => /\.pdf$/i.test(page.name);

function proofOf({ number, turns, lines }) {
  const placed = ({ text, box }) => ({ text, box });
  const asLine = ({ text, words, turns }) => ({ text, turns, words: words.map(placed) });
  return { page: number, turns, lines: lines.map(asLine) };
}

/** Neighbouring pages of one file go together. A PDF's share their fonts, so they all do. */
function runsOf(pages) {
  const runs = [];
  for (const page of pages) {
    const last = runs.at(-1);
    const hasRoom = last?.length < MOST_PAGES_AT_ONCE || isOfPdf(page);
    if (last?.[0].file === page.file && hasRoom) last.push(page);
    else runs.push([page]);
  }
  return runs;
}

/** Resolves to the PDF, and to what it could not keep. `progress` hears how many pages are in it. */
export async function searchablePdf(stack, pages, keepsInvisibleText, progress) {
  const [parts, losses] = [[], []];
  let [after, count] = [undefined, 0];
  for (const run of runsOf(pages)) {
    const body = withInk(await stack.file(run[0].file), { after });
    body.append("keep_invisible_text", keepsInvisibleText);
    for (const page of run) body.append("proofs", JSON.stringify(proofOf(page)));
    const reply = await send("POST", "pdf", { body, isPatient: true }).catch((error) => {
      if (error instanceof ApiError)
        error.message = `${run[0].name} cannot be saved: ${error.message}`;
      throw error;
    });
    after = reply.headers.get("Glyphmap-After");
    losses.push(
      ...JSON.parse(reply.headers.get("Glyphmap-Losses")).map((loss) => `${run[0].name}: ${loss}`),
    );
    parts.push(await reply.blob());
    progress((count += run.length));
  }
  return [new Blob(parts, { type: "application/pdf" }), losses];
}
