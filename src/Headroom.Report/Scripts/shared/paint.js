/** @import { Key } from "./chart.js" */
import { colours } from "./chart.js";
import { classEdges, precise } from "./numbers.js";

/**
 * What a diagram is coloured by.
 * @typedef {object} Paint
 * @property {string} label
 * @property {string} unit
 * @property {"bus" | "branch"} on
 * @property {(number | null)[]} values
 * @property {[number, number]} range What the colours span.
 * @property {string} missing The meaning of a null value.
 * @property {(value: number, at: number) => boolean} [breaks] Whether the value of a bus or branch is outside the limits.
 * @property {boolean} [darkIsHigh]
 */

/** Steps of viridis, which keep their order in grey and for colour-blind readers. */
const ramp = ["#440154", "#453781", "#31688e", "#1f988b", "#4ac16d", "#b0cc20"];

/**
 * Sorts values into classes of one colour each.
 * @param {Paint} paint
 * @returns {{ classes: (Key & { width: number, exceptional?: boolean })[], classOf: (value: number | null, ...places: number[]) => number }}
 */
export function classify({ values, range, unit, missing, breaks, darkIsHigh }) {
  const edges = classEdges(range, ramp.length);
  const count = Math.max(edges.length - 1, 0);
  const steps = edges.slice(1).map((edge, index) => {
    const share = index / Math.max(count - 1, 1);
    const openEnded =
      index === count - 1 && values.some((value, at) => value !== null && value > edge + 1e-9 && !breaks?.(value, at));
    const span = edge > edges[index] ? `${precise(edges[index])} to ${precise(edge)}` : precise(edge);
    const name = openEnded ? `${precise(edges[index])} ${unit} or more` : `${span} ${unit}`;
    return { name, colour: ramp[Math.round((darkIsHigh ? 1 - share : share) * (ramp.length - 1))], shape: "rect", width: 1 };
  });
  return {
    classes: [
      ...steps,
      { name: missing, colour: colours.today, shape: "rect", width: 0.7, exceptional: true },
      { name: "Outside the limits", colour: colours.limit, shape: "thick", width: 2, exceptional: true },
    ],
    classOf: (value, ...places) => {
      if (value === null) return count;
      const broken = places.length > 0 && places.every((at) => breaks?.(value, at));
      return broken ? count + 1 : edges.slice(1, -1).filter((edge) => value >= edge).length;
    },
  };
}
