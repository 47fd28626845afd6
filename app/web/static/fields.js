// Reading a form's fields, and showing each fault beside its own.

import { refusal } from "./api.js";
import { element } from "./dom.js";
import { parse, parseMoney, toFraction } from "./numbers.js";

const faultsByView = new Map();
let marked = [];

export function number(input) {
  const isPercent = "percent" in input.dataset;
  const value = "money" in input.dataset ? parseMoney(input.value) : parse(input.value, isPercent);
  if (!Number.isFinite(value)) throw refusal("Enter a number, with a point for decimals.", input);
  const [low, high] = input.dataset.range?.split(" ").map(Number) ?? [];
  if (value < low || value > high) throw refusal(`Enter from ${low} to ${high}.`, input);
  return isPercent ? toFraction(value) : value;
}

/** What a tranche and a basket both ask for. With no trade date, time is a textbook's. */
export function market(fields) {
  if (fields.date.validity.badInput) throw refusal("Finish the date, or clear it.", fields.date);
  const maturity = fields.maturity.value.trim();
  return {
    ...(fields.date.value && { valuation_date: fields.date.value }),
    maturity: Number.isNaN(parse(maturity)) ? maturity : parse(maturity),
    discount: { rate: number(fields.rate) },
  };
}

export const gaussian = (correlation) => ({ type: "gaussian", correlation });

/** Call `changed` with the name of each field as it is edited. */
export function watch(form, changed) {
  const now = new Date();
  const today = new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
  if (form.elements.date) form.elements.date.value = today;
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    const [slider, box] = target.closest(".slider")?.querySelectorAll("input") ?? [];
    if (target === slider) box.value = slider.value;
    if (target === box && Number.isFinite(parse(box.value, true))) {
      slider.value = parse(box.value, true);
    }
    changed((box ?? target).name);
  });
}

/** The last that fits is the most particular. */
export const inputFor = (form, pointer) =>
  [...form.querySelectorAll("[data-pointer]")].findLast((input) =>
    new RegExp(input.dataset.pointer).test(pointer),
  );

/** Several views read one field, and it stays marked until none of them finds fault with it. */
export function showFaults(view, faults) {
  faultsByView.set(view, faults.filter((fault) => fault.input));
  for (const [input, note] of marked) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
    note.remove();
  }
  const byInput = new Map([...faultsByView.values()].flat().map((f) => [f.input, f.detail]));
  marked = [...byInput].map(([input, detail], i) => [input, mark(input, detail, `fault-${i}`)]);
}

function mark(input, detail, id) {
  const text = element("span", { class: "fault", id }, detail);
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", id);
  const row = input.closest("tr");
  if (!row) return input.closest(".field").appendChild(text);
  const note = element("tr", {}, element("td", { colspan: row.cells.length }, text));
  row.after(note);
  return note;
}
