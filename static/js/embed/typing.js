// Typing into somebody else's field, so that its page notices as it would a keyboard.

import { difference } from "../shared/edits.js";

// Editors that type for themselves may do so only when they next draw.
const EDITORS_MILLISECONDS = 150;
const characters = new Intl.Segmenter();

const isControl = (field) => field.matches("input, textarea");

/** The length of the last character as people count them, which an emoji makes long. */
export const lastLength = (text) =>
  [...characters.segment(text.slice(-64))].at(-1)?.segment.length ?? 0;

export function fill(field, text) {
  if (isControl(field) || field.isContentEditable === false) setValue(field, text);
  else field.textContent = text;
  announce(field, { inputType: "insertReplacementText", data: text });
}

/** Types at the caret, or at the end if there is none. Tracks a caret that loses the focus. */
export class Typist {
  #range = null;
  #findField;
  // A field for numbers cannot hold "4." or "-", so such an end waits here for its digit.
  #unfinished = "";

  constructor(findField) {
    this.#findField = findField;
  }

  /** An editable element forgets its caret when the selection moves elsewhere. */
  noteCaret = () => {
    const selection = getSelection();
    const range = selection.rangeCount ? selection.getRangeAt(0) : null;
    if (this.#findField()?.contains(range?.commonAncestorContainer ?? null))
      this.#range = range.cloneRange();
  };

  /**
   * Resolves to the `text` that the field took, and if that is not all, to `why`: "full" or
   * "refused". With `isWord`, a space parts it from any word before.
   */
  type(text, isWord = false) {
    return this.#edit("insertText", (before) => ({
      text:
        (isWord &&
        this.#findField().type !== "number" &&
        /\S$/.test(before) &&
        !/^[.,;:!?)]/.test(text)
          ? " "
          : "") + text,
    }));
  }

  async backspace() {
    if (this.#unfinished) this.#unfinished = "";
    else
      await this.#edit("deleteContentBackward", (before, isSelection) => ({
        text: "",
        back: isSelection ? 0 : lastLength(before),
      }));
  }

  async #edit(inputType, plan) {
    const field = this.#findField();
    if (!field || field.matches(":disabled") || field.readOnly) return { text: "", why: "refused" };
    const caret = isControl(field) ? inControl(field) : inElement(field, this.#range);
    const { text, back = 0 } = plan(caret.before, caret.selected > 0);
    const most = Number(field.getAttribute("maxlength") ?? Infinity);
    const fitting = cut(text, most - caret.length + caret.selected);
    const data =
      field.type === "number" && fitting ? this.#asNumber(caret.before, fitting) : fitting;
    const why = data === null ? "refused" : fitting === text ? undefined : "full";
    if (inputType === "insertText" ? !data : !back && !caret.selected) return { text: "", why };

    const before = contentOf(field);
    const details = { inputType, data: data || null, bubbles: true, composed: true };
    if (field.dispatchEvent(new InputEvent("beforeinput", { ...details, cancelable: true }))) {
      this.#range = caret.replace(data, back);
      announce(field, details);
    } else if (contentOf(field) === before) {
      // A form cancels the event to refuse it, and an editor to make the change in its own way.
      await new Promise((resume) => setTimeout(resume, EDITORS_MILLISECONDS));
    }
    const after = contentOf(field);
    const isAsGiven =
      after.length === before.length - caret.selected + data.length &&
      after.startsWith(caret.before + data);
    const taken = isAsGiven ? data : difference(before, after).inserted;
    return { text: taken, why: taken.trim().length < data.trim().length ? "refused" : why };
  }

  /** As much as leaves the field a number, or null if no digit could make it one. */
  #asNumber(before, text) {
    const wanted = this.#unfinished + text;
    if (!/^-?\d*\.?\d*([eE][-+]?\d*)?$/.test(before + wanted)) return null;
    [this.#unfinished] = wanted.match(/[^\d]*$/);
    return wanted.slice(0, wanted.length - this.#unfinished.length);
  }
}

const contentOf = (field) => (isControl(field) ? field.value : field.textContent);

function cut(text, room) {
  const fitting = [...characters.segment(text)].filter((c) => c.index + c.segment.length <= room);
  return fitting.map((character) => character.segment).join("");
}

// A field that has never had the focus reports a caret at 0, which nobody put there.
const visited = new WeakSet();

function inControl(field) {
  const { value } = field;
  const isPlaced = visited.has(field) || field.selectionEnd > 0 || field.matches(":focus");
  // Fields for numbers and e-mail addresses don't tell where their caret is.
  const hasCaret = field.selectionStart !== null;
  const [start, end] =
    hasCaret && isPlaced
      ? [field.selectionStart, field.selectionEnd]
      : [value.length, value.length];
  return {
    before: value.slice(0, start),
    selected: end - start,
    length: value.length,
    replace(text, back) {
      const head = value.slice(0, start - back) + text;
      setValue(field, head + value.slice(end));
      // A field for numbers empties itself when it is given anything else, such as "4.".
      if (field.type === "number" && !field.value) setValue(field, head.replace(/\D+$/, ""));
      if (hasCaret) field.setSelectionRange(head.length, head.length);
      visited.add(field);
      return null;
    },
  };
}

function inElement(field, kept) {
  const range = kept && field.contains(kept.commonAncestorContainer) ? kept : atEnd(field);
  const head = new Range();
  head.setStart(field, 0);
  head.setEnd(range.startContainer, range.startOffset);
  return {
    before: head.toString(),
    selected: range.toString().length,
    length: field.textContent.length,
    replace(text, back) {
      if (back) range.setStart(...positionAt(field, head.toString().length - back));
      range.deleteContents();
      if (text) range.insertNode(new Text(text));
      range.collapse(false);
      if (field.matches(":focus")) getSelection().collapse(range.endContainer, range.endOffset);
      return range;
    },
  };
}

function atEnd(field) {
  let last = field;
  while (last.lastChild?.hasChildNodes()) last = last.lastChild;
  const range = new Range();
  // An empty line holds a <br>, and text goes before it.
  range.setStart(last, last.childNodes.length - (last.lastChild?.nodeName === "BR"));
  return range;
}

function positionAt(field, offset) {
  const walker = document.createTreeWalker(field, NodeFilter.SHOW_TEXT);
  while (walker.nextNode() && offset >= walker.currentNode.length)
    offset -= walker.currentNode.length;
  return [walker.currentNode, offset];
}

/** React replaces an element's own setter, and ignores an event for a value that it saw set. */
function setValue(field, value) {
  const { set } = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(field), "value") ?? {};
  if (set) set.call(field, value);
  else field.value = value;
}

function announce(field, details) {
  field.dispatchEvent(new InputEvent("input", { bubbles: true, composed: true, ...details }));
  field.dispatchEvent(new Event("change", { bubbles: true }));
}
