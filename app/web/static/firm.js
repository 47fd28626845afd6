// The Firm tab.

import { batchOf } from "./api.js";
import { colour, line, marker, plot } from "./charts.js";
import { caption, strong, swatch, table } from "./dom.js";
import { inputFor, number, watch } from "./fields.js";
import { decimalsFor, fixed, percent, steps } from "./numbers.js";
import { View } from "./view.js";

const MATURITIES = [0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10];
const STEPS = 200;

// Each makes its own firm from Merton's, and the other terms.
const MODELS = {
  Merton: (firm) => firm,
  "Black-Cox": (firm, { barrier }) => ({ ...firm, model: "black_cox", barrier }),
  "Jump diffusion": (firm, { jump_intensity, jump_mean, jump_volatility }) => ({
    ...firm, model: "jump_diffusion", jump_intensity, jump_mean, jump_volatility,
  }),
  Geske: ({ debt, maturity, ...assets }, { coupon }) => {
    const dates = steps(0, maturity, Math.ceil(maturity)).slice(1);
    const payments = dates.map((date) => ({ maturity: date, amount: debt * coupon * dates[0] }));
    return { ...assets, model: "geske", payments: [...payments, { maturity, amount: debt }] };
  },
  Lattice: (firm, { coupon }) => ({
    ...firm, model: "lattice", steps: STEPS, coupon: (firm.debt * coupon * firm.maturity) / STEPS,
  }),
  Leland: ({ debt, maturity, ...assets }, { coupon, tax_rate, bankruptcy_cost }) => ({
    ...assets, model: "leland", coupon: debt * coupon, tax_rate, bankruptcy_cost,
  }),
  "Leland-Toft": (firm, { coupon, tax_rate, bankruptcy_cost }) => ({
    ...firm, model: "leland_toft", coupon: firm.debt * coupon, tax_rate, bankruptcy_cost,
  }),
  // Its assets are its equity plus its mean barrier, so these are the same assets.
  CreditGrades: ({ asset_value, asset_volatility, debt, maturity }, { barrier }) => ({
    model: "credit_grades", debt, maturity, mean_barrier: barrier / debt,
    equity_value: asset_value - barrier,
    equity_volatility: (asset_volatility * asset_value) / (asset_value - barrier),
  }),
  Convertible: (firm, { coupon, dilution }) => ({ ...firm, model: "convertible", dilution, coupon_bp: 1e4 * coupon }),
};

export function setUp(panel) {
  const form = panel.querySelector("form");
  const read = (names) => Object.fromEntries(names.map((name) => [name, number(form.elements[name])]));
  const merton = () => read(["asset_value", "asset_volatility", "debt", "maturity"]);
  const rate = () => number(form.elements.rate);
  const view = (id, parts) => new View(panel.querySelector(id), { locate: (pointer) => inputFor(form, pointer), ...parts });

  const views = [
    view("#claims", {
      request: () => {
        const firm = merton();
        const assets = steps(0, Math.max(2.5 * firm.debt, 1.25 * firm.asset_value), 80).slice(1);
        const firms = [firm, ...assets.map((asset_value) => ({ ...firm, asset_value }))];
        return { path: "/v1/structural/value", body: { rate: rate(), firms } };
      },
      draw: drawClaims,
    }),
    view("#smile", {
      request: () => {
        const firm = merton();
        const expiries = [0.25, 1, 2].filter((years) => years <= firm.maturity);
        return { path: "/v1/equity-options/price", body: { firm, discount: { rate: rate() }, expiries } };
      },
      draw: drawSmile,
    }),
    view("#curves", {
      request: () => {
        const terms = read(["barrier", "coupon", "dilution", "jump_intensity", "jump_mean", "jump_volatility", "tax_rate", "bankruptcy_cost"]);
        const bodies = Object.values(MODELS).map((make) => ({ firms: [make(merton(), terms)] }));
        return batchOf("/v1/structural/value", { rate: rate(), maturities: MATURITIES }, bodies);
      },
      draw: drawCurves,
    }),
  ];
  const refresh = () => views.forEach((each) => each.refresh());
  watch(form, refresh);
  return refresh;
}

function drawClaims(output, { firms: [today, ...others] }) {
  const assets = others.map((firm) => firm.asset_value);
  const claim = (name, field, i) => line(name, assets, others.map((firm) => firm[field]), i);
  plot(output, [claim("Equity", "equity_value", 0), claim("Debt", "debt_value", 3)], {
    x: { title: "Asset value", rangemode: "tozero" },
    y: { title: "Value under Merton", rangemode: "tozero", hoverformat: ",.4~r" },
    shapes: [marker(today.asset_value)],
  });
}

function drawSmile(output, { surface, equity_value }) {
  const traces = surface.map(({ years, points }, i) =>
    line(
      years < 1 ? `${12 * years}M` : `${years}Y`,
      points.map((point) => point.strike / equity_value),
      points.map((point) => point.implied_volatility),
      i + 1,
    ),
  );
  plot(output, traces, {
    x: { title: "Strike over share price", tickformat: ".0%" },
    y: { title: "Implied volatility under Merton", tickformat: "~%", hoverformat: ".2%" },
    showlegend: true,
  });
}

/** A model that refuses these terms says so, and the others are still drawn. */
function drawCurves(output, lines, { requests }) {
  const [traces, rows, faults] = [[], [], []];
  const { asset_value, maturity } = requests[0].body.firms[0];
  const money = (value) => fixed(value, Math.max(decimalsFor(asset_value) - 2, 0));
  for (const [i, name] of Object.keys(MODELS).entries()) {
    const { status, body } = lines[i];
    if (status !== 200) {
      faults.push({ ...body.errors[0], part: name });
      continue;
    }
    const [firm] = body.firms;
    // Once these firms have paid their last, they have no debt to have a spread.
    const endsWithDebt = ["geske", "convertible"].includes(firm.model);
    const points = firm.term_structure.filter(({ years }) => !endsWithDebt || years <= maturity);
    traces.push(line(name, points.map((p) => p.years), points.map((p) => p.credit_spread_bp), i));
    // Its spread is that of its bond floor, which is Geske's debt, and would hide that line.
    if (firm.model === "convertible") traces.at(-1).line.dash = "dot";
    rows.push([
      swatch(name, colour(i)), money(firm.equity_value), money(firm.debt_value),
      percent(firm.default_probability), fixed(firm.distance_to_default, 2), strong(fixed(firm.credit_spread_bp, 1)),
    ]);
  }
  plot(output, traces, {
    x: { title: "Maturity, years", rangemode: "tozero" },
    y: { title: "Credit spread, bp", rangemode: "tozero", hoverformat: ",.1f" },
    showlegend: false,
  });
  while (output.children.length > 1) output.lastChild.remove();
  output.append(
    table(["Model", "Equity", "Debt", "Default probability", "Distance to default", "Spread, bp"], rows),
    caption(
      "The chart is for debt due at each maturity, and the table for the firm's own debt as a whole. " +
        "All is risk-neutral. Leland's debt is perpetual, so its probability is of a default ever.",
    ),
  );
  return faults;
}
