// The Tranches tab.

import { batchOf, bodiesOf, refusal } from "./api.js";
import { colour, markCorrelation, plot, spreadsByCorrelation } from "./charts.js";
import { caption, element, strong, swatch, table } from "./dom.js";
import { gaussian, inputFor, market, number, watch } from "./fields.js";
import { decimalsFor, fixed, parse, percent, steps, strikeLabel, toFraction } from "./numbers.js";
import { Pool } from "./pool.js";
import { skewView } from "./skew.js";
import { View } from "./view.js";

const CORRELATIONS = steps(0, 1, 20);
const MOST_BARS = 150;

export function setUp(panel) {
  const form = panel.querySelector("form");
  const fields = form.elements;
  const card = (id) => panel.querySelector(`#${id}`);
  const pool = new Pool(card("pool"), { zone: panel, sample: "pool.csv", changed: () => refresh() });
  const locate = (pointer) => pool.locate(pointer) ?? inputFor(form, pointer);
  const trade = () => ({ ...market(fields), portfolio: pool.portfolio() });
  const copula = () => gaussian(number(fields.correlation));
  const contracts = () => {
    const terms = { notional: number(fields.notional), coupon_bp: number(fields.coupon) };
    return { tranches: strikes(fields.strikes).map((slice) => ({ ...slice, ...terms })), index: terms };
  };
  const showCorrelation = () => markCorrelation(spreads.output, form.querySelector("[type=range]"));

  // The losses are read at the standard maturity, which only the price's answer has.
  let horizon;
  const prices = new View(card("prices"), {
    locate,
    request: () => ({ path: "/v1/tranches/price", body: { ...contracts(), copula: copula(), ...trade() } }),
    draw: drawPrices,
    settled: (answer) => {
      horizon = answer?.index.maturity;
      losses.refresh();
    },
  });
  const losses = new View(card("losses"), {
    locate,
    request: () => {
      const { maturity, ...rest } = trade();
      const body = { horizon, tranches: strikes(fields.strikes), copula: copula(), ...rest };
      if (horizon === undefined) throw refusal("It waits for the prices.");
      return { path: "/v1/loss-distribution", body: { ...body, portfolio: quotedTo(maturity, body.portfolio) } };
    },
    draw: drawLosses,
  });
  const spreads = new View(card("spreads"), {
    locate,
    delay: 250,
    request: () => {
      const common = { tranches: strikes(fields.strikes), ...trade() };
      return batchOf("/v1/tranches/price", common, CORRELATIONS.map((rho) => ({ copula: gaussian(rho) })));
    },
    draw: (output, lines) => {
      const answers = bodiesOf(lines);
      const series = answers[0].tranches.map((tranche, i) => ({
        name: strikeLabel(tranche),
        spreads: answers.map((answer) => answer.tranches[i].par_spread_bp),
      }));
      spreadsByCorrelation(output, CORRELATIONS, series);
      showCorrelation();
    },
  });
  const skew = skewView(card("skew"), { trade, locate });
  const [which, measure] = card("risks").querySelectorAll("select");
  const risks = new View(card("risks"), {
    locate,
    delay: 250,
    request: () => {
      const { tranches, index } = contracts();
      const chosen = Math.min(Math.max(which.selectedIndex, 0), tranches.length - 1);
      which.replaceChildren(...tranches.map((tranche) => element("option", {}, strikeLabel(tranche))));
      which.selectedIndex = chosen;
      return { path: "/v1/tranches/risk", body: { tranches: [tranches[chosen]], index, copula: copula(), ...trade() } };
    },
    draw: (output, answer, body) => drawRisks(output, answer.tranches[0], measure.value, body.index.notional),
  });
  card("risks").addEventListener("change", () => risks.refresh());

  function refresh(field) {
    const unmoved = { correlation: [spreads, skew], strikes: [skew], coupon: [spreads, skew], notional: [spreads, skew] };
    for (const view of [prices, spreads, skew, risks]) {
      if (!unmoved[field]?.includes(view)) view.refresh();
    }
    losses.card.setAttribute("aria-busy", "true");
    if (field === "correlation") showCorrelation();
  }
  watch(form, refresh);
  return async () => {
    if (pool.upload.isLoaded) refresh();
    await Promise.all([pool.upload.start(), skew.upload.start()]);
  };
}

function strikes(input) {
  if (input.value.includes(";") && input.value.includes(",")) throw refusal("Use a point for decimals.", input);
  const points = input.value.split(/[,;\s]+/).filter(Boolean).map((text) => parse(text, true));
  const rises = points.every((point, i) => point <= 100 && (i ? point > points[i - 1] : point >= 0));
  if (points.length < 2 || !rises) throw refusal("Enter two or more rising strikes, from 0 to 100.", input);
  return points.slice(1).map((point, i) => ({ attachment: toFraction(points[i]), detachment: toFraction(point) }));
}

/** A bare spread is to the contract's maturity in a price, but to five years in a distribution. */
function quotedTo(maturity, { names }) {
  const quoted = ({ spread_bp }) => ({ quotes: [{ maturity, spread_bp }] });
  return { names: names.map((name) => (name.credit && "spread_bp" in name.credit ? { ...name, credit: quoted(name.credit) } : name)) };
}

function drawPrices(output, { tranches, index }, body) {
  const figures = (priced) => [
    strong(fixed(priced.par_spread_bp, 2)),
    strong(percent(priced.upfront, 3)),
    percent(priced.expected_loss),
    fixed(priced.risky_annuity, 3),
    fixed(priced.cash_settlement, decimalsFor(body.index.notional)),
  ];
  const rows = tranches.map((priced, i) => [swatch(strikeLabel(priced), colour(i)), ...figures(priced)]);
  const time = body.valuation_date ? `to ${index.maturity}, under ISDA conventions` : `for ${index.maturity} years of textbook time`;
  output.replaceChildren(
    table(
      ["Tranche", "Par spread, bp", "Upfront", "Expected loss", "Risky annuity", "Buyer pays"],
      [...rows, [swatch("Index", "none"), ...figures(index)]],
    ),
    caption(`Gaussian copula at ${percent(body.copula.correlation, 1)}, ${time}. Upfronts go with ${body.index.coupon_bp} bp running.`),
  );
}

function drawLosses(output, { losses, probabilities, expected_loss, tail, tranches }) {
  const end = Math.min(Math.max(110 * tail.at(-1).value_at_risk, 1), 100);
  const [x, y, width] = bars(losses.map((loss) => 100 * loss), probabilities, end);
  const shown = [...tranches.entries()].filter(([, tranche]) => 100 * tranche.attachment < end);
  const shapes = shown.map(([i, { attachment, detachment }]) => ({
    type: "rect", layer: "below", yref: "paper", y0: 0, y1: 1, x0: 100 * attachment, x1: 100 * detachment,
    fillcolor: colour(i), opacity: 0.14, line: { width: 0 },
  }));
  const annotations = shown.map(([i, tranche]) => ({
    text: strikeLabel(tranche), x: 50 * tranche.attachment + Math.min(100 * tranche.detachment, end) / 2,
    yref: "paper", y: 1, yanchor: "top", showarrow: false, font: { color: colour(i) },
    textangle: Math.min(100 * tranche.detachment, end) - 100 * tranche.attachment < end / 7 ? -90 : 0,
  }));
  const hovertemplate = "%{y:.3%}<extra></extra>";
  plot(output, [{ type: "bar", x, y, width, marker: { color: "#33404f" }, hovertemplate }], {
    x: { title: "Loss of the pool", ticksuffix: "%", hoverformat: ".2f", range: [-width, end], showgrid: false },
    y: { title: "Probability", tickformat: "~%", range: [0, 1.25 * Math.max(...y)] },
    shapes,
    annotations,
  });
  const risks = tail.map((t) => `${percent(t.value_at_risk, 1)} at ${Number((100 * t.confidence).toFixed(1))}%`);
  output.querySelector(".caption")?.remove();
  output.append(caption(`Expected loss ${percent(expected_loss)}. Value at risk ${risks.join(", ")}.`));
}

/** A bar for each loss; or, where there are too many to see, for each of some equal cells. */
function bars(losses, probabilities, end) {
  const count = losses.findLastIndex((loss) => loss <= end) + 1;
  if (count <= MOST_BARS) {
    return [losses.slice(0, count), probabilities.slice(0, count), (0.7 * end) / Math.max(count, 40)];
  }
  const cell = end / 60;
  const sums = Array(61).fill(0);
  for (let i = 0; i < count; i++) sums[Math.round(losses[i] / cell)] += probabilities[i];
  return [sums.map((_, i) => i * cell), sums, 0.8 * cell];
}

function drawRisks(output, tranche, measure, notional) {
  const money = (value) => fixed(value, decimalsFor(notional));
  const size = ([, name]) => Math.abs(name[measure]);
  const largest = [...tranche.names.entries()].sort((one, other) => size(other) - size(one)).slice(0, 12);
  const rows = largest.map(([i, name]) => {
    const bar = { class: "bar", style: `--share: ${(100 * size([i, name])) / size(largest[0])}%` };
    const label = `${name.id ?? `Row ${i + 1}`}`;
    const cell = (field) => [money(name[field]), field === measure ? bar : {}];
    return [[label, { title: label }], cell("spread_01"), cell("jump_to_default"), money(name.hedge_notional)];
  });
  output.replaceChildren(
    table(["Name", "Spread 01", "Jump to default", "CDS to sell"], rows),
    caption(
      `The tranche moves by ${money(tranche.spread_01)} for 1 bp on every spread, and by ${money(tranche.correlation_01)} ` +
        `for a point of correlation. Its index delta is ${fixed(tranche.index_delta, 2)}.`,
    ),
  );
}
