/** @import { Field } from "./table.js" */
import { h } from "./dom.js";

/**
 * A column for each key that a campaign varies.
 * @param {string[]} keys
 * @returns {Field<{ values: string[] }>[]}
 */
export function keyFields(keys) {
  return keys.map((title, index) => ({
    title,
    value: ({ values }) => (Number.isFinite(Number(values[index])) ? Number(values[index]) : values[index]),
    cell: ({ values }) => values[index],
  }));
}

/**
 * A link to the report of one of a campaign's studies.
 * @param {{ number: number, folder: string, headline?: string }} member
 */
export function memberLink({ number, folder, headline = "" }) {
  return h("a", { href: `./${encodeURIComponent(folder)}/report.html`, title: headline }, `Study ${number}`);
}
