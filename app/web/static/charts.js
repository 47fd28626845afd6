// One look for every chart. Plotly reads markup in its labels, so no user's text is given to it.

import { element } from "./dom.js";

const COLOURS = ["#c8442f", "#e08a1e", "#2a9d8f", "#1f5fa8", "#7b52ab", "#5b6675", "#8c6d31", "#d6609b", "#5aa9e6"];
const AXIS = { gridcolor: "#edf0f4", linecolor: "#aab3bf", zeroline: false, automargin: true, fixedrange: true };

export const colour = (i) => COLOURS[i % COLOURS.length];

export const line = (name, x, y, i, more = {}) => ({
  name, x, y, mode: "lines", line: { color: colour(i), width: 2, simplify: false }, ...more,
});

export const marker = (x) => ({
  type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1,
  line: { color: "#1b2430", width: 1, dash: "dot" },
});

/** `x` and `y` are Plotly's axes, with plain text for a `title`. */
export function plot(output, traces, { x, y, ...layout }) {
  const chart = output.querySelector(".chart") ?? element("div", { class: "chart", role: "img" });
  if (!chart.parentNode) {
    output.prepend(chart);
    // It also follows a card that was hidden while the window changed.
    new ResizeObserver(() => chart.offsetWidth && Plotly.Plots.resize(chart)).observe(chart);
  }
  chart.setAttribute("aria-label", `${y.title} against ${x.title.toLowerCase()}`);
  const axis = ({ title, ...rest }) => ({ ...AXIS, title: { text: title, standoff: 6 }, ...rest });
  const look = {
    font: { family: "system-ui, sans-serif", size: 11, color: "#5b6675" },
    margin: { t: 24, r: 8, b: 36, l: 44 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    hovermode: "x unified",
    xaxis: axis(x),
    yaxis: axis(y),
  };
  Plotly.react(chart, traces, { ...look, ...layout }, { displayModeBar: false });
}

/** Spreads run over several powers of ten, and a remote one would stretch the axis for nothing. */
export function spreadsByCorrelation(output, correlations, series) {
  const x = correlations.map((correlation) => 100 * correlation);
  const traces = series.map(({ name, spreads }, i) => line(name, x, spreads, i));
  const all = series.flatMap(({ spreads }) => spreads).filter((spread) => spread > 0);
  const top = Math.log10(Math.max(...all, 1));
  const range = [Math.max(Math.log10(Math.min(...all, 10 ** top)), top - 3.5) - 0.1, top + 0.1];
  plot(output, traces, {
    x: { title: "Correlation", ticksuffix: "%", range: [0, 100] },
    y: { title: "Par spread, bp", type: "log", range, dtick: "D2", minorloglabels: "complete", tickformat: ",~r", hoverformat: ",.1f" },
  });
}

export function markCorrelation(output, slider) {
  const chart = output.querySelector(".chart");
  if (chart) Plotly.relayout(chart, { shapes: [marker(Number(slider.value))] });
}
