// The tree's tab: a row for each node and token, of which one is chosen.

import { element } from "./dom";
import type { Row } from "./protocol";

/** Only this many rows around the chosen one are in the page, so a large tree cannot slow it. */
const WINDOW = 600;
/** Deeper rows are indented no further. */
const MAX_INDENT = 40;
/** A token's text is cut after this many units. */
const SHOWN = 80;

export class TreeView {
  /** Called when a row is chosen in the tree itself, and not by the input's cursor. */
  onPick = (_row: Row): void => {};
  #list: HTMLElement;
  #rows: Row[] = [];
  #text = "";
  #chosen = 0;
  /** The index of the first row that is in the page. */
  #first = 0;

  constructor(list: HTMLElement) {
    this.#list = list;
    list.onclick = ({ target }) => {
      const item = (target as Element).closest("[role=treeitem]");
      if (item) this.#pick(this.#first + [...list.children].indexOf(item));
    };
    list.onkeydown = (event) => {
      const index = this.#indexAfter(event.key);
      if (index === undefined) return;
      event.preventDefault();
      this.#pick(index);
    };
  }

  show(rows: Row[], text: string): void {
    [this.#rows, this.#text, this.#chosen] = [rows, text, 0];
    this.#list.replaceChildren();
    this.#list.removeAttribute("aria-activedescendant");
  }

  /** Chooses the innermost row at `offset`, or else the token that ends there, and returns it. */
  follow(offset: number): Row | undefined {
    const inside = this.#rows.findLastIndex(({ from, to }) => from <= offset && offset < to);
    const before = this.#rows.findLastIndex((it) => it.role !== "node" && it.to === offset);
    const isBetween = (this.#rows[inside]?.role ?? "node") === "node";
    return this.#choose(isBetween && before >= 0 ? before : Math.max(inside, 0));
  }

  #indexAfter(key: string): number | undefined {
    const [at, rows] = [this.#chosen, this.#rows];
    const depth = rows[at]?.depth ?? 0;
    switch (key) {
      case "ArrowDown":
        return at + 1;
      case "ArrowUp":
        return at - 1;
      case "ArrowLeft":
        return rows.findLastIndex((row, index) => index < at && row.depth < depth);
      case "ArrowRight":
        return (rows[at + 1]?.depth ?? 0) > depth ? at + 1 : at;
      case "Home":
        return 0;
      case "End":
        return rows.length - 1;
      default:
        return undefined;
    }
  }

  #pick(index: number): void {
    const row = this.#choose(index);
    if (row) this.onPick(row);
  }

  #choose(index: number): Row | undefined {
    const row = this.#rows[index];
    if (!row) return undefined;
    this.#list.children[this.#chosen - this.#first]?.setAttribute("aria-selected", "false");
    this.#chosen = index;
    if (!this.#list.children[index - this.#first]) this.#render();
    const item = this.#list.children[index - this.#first] as HTMLElement;
    item.setAttribute("aria-selected", "true");
    this.#list.setAttribute("aria-activedescendant", item.id);
    // `scrollIntoView` would also move a narrow page away from the editor that is being typed in.
    const { scrollTop, clientHeight } = this.#list;
    if (
      item.offsetTop < scrollTop ||
      item.offsetTop + item.offsetHeight > scrollTop + clientHeight
    ) {
      this.#list.scrollTop = item.offsetTop - clientHeight / 2;
    }
    return row;
  }

  #render(): void {
    this.#first = Math.max(0, Math.min(this.#chosen - WINDOW / 2, this.#rows.length - WINDOW));
    const rows = this.#rows.slice(this.#first, this.#first + WINDOW);
    this.#list.replaceChildren(...rows.map((row, index) => this.#item(row, this.#first + index)));
    const range = `Rows ${this.#first + 1} to ${this.#first + rows.length} of ${this.#rows.length}`;
    this.#list.dataset.note = rows.length < this.#rows.length ? `${range}, around the cursor.` : "";
  }

  #item({ depth, role, kind, label, from, to }: Row, index: number): HTMLElement {
    const item = element("div", "", element("span", `row-${role}`, kind));
    if (label !== null) item.prepend(element("span", "comment", `${label}: `));
    if (role === "missing") item.append(" missing");
    if (role === "token") {
      const text = JSON.stringify(this.#text.slice(from, Math.min(to, from + SHOWN)));
      item.append(" ", element("span", "string", to - from > SHOWN ? `${text}…` : text));
    }
    item.id = `row-${index}`;
    item.role = "treeitem";
    item.ariaLevel = String(depth + 1);
    item.style.paddingLeft = `${1 + 2 * Math.min(depth, MAX_INDENT)}ch`;
    return item;
  }
}
