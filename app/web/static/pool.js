// A portfolio, as a file to open and a table to edit.

import { refusal } from "./api.js";
import { Grid } from "./grid.js";
import { Upload } from "./upload.js";

const CREDITS = {
  spread_bp: { title: "Spread, bp" },
  hazard_rate: { title: "Hazard, %", isPercent: true },
  rating: { title: "Rating", isText: true },
};
const POINTS = {
  spread_bp: { list: "quotes", title: ", bp" },
  upfront: { list: "quotes", title: " upfront, %", isPercent: true },
  coupon_bp: { list: "quotes", title: " coupon, bp" },
  value: { list: "default_probabilities", title: " PD, %", isPercent: true },
};
// A blank would quietly take the API's default, which need not be in the others' units.
const FIELDS = {
  recovery: { title: "Rec., %", isPercent: true, isRequired: true },
  notional: { title: "Notional", isMoney: true, isRequired: true },
  count: { title: "Count" },
  loading: { title: "Loading" },
  defaulted: { title: "Defaulted", isText: true },
};

export class Pool {
  #places = new Map();

  constructor(card, { zone, sample, changed }) {
    const loaded = ({ portfolio }) => this.grid.load(...tabulate(portfolio.names));
    this.upload = new Upload(card, { zone, path: "/v1/portfolios/parse", sample, what: "a file", loaded });
    this.grid = new Grid(card, "name", changed);
  }

  portfolio() {
    if (!this.grid.rows.length) throw refusal(this.upload.isLoaded ? "Add a name." : "There are no names yet.");
    this.#places.clear();
    return { names: this.grid.rows.map((row, i) => this.#name(row, `/portfolio/names/${i}`)) };
  }

  /** Return the cell at a pointer, or else the nearest that holds it. */
  locate(pointer) {
    for (let path = pointer; path; path = path.replace(/\/[^/]*$/, "")) {
      if (this.#places.has(path)) return this.grid.input(...this.#places.get(path));
    }
  }

  #name(row, pointer) {
    const name = {};
    this.#places.set(pointer, [row]);
    for (const column of this.grid.columns) {
      const { key, field, list, maturity } = column;
      const value = this.grid.value(row, column);
      const fault = (detail) => refusal(detail, this.grid.input(row, key));
      if (value === undefined) {
        if (column.isRequired) throw fault(`Enter a ${field}.`);
        continue;
      }
      let [holder, path] = column.isCredit ? [(name.credit ??= {}), `${pointer}/credit`] : [name, pointer];
      if (list) {
        const points = (holder[list] ??= []);
        holder = points.find((point) => point.maturity === maturity);
        if (!holder) points.push((holder = { maturity }));
        path += `/${list}/${points.indexOf(holder)}`;
        this.#places.set(path, [row, key]);
      }
      if (field === "defaulted" && !/^(true|false)$/i.test(value)) throw fault("Enter true or false.");
      holder[field] = field === "defaulted" ? value.toLowerCase() === "true" : value;
      this.#places.set(`${path}/${field}`, [row, key]);
    }
    return name;
  }
}

/** Return columns for whatever these names have, and a row for each. */
function tabulate(names) {
  const credits = new Map();
  const rows = names.map((name) => {
    const row = { recovery: 0.4, ...name };
    const add = (key, column, value) => {
      credits.set(key, { key, isCredit: true, ...column });
      row[key] = value;
    };
    for (const [field, column] of Object.entries(CREDITS)) {
      if (name.credit?.[field] !== undefined) add(`credit ${field}`, { field, ...column }, name.credit[field]);
    }
    for (const [field, column] of Object.entries(POINTS)) {
      for (const { maturity, [field]: value } of name.credit?.[column.list] ?? []) {
        const title = maturity + column.title;
        if (value !== undefined) add(title, { ...column, field, maturity, title }, value);
      }
    }
    return row;
  });
  const fields = Object.entries(FIELDS).filter(([field]) => rows.some((row) => field in row));
  const columns = [
    { key: "id", field: "id", title: "Name", isText: true },
    ...[...credits.values()].sort((one, other) => length(one.maturity) - length(other.maturity)),
    ...fields.map(([field, column]) => ({ key: field, field, ...column })),
  ];
  return [columns, rows];
}

/** Only for the order of columns. */
function length(maturity = 0) {
  if (typeof maturity === "number") return maturity;
  return maturity.includes("-") ? Date.parse(maturity) : parseInt(maturity) / (maturity.endsWith("M") ? 12 : 1);
}
