/** @import { OutageView, StudyView } from "../data.js" */
/** @import { Choice } from "./choice.js" */
import { box, fill, h, section } from "../shared/dom.js";
import { branchName } from "../shared/names.js";
import { readable } from "../shared/numbers.js";
import { sortableTable } from "../shared/table.js";

/**
 * For each outage, what it cuts off, how that is restored and what remains.
 * @param {StudyView} study
 */
export function outagesPart({ network, baseline, plans, currency }) {
  const content = box("");
  const today = new Map(baseline.outages.map((outage) => [outage.branch, outage.unservedKw]));
  /** @type {import("../shared/table.js").Field<OutageView>[]} */
  const fields = [
    { title: "Branch out", value: ({ branch }) => branchName(network, branch) },
    { title: "Buses cut off", unit: "count", value: ({ cutOffBuses }) => cutOffBuses },
    { title: "Cut off (kW)", unit: "kW", value: ({ cutOffKw }) => cutOffKw },
    { title: "By switching (kW)", unit: "kW", value: ({ switchedKw }) => switchedKw },
    { title: "As an island (kW)", unit: "kW", value: ({ heldKw }) => heldKw },
    { title: "Shed (kW)", unit: "kW", value: ({ shedKw }) => shedKw },
    { title: "Unserved (kW)", unit: "kW", value: ({ unservedKw }) => unservedKw },
    { title: "Unserved today (kW)", unit: "kW", value: ({ branch }) => today.get(branch) },
    { title: `Cost (${`${currency} a year`.trim()})`, unit: "", value: ({ cost }) => cost },
    { title: "In the worst scenario", value: ({ restoration }) => restoration },
  ];
  return {
    element: section("outages", "Outages", content),
    /** @param {Choice} choice */
    show({ chosen }) {
      const outages = [...plans[chosen].outages].sort((a, b) => b.cost - a.cost);
      const whole = outages.filter(({ shedKw, unservedKw }) => shedKw + unservedKw === 0).length;
      fill(
        content,
        h(
          "p",
          {},
          `Outages after which all load is supplied in every scenario: ${readable(whole)} of ${readable(outages.length)}. `,
          "Powers are means over the scenarios. Load may also be shed or left unserved outside the part that was cut off, to keep the limits.",
        ),
        sortableTable("Outages", fields, outages),
      );
    },
  };
}
