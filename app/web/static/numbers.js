// Numbers as they are typed and shown. The page speaks percent, and the API fractions.

const NUMERAL = /^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const formats = new Map();

const tidy = (value) => Number(value.toPrecision(15));
export const toPercent = (fraction) => tidy(fraction * 100);
export const toFraction = (percent) => tidy(percent / 100);

/** Return NaN for what is not a number. */
export function parse(text, isPercent) {
  const digits = (isPercent ? text.replace(/%\s*$/, "") : text).trim().replace("−", "-");
  return NUMERAL.test(digits) ? Number(digits.replaceAll(",", "")) : NaN;
}

export function parseMoney(text) {
  const [, digits, word = ""] = text.match(/^(.*?)(k|mm?|bn?)?\s*$/is);
  return tidy(parse(digits) * ({ k: 1e3, m: 1e6, b: 1e9 }[word[0]?.toLowerCase()] ?? 1));
}

export function fixed(value, digits = 0) {
  if (value === null || value === undefined) return "–";
  if (!formats.has(digits)) {
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    formats.set(digits, new Intl.NumberFormat("en-US", { ...options, signDisplay: "negative" }));
  }
  return formats.get(digits).format(value).replace("-", "−");
}

export const percent = (fraction, digits = 2) =>
  fraction === null ? "–" : `${fixed(100 * fraction, digits)}%`;

/** Enough decimals for money in any unit, given the size of the position. */
export const decimalsFor = (size) => Math.min(Math.max(6 - Math.floor(Math.log10(size)), 0), 12);

export const strikeLabel = ({ attachment, detachment }) =>
  `${toPercent(attachment)}–${toPercent(detachment)}%`;

export const steps = (from, to, count) =>
  Array.from({ length: count + 1 }, (_, i) => tidy(from + ((to - from) * i) / count));
