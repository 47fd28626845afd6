// Tranche quotes, and the correlations that they imply.

import { refusal } from "./api.js";
import { colour, line, plot } from "./charts.js";
import { caption } from "./dom.js";
import { Grid } from "./grid.js";
import { percent, strikeLabel } from "./numbers.js";
import { Upload } from "./upload.js";
import { View } from "./view.js";

const COLUMNS = [
  { key: "attachment", title: "From, %", isPercent: true },
  { key: "detachment", title: "To, %", isPercent: true },
  { key: "upfront", title: "Upfront, %", isPercent: true },
  { key: "coupon_bp", title: "Running, bp" },
];

export function skewView(card, { trade, locate }) {
  const editor = card.querySelector("#quotes");
  // A par spread is a running coupon with nothing upfront.
  const loaded = ({ quotes }) => grid.load(COLUMNS, quotes.map((q) => ({ coupon_bp: q.spread_bp, ...q })));
  const upload = new Upload(editor, { zone: card, path: "/v1/tranche-quotes/parse", sample: "quotes.csv", what: "quotes", loaded });
  const grid = new Grid(editor, "quote", () => view.refresh());
  const view = new View(card, {
    delay: 250,
    locate: (pointer) => {
      const [, row, key] = pointer.match(/^\/quotes\/(\d+)\/?(\w*)/) ?? [];
      return row ? grid.input(grid.rows[row], key) : locate(pointer);
    },
    request: () => {
      if (!grid.rows.length) throw refusal("There are no quotes yet.");
      const quotes = grid.rows.map((row) => Object.fromEntries(COLUMNS.map((c) => [c.key, grid.value(row, c)])));
      return { path: "/v1/tranches/implied-correlation", body: { quotes, ...trade() } };
    },
    draw,
  });
  return Object.assign(view, { upload });
}

function draw(output, { tranches }) {
  const rising = tranches.toSorted((one, other) => one.detachment - other.detachment);
  const compound = rising.flatMap((t) => t.compound_correlations.map((rho) => [100 * t.detachment, rho]));
  const bases = rising.map((t) => t.base_correlation);
  plot(
    output,
    [
      line("Base", rising.map((t) => 100 * t.detachment), bases, 3, { mode: "lines+markers" }),
      line("Compound", compound.map(([x]) => x), compound.map(([, y]) => y), 1, {
        mode: "markers",
        marker: { color: colour(1), symbol: "diamond-open" },
      }),
    ],
    {
      x: { title: "Detachment", ticksuffix: "%", rangemode: "tozero" },
      y: { title: "Correlation", tickformat: ".0%", hoverformat: ".2%", range: [0, 1.02] },
      showlegend: true,
    },
  );
  // The quotes above one that fails have nothing to build on, so only the lowest is named.
  const failed = rising.find((t) => t.reason);
  output.querySelector(".caption")?.remove();
  if (failed) {
    const range = failed.attainable_upfront;
    const why = range
      ? `correlations give it upfronts only from ${percent(range.lowest)} to ${percent(range.highest)}`
      : failed.reason;
    output.append(caption(`${strikeLabel(failed)} has no base correlation: ${why}. Are the quotes below this pool's?`));
  }
}
