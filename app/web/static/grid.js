// A table to type in. A column is `{key, title, isText, isPercent, isMoney}`, and a row has text by key.

import { refusal } from "./api.js";
import { button, element } from "./dom.js";
import { parse, parseMoney, toFraction, toPercent } from "./numbers.js";

const SHOWN_ROWS = 250;
const MOVES = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

export class Grid {
  columns = [];
  rows = [];
  #inputs = new Map();

  constructor(parent, noun, changed) {
    Object.assign(this, { noun, changed });
    this.table = element("table");
    this.count = element("span");
    this.filter = element("input", { type: "search", placeholder: "Find", "aria-label": `Find a ${noun}` });
    this.adder = button(`Add a ${noun}`, () => this.#add());
    const tools = element("div", { class: "tools" }, this.adder, this.count, this.filter);
    parent.append(element("div", { class: "grid" }, tools, element("div", { class: "scroll" }, this.table)));
    this.filter.addEventListener("input", () => this.#render());
    this.table.addEventListener("keydown", (event) => this.#move(event));
    this.table.addEventListener("focusin", ({ target }) => this.#enter(target.closest("tr")));
  }

  /** `rows` have the API's values, by key. */
  load(columns, rows) {
    this.columns = columns;
    this.rows = rows.map((row) => Object.fromEntries(columns.map((c) => [c.key, asText(row[c.key], c)])));
    this.filter.value = "";
    this.#render();
    this.changed();
  }

  /** Return a cell's value for the API, or undefined if it is blank. */
  value(row, column) {
    const text = row[column.key].trim();
    if (!text || column.isText) return text || undefined;
    const value = column.isMoney ? parseMoney(text) : parse(text, column.isPercent);
    if (!Number.isFinite(value)) {
      throw refusal(`${column.title} must be a number, with a point for decimals.`, this.input(row, column.key));
    }
    return column.isPercent ? toFraction(value) : value;
  }

  /** A row that is not on show has none. */
  input(row, key) {
    const inputs = this.#inputs.get(row);
    return inputs?.[Math.max(this.columns.findIndex((column) => column.key === key), 0)];
  }

  #render() {
    const sought = this.filter.value.toLowerCase();
    const found = [...this.rows.entries()].filter(([, row]) => row[this.columns[0].key].toLowerCase().includes(sought));
    const shown = found.slice(0, SHOWN_ROWS);
    const headings = this.columns.map(({ key, title, isText }) => {
      // A figure that was cut short would read as another.
      const longest = isText ? 0 : Math.max(0, ...shown.map(([, row]) => row[key].length));
      return element("th", { scope: "col", style: `min-width: ${8.5 * longest + 10}px` }, title);
    });
    this.#inputs.clear();
    this.table.replaceChildren(
      element("thead", {}, element("tr", {}, ...headings, element("td"))),
      element("tbody", {}, ...shown.map(([i, row]) => this.#row(row, i))),
    );
    this.#enter(this.table.tBodies[0].rows[0]);
    const total = `${this.rows.length.toLocaleString("en-US")} ${this.noun}${this.rows.length === 1 ? "" : "s"}`;
    this.count.textContent = shown.length < this.rows.length ? `${shown.length} of ${total}` : total;
    this.filter.hidden = this.rows.length < 20 && !sought;
  }

  #row(row, i) {
    const inputs = this.columns.map(({ key, title, isText }) => {
      const input = element("input", {
        class: isText && key === "id" ? "text" : undefined,
        "aria-label": `${title}, row ${i + 1}`,
        tabindex: -1,
      });
      input.value = row[key];
      input.addEventListener("input", () => {
        row[key] = input.value;
        this.changed();
      });
      return input;
    });
    this.#inputs.set(row, inputs);
    const remove = button("×", () => this.#remove(i), { "aria-label": `Remove row ${i + 1}`, tabindex: -1 });
    return element("tr", {}, ...[...inputs, remove].map((control) => element("td", {}, control)));
  }

  /** Tab stops in one row only, so that a long table is no trap. Arrows move between rows. */
  #enter(tr) {
    for (const control of this.table.querySelectorAll("[tabindex='0']")) control.tabIndex = -1;
    for (const control of tr?.querySelectorAll("input, button") ?? []) control.tabIndex = 0;
  }

  #move(event) {
    if (!(event.key in MOVES) || event.target.tagName !== "INPUT") return;
    const rows = [...this.#inputs.values()];
    const at = rows.findIndex((inputs) => inputs.includes(event.target));
    const next = rows[at + MOVES[event.key]]?.[rows[at].indexOf(event.target)];
    event.preventDefault();
    next?.focus();
    next?.select();
  }

  /** A new row starts as a copy, so that its sizes are in the others' units. */
  #add() {
    const blank = Object.fromEntries(this.columns.map(({ key }) => [key, ""]));
    this.rows.unshift({ ...blank, ...this.rows[0], id: "", defaulted: "" });
    this.filter.value = "";
    this.#render();
    this.input(this.rows[0]).focus();
    this.changed();
  }

  #remove(i) {
    this.rows.splice(i, 1);
    this.#render();
    (this.input(this.rows[i]) ?? this.adder).focus();
    this.changed();
  }
}

function asText(value, { isPercent, isMoney }) {
  if (value === undefined) return "";
  if (isMoney) return value.toLocaleString("en-US", { maximumSignificantDigits: 15 });
  return `${isPercent ? toPercent(value) : value}`;
}
