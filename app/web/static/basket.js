// The Basket tab.

import { batchOf, bodiesOf } from "./api.js";
import { colour, markCorrelation, spreadsByCorrelation } from "./charts.js";
import { caption, strong, swatch, table } from "./dom.js";
import { gaussian, inputFor, market, number, watch } from "./fields.js";
import { fixed, percent, steps } from "./numbers.js";
import { Pool } from "./pool.js";
import { View } from "./view.js";

const CORRELATIONS = steps(0, 1, 20);
const RANKS = ["First", "Second", "Third", "Fourth", "Fifth"];

export function setUp(panel) {
  const form = panel.querySelector("form");
  const pool = new Pool(panel.querySelector("#names"), { zone: panel, sample: "basket.csv", changed: () => refresh() });
  const locate = (pointer) => pool.locate(pointer) ?? inputFor(form, pointer);
  const showCorrelation = () => markCorrelation(spreads.output, form.querySelector("[type=range]"));
  const trade = () => {
    const portfolio = pool.portfolio();
    const names = portfolio.names.reduce((sum, name) => sum + (name.count ?? 1), 0);
    return { ...market(form.elements), ranks: RANKS.slice(0, names).map((_, i) => i + 1), portfolio };
  };

  const prices = new View(panel.querySelector("#ranks"), {
    locate,
    request: () => ({
      path: "/v1/baskets/price",
      body: { copula: gaussian(number(form.elements.correlation)), ...trade() },
    }),
    draw: drawPrices,
  });
  const spreads = new View(panel.querySelector("#rank-spreads"), {
    locate,
    delay: 250,
    request: () => batchOf("/v1/baskets/price", trade(), CORRELATIONS.map((rho) => ({ copula: gaussian(rho) }))),
    draw: (output, lines) => {
      const answers = bodiesOf(lines);
      const series = answers[0].baskets.map((_, i) => ({
        name: RANKS[i],
        spreads: answers.map((answer) => answer.baskets[i].par_spread_bp),
      }));
      spreadsByCorrelation(output, CORRELATIONS, series);
      showCorrelation();
    },
  });

  function refresh(field) {
    prices.refresh();
    if (field === "correlation") showCorrelation();
    else spreads.refresh();
  }
  watch(form, refresh);
  return () => (pool.upload.isLoaded ? refresh() : pool.upload.start());
}

function drawPrices(output, { baskets, sum_of_spreads_bp }) {
  const rows = baskets.map((basket, i) => [
    swatch(`${RANKS[i]} to default`, colour(i)),
    strong(fixed(basket.par_spread_bp, 2)),
    percent(basket.share_of_sum, 1),
    percent(basket.expected_loss),
    fixed(basket.risky_annuity, 3),
  ]);
  output.replaceChildren(
    table(["Basket", "Par spread, bp", "Of the sum", "Expected loss", "Risky annuity"], rows),
    caption(`Gaussian copula. The names' own spreads add up to ${fixed(sum_of_spreads_bp, 1)} bp.`),
  );
}
