/** @import { PlanView, StudyView } from "../data.js" */
import { box, h } from "../shared/dom.js";
import { remark } from "../shared/frame.js";
import { branchName } from "../shared/names.js";
import { readable } from "../shared/numbers.js";
import { table } from "../shared/table.js";
import { devicesOf, switchingOf } from "./works.js";

/**
 * What to build and what to switch, as tables.
 * @param {StudyView} study
 * @param {PlanView} view
 */
export function worksTables(study, view) {
  return box("works", building(study, view), view.steps ? orderedSwitching(study, view.steps) : switching(study, view));
}

/**
 * @param {StudyView} study
 * @param {PlanView} view
 */
function building(study, { plan }) {
  const devices = devicesOf(study, plan).filter(({ isBuilt }) => isBuilt);
  const built = table(
    "What to build",
    [
      { title: "Device", value: ({ name }) => name },
      { title: "Where", value: ({ place }) => place },
      { title: "Size", unit: "", value: ({ sizes }) => sizes },
      { title: "Purchase price", unit: "", value: ({ price }) => money(price, study.currency) },
      { title: "Its yearly share", unit: "", value: ({ yearly }) => money(yearly, study.currency) },
    ],
    devices,
  );
  return devices.length > 0 && box("", h("h3", {}, "What to build"), built);
}

/**
 * @param {StudyView} study
 * @param {NonNullable<PlanView["steps"]>} steps
 */
function orderedSwitching({ network, currency, annuity, switchPrice }, steps) {
  const order = table(
    "Switches to change",
    [
      { title: "Step", value: (step) => `${steps.indexOf(step) + 1}` },
      { title: "Close branch", value: ({ close }) => branchName(network, close) },
      { title: "Then open branch", value: ({ open }) => branchName(network, open) },
      { title: "What it is worth", value: ({ worth }) => worth },
    ],
    steps,
  );
  const how = remark("In this order no load is cut off. Each step's worth is after those before it, with the plan's generators.");
  const price =
    switchPrice > 0 &&
    remark(
      `Each branch that changes costs ${money(switchPrice, currency)} to switch, which is ${money(switchPrice * annuity, currency)} a year. A step changes two.`,
    );
  return steps.length > 0 && box("", h("h3", {}, "Switches to change, in order"), order, how, price);
}

/**
 * @param {StudyView} study
 * @param {PlanView} view
 */
function switching(study, { plan }) {
  const { closed, opened } = switchingOf(study, plan);
  const named = (/** @type {number | undefined} */ branch) => (branch === undefined ? "" : branchName(study.network, branch));
  const rows = Array.from({ length: Math.max(closed.length, opened.length) }, (_, row) => row);
  const switched = table(
    "Switches to change",
    [
      { title: "Close branch", value: (row) => named(closed[row]) },
      { title: "Open branch", value: (row) => named(opened[row]) },
    ],
    rows,
  );
  const caveat = rows.length > 1 && remark("The rows are not a switching sequence.");
  return rows.length > 0 && box("", h("h3", {}, "Switches to change"), switched, caveat);
}

/**
 * @param {number} price
 * @param {string} currency
 */
function money(price, currency) {
  return price > 0 ? `${readable(price < 10 ? price : Math.round(price))} ${currency}`.trim() : "not priced";
}
