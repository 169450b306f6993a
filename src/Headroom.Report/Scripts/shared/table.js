/** @import { Child } from "./dom.js" */
import { box, button, fill, h } from "./dom.js";
import { figure, readable } from "./numbers.js";

/**
 * @template Row
 * @typedef {object} Field
 * @property {string} title
 * @property {(row: Row) => string | number | null | undefined} value What the column sorts by, and shows unless it has a `cell`.
 * @property {string} [unit] Makes it a column of numbers.
 * @property {(row: Row) => Child} [cell]
 */

const collator = new Intl.Collator("en", { numeric: true });

/** More rows than these appear only on request, so that a large network's page opens at once. */
const firstRows = 200;

/**
 * @template Row
 * @param {string} name
 * @param {Field<Row>[]} fields
 * @param {Row[]} rows
 */
export function table(name, fields, rows) {
  const headings = fields.map((field) => heading(field, field.title));
  return frame(name, headings, h("tbody", {}, ...rows.map((row) => line(fields, row))));
}

/**
 * A table that sorts by the heading that is pressed. A row without a value goes last.
 * @template Row
 * @param {string} name
 * @param {Field<Row>[]} fields
 * @param {Row[]} rows
 */
export function sortableTable(name, fields, rows) {
  const sorted = [...rows];
  const body = h("tbody");
  const more = button(`Show all ${readable(rows.length)} rows`, () => {
    more.hidden = true;
    show();
  });
  more.hidden = rows.length <= firstRows;
  const show = () => fill(body, ...sorted.slice(0, more.hidden ? undefined : firstRows).map((row) => line(fields, row)));
  const headings = fields.map((field, index) =>
    heading(
      field,
      button(field.title, () => sortBy(index)),
    ),
  );
  show();
  return box("sortable", frame(name, headings, body), more);

  /** @param {number} index */
  function sortBy(index) {
    const sign = headings[index].ariaSort === "ascending" ? -1 : 1;
    for (const other of headings) other.ariaSort = null;
    headings[index].ariaSort = sign > 0 ? "ascending" : "descending";
    sorted.sort((first, second) => {
      const [a, b] = [first, second].map((row) => fields[index].value(row) ?? null);
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b)));
    });
    show();
  }
}

/**
 * @param {string} name
 * @param {HTMLElement[]} headings
 * @param {HTMLElement} body
 */
function frame(name, headings, body) {
  const content = h("table", {}, h("thead", {}, h("tr", {}, ...headings)), body);
  return h(
    "div",
    { className: headings.length > 3 ? "table wide" : "table", role: "region", ariaLabel: name, tabIndex: 0 },
    content,
  );
}

/**
 * @param {{ unit?: string }} field
 * @param {Child} content
 */
function heading({ unit }, content) {
  return h("th", { scope: "col", className: unit === undefined ? "" : "number" }, content);
}

/**
 * @template Row
 * @param {Field<Row>[]} fields
 * @param {Row} row
 */
function line(fields, row) {
  const cells = fields.map(({ title, value, unit, cell }) => {
    const content = value(row);
    const text = typeof content === "string" ? content : figure(content, unit ?? "");
    const element = h("td", { className: unit === undefined ? "" : "number" }, cell ? cell(row) : text);
    // On a phone each row is a block, in which a cell shows its own title.
    element.dataset.title = title;
    return element;
  });
  return h("tr", {}, ...cells);
}
