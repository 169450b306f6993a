/** @import { PlanView, StudyView } from "../data.js" */
/** @import { Choice } from "./choice.js" */
import { Figure, axisTooltip, categoryAxis, colours, curve, limitKey, limitLines, valueAxis } from "../shared/chart.js";
import { box, fill, h, section } from "../shared/dom.js";
import { badge } from "../shared/frame.js";
import { branchId } from "../shared/names.js";
import { titleOf, unpackSpread } from "../shared/numbers.js";
import { table } from "../shared/table.js";
import { branchMeasure } from "./network.js";

/**
 * Voltage by bus and loading by branch, before and after, and where each limit is nearest.
 * @param {StudyView} study
 */
export function limitsPart(study) {
  const dense = study.network.buses.length > 1000;
  const [voltages, loadings] = [new Figure({ dense }), new Figure({ dense })];
  const nearest = box("");
  return {
    element: section("limits", "Voltage and loading", voltages.element, loadings.element, nearest),
    /** @param {Choice} choice */
    show({ chosen }) {
      const view = study.plans[chosen];
      drawVoltages(voltages, study, view);
      drawLoadings(loadings, study, view);
      fill(
        nearest,
        ...(view.limits.length > 0 ? [h("h3", {}, "Where the plan comes nearest to each limit"), limitTable(view)] : []),
      );
    },
  };
}

/**
 * @param {Figure} figure
 * @param {StudyView} study
 * @param {PlanView} view
 */
function drawVoltages(figure, { network, baseline, scenarios }, view) {
  const lines = [
    { name: "Today", colour: colours.today, ...unpackSpread(baseline.voltagesPu) },
    { name: "With the plan", colour: colours.plan, ...unpackSpread(view.voltagesPu) },
  ].flatMap(({ name, colour, lowest, highest }) =>
    scenarios === 1
      ? [{ name, colour, data: lowest }]
      : [
          { name: `${name}, lowest`, colour, data: lowest },
          { name: `${name}, highest`, colour, shape: "dotted", data: highest },
        ],
  );
  const shared = network.voltageLimitsPu.length > 0;
  const bands = [0, 1].map((end) => network.bandsPu.map((band) => band?.[end] ?? null));
  const limits = shared
    ? [limitLines(network.voltageLimitsPu)]
    : bands.map((data) => ({ ...curve(limitKey, data), step: /** @type {const} */ ("middle") }));
  figure.draw("Voltage by bus", [...lines, limitKey], {
    xAxis: categoryAxis("Bus", network.buses),
    yAxis: valueAxis("Voltage (pu)", network.voltageLimitsPu),
    tooltip: axisTooltip("pu"),
    series: [...lines.map((line) => curve(line, line.data)), ...limits],
  });
}

/**
 * @param {Figure} figure
 * @param {StudyView} study
 * @param {PlanView} view
 */
function drawLoadings(figure, { network, baseline }, view) {
  const measure = branchMeasure(network);
  const limits = measure.breaks ? [100] : [];
  const bars = [
    { name: "Today", colour: colours.today, shape: "rect", data: measure.of(baseline) },
    { name: "With the plan", colour: colours.plan, shape: "rect", data: measure.of(view) },
  ];
  const ids = network.branches.map((_, branch) => branchId(network, branch));
  figure.draw(`${measure.label} by branch`, [...bars, ...limits.map(() => limitKey)], {
    xAxis: categoryAxis("Branch", ids),
    yAxis: valueAxis(titleOf(measure), [0, ...limits]),
    tooltip: axisTooltip(measure.unit),
    series: [
      ...bars.map((bar) =>
        // Bars thinner than a pixel would vanish.
        ids.length > 200
          ? curve(bar, bar.data)
          : { type: /** @type {const} */ ("bar"), name: bar.name, color: bar.colour, data: bar.data, barGap: 0 },
      ),
      limitLines(limits),
    ],
  });
}

/** @param {PlanView} view */
function limitTable({ limits }) {
  /** @type {import("../shared/table.js").Field<PlanView["limits"][number]>[]} */
  const fields = [
    { title: "Limit", value: ({ name }) => name[0].toUpperCase() + name.slice(1) },
    { title: "Where", value: ({ where }) => where },
    { title: "When", value: ({ when }) => when },
    { title: "Reached", unit: "", value: ({ reached }) => reached },
    { title: "Allowed", unit: "", value: ({ allowed }) => allowed },
    {
      title: "State",
      value: ({ broken }) => Number(broken),
      cell: ({ broken }) => (broken ? badge("Broken", "bad") : badge("Kept", "good")),
    },
  ];
  return table(
    "Limits",
    fields.filter(({ value }) => limits.some((limit) => value(limit) !== "")),
    limits,
  );
}
