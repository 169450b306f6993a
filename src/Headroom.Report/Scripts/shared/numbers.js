/** @import { PackedNumbers, Quantity, SpreadView } from "../data.js" */

const formats = [0, 1, 2, 3, 4, 5, 6].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));

/**
 * Rounded for reading, by the same rule as the sentences that C# writes.
 * @param {number | null | undefined} value
 */
export function readable(value) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  return formats[size >= 1000 ? 0 : size >= 10 ? 1 : size >= 1 ? 2 : 4].format(size < 5e-5 ? 0 : value);
}

/**
 * With enough digits to tell neighbouring ticks of an axis apart.
 * @param {number} value
 */
export function precise(value) {
  return formats[6].format(value);
}

/**
 * @param {number | null | undefined} value
 * @param {string} unit
 */
export function figure(value, unit) {
  return unit === "pu" && typeof value === "number" ? value.toFixed(4) : readable(value);
}

/**
 * @param {number | null | undefined} value
 * @param {string} unit
 */
export function amount(value, unit) {
  const bare = typeof value !== "number" || ["", "index", "share", "count"].includes(unit);
  return bare ? readable(value) : `${figure(value, unit)} ${unit}`;
}

/**
 * The energy of a mean power.
 * @param {number | undefined} kw
 */
export function yearlyMwh(kw) {
  return kw === undefined ? undefined : (kw * 8760) / 1000;
}

/** @param {Pick<Quantity, "label" | "unit">} quantity */
export function titleOf({ label, unit }) {
  return unit ? `${label} (${unit})` : label;
}

/** @param {PackedNumbers} column */
export function unpack({ scale, steps }) {
  let sum = 0;
  return steps.map((step) => (step === null ? null : (sum += step) / scale));
}

/**
 * For a column with no missing value.
 * @param {PackedNumbers} column
 */
export function unpackWhole(column) {
  return unpack(column).map(Number);
}

/** @param {SpreadView} spread */
export function unpackSpread({ lowest, highest }) {
  return { lowest: unpack(lowest ?? highest), highest: unpack(highest) };
}

/**
 * The least and the greatest; infinities, the wrong way round, where there is no value.
 * @param {(number | null | undefined)[]} values
 * @returns {[number, number]}
 */
export function extent(values) {
  const known = values.filter((value) => typeof value === "number");
  return [known.reduce((a, b) => Math.min(a, b), Infinity), known.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/**
 * The first of the items with the greatest merit.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => number} merit
 */
export function greatest(items, merit) {
  const merits = items.map(merit);
  return items[merits.indexOf(extent(merits)[1])];
}

/**
 * Round numbers that cut a range into at most `count` equal classes.
 * @param {[number, number]} range
 * @param {number} count
 */
export function classEdges([low, high], count) {
  if (!(high > low)) return Number.isFinite(low) ? [low, low] : [];
  const decade = 10 ** Math.floor(Math.log10((high - low) / count));
  const classes = (/** @type {number} */ step) => Math.ceil(high / step - 1e-9) - Math.floor(low / step + 1e-9);
  const step = [1, 1.5, 2, 2.5, 4, 5, 10].map((factor) => factor * decade).find((size) => classes(size) <= count) ?? 20 * decade;
  return Array.from({ length: classes(step) + 1 }, (_, index) => (Math.floor(low / step + 1e-9) + index) * step);
}
