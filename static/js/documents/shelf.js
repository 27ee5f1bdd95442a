// The menu of the workspace's documents: open one, begin another, rename and delete.

import { get, patch, remove } from "../shared/api.js";
import { $, button, counted, html } from "../shared/dom.js";
import { asked, confirmed, reporting, tell } from "../shared/feedback.js";
import { closeWhenLeft, nameField } from "../shared/menu.js";

const LONGEST_NAME = 200;
const POLL_MILLISECONDS = 5000;

const megabytes = (bytes) => `${Math.ceil(bytes / 1e6).toLocaleString("en")} MB`;

export class Shelf {
  #open;
  #documents = [];
  #wantsNew = false;
  #leave;

  /** `leave` is called when the user turns to another document. */
  constructor(open, leave) {
    this.#open = open;
    closeWhenLeft($("#shelf"));
    const actions = {
      "#new-document": () => this.#choose(null),
      "#rename-document": () => this.#rename(),
      "#delete-document": () => this.#delete(),
    };
    for (const [id, act] of Object.entries(actions))
      $(id).addEventListener("click", reporting(act));
    this.#leave = leave;
    $("#shelf").addEventListener(
      "toggle",
      reporting(() => $("#shelf").open && this.refresh()),
    );
    open.addEventListener("change", () => this.#showName());
    open.addEventListener(
      "gone",
      reporting(async ({ detail }) => {
        tell(detail.status === 404 ? "The document has been deleted." : detail.message);
        await open.open(null);
        await this.openLast();
      }),
    );
    // A page that waits empty shows the first document that another device adds.
    setInterval(() => {
      if (open.id === null && !this.#wantsNew && !document.hidden) this.openLast().catch(() => {});
    }, POLL_MILLISECONDS);
  }

  /** The one that was last in hand, on any device. */
  async openLast() {
    await this.refresh();
    const [last] = this.#documents;
    if (last && this.#open.id === null) await this.#open.open(last.id);
  }

  async refresh() {
    const { documents, bytes, most_bytes } = await get("documents");
    this.#documents = documents;
    const item = ({ id, name, page_count, state }) => {
      const size = `${counted(page_count, "page")}${state === "reading" ? ", reading" : ""}`;
      const content = [html("bdi", { class: "wide" }, name), html("small", {}, size)];
      const attributes = { class: "item", "aria-current": id === this.#open.id && "true" };
      return html(
        "li",
        {},
        button(content, () => this.#choose(id), attributes),
      );
    };
    const byName = (one, other) => one.name.localeCompare(other.name, "en", { numeric: true });
    $("#shelf ul").replaceChildren(...documents.toSorted(byName).map(item));
    $("#room").textContent = `They take ${megabytes(bytes)} of ${megabytes(most_bytes)}.`;
    this.#showName();
  }

  #showName() {
    const { id, name } = this.#open;
    const title = id === null ? "New document" : name;
    if ($("#document-name").textContent !== title) $("#document-name").textContent = title;
    $("#shelf").hidden = id === null && !this.#documents.length;
    for (const action of ["#new-document", "#rename-document", "#delete-document"])
      $(action).disabled = id === null;
  }

  #choose(id) {
    this.#wantsNew = id === null;
    this.#leave();
    return this.#open.open(id);
  }

  async #rename() {
    const { name, path } = this.#open;
    const fields = await asked("Rename this document", "Rename", [nameField(name, LONGEST_NAME)]);
    if (!fields) return;
    await patch(path, fields);
    await this.#open.refresh();
  }

  async #delete() {
    const { name, path } = this.#open;
    const consequence =
      "Its pages and your corrections go from the server, for every device. Taught lines stay.";
    if (!(await confirmed(`Delete “${name}”?`, consequence, "Delete"))) return;
    await this.#choose(null);
    this.#wantsNew = false;
    await remove(path).finally(() => this.openLast());
  }
}
