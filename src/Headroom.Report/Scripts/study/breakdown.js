/** @import { PlanView, StudyView } from "../data.js" */
/** @import { Choice } from "./choice.js" */
import { Figure, axisTooltip, categoryAxis, colours, valueAxis } from "../shared/chart.js";
import { box, fill, h, section } from "../shared/dom.js";
import { amount, figure, readable, titleOf, yearlyMwh } from "../shared/numbers.js";
import { table } from "../shared/table.js";
import { devicesOf } from "./works.js";

/** The metrics that are means over the year, and so stand for an energy. */
const meanPowers = ["loss_kw", "branch_loss_kw", "sop_loss_kw", "storage_loss_kw", "import_kw", "generated_kw"];

/** @type {import("echarts").BarSeriesOption} */
const labelledBar = {
  type: "bar",
  barMaxWidth: 26,
  label: { show: true, position: "right", color: colours.ink, formatter: ({ value }) => readable(Number(value)) },
};

/**
 * Sizes by site, the cost breakdown and every metric.
 * @param {StudyView} study
 */
export function breakdownPart(study) {
  const [sizes, costs] = [new Figure(), new Figure()];
  const metrics = box("");
  return {
    element: section(
      "figures",
      "Sizes and costs",
      box("columns", sizes.element, costs.element),
      h("details", {}, h("summary", {}, "Every metric, before and after"), metrics),
    ),
    /** @param {Choice} choice */
    show({ chosen }) {
      const view = study.plans[chosen];
      const [devices, parts] = [devicesOf(study, view.plan).filter(({ unit }) => unit !== ""), costParts(study, view)];
      sizes.element.hidden = devices.length === 0;
      costs.element.hidden = parts.length === 0;
      drawSizes(sizes, devices);
      drawCosts(costs, parts, study, view);
      fill(metrics, metricTable(study, view));
    },
  };
}

/**
 * Axes for bars that run to the right, with room for the number at each one's end.
 * @param {Figure} chart
 * @param {string[]} names
 * @param {string} title
 * @param {number} rowPx
 */
function sideways(chart, names, title, rowPx) {
  chart.plot.style.height = `${Math.max(200, 70 + rowPx * names.length)}px`;
  return {
    yAxis: { ...categoryAxis("", names, { whole: true }), inverse: true },
    xAxis: { ...valueAxis(title, [0]), splitNumber: 4, max: (/** @type {{ max: number }} */ { max }) => max * 1.3 },
  };
}

/**
 * @param {Figure} chart
 * @param {ReturnType<typeof devicesOf>} devices
 */
function drawSizes(chart, devices) {
  const kinds = new Map(
    devices.map(({ style, name, unit }) => [name, { name: `${name}, ${unit}`, colour: style.colour, shape: "rect" }]),
  );
  const units = [...new Set(devices.map(({ unit }) => unit))].join(", ");
  chart.draw("Sizes by site", [...kinds.values()], {
    ...sideways(
      chart,
      devices.map(({ site }) => site),
      `Size (${units})`,
      24,
    ),
    series: [{ ...labelledBar, data: devices.map(({ style, size }) => ({ value: size, itemStyle: { color: style.colour } })) }],
  });
}

/**
 * @param {StudyView} study
 * @param {PlanView} view
 */
function costParts({ metrics, baseline }, view) {
  return metrics.filter(
    ({ key }) => key.endsWith("_cost") && key !== "annual_cost" && (view.metrics[key] || baseline.metrics[key]),
  );
}

/**
 * @param {Figure} chart
 * @param {StudyView["metrics"]} parts
 * @param {StudyView} study
 * @param {PlanView} view
 */
function drawCosts(chart, parts, { baseline, before, currency }, view) {
  const unit = `${currency} a year`.trim();
  const keys = [...parts.map(({ key }) => key), "annual_cost"];
  const bars = [
    { name: before, colour: colours.today, shape: "rect", metrics: baseline.metrics },
    { name: "With the plan", colour: colours.plan, shape: "rect", metrics: view.metrics },
  ];
  chart.draw("Annual cost by part", bars, {
    ...sideways(chart, [...parts.map(({ label }) => label), "Total"], `Cost (${unit})`, 44),
    tooltip: axisTooltip(unit),
    series: bars.map(({ name, colour, metrics }) => ({
      ...labelledBar,
      name,
      color: colour,
      data: keys.map((key) => metrics[key] ?? 0),
    })),
  });
}

/**
 * @param {StudyView} study
 * @param {PlanView} view
 */
function metricTable({ metrics, baseline, before }, view) {
  return table(
    "Every metric",
    [
      { title: "Metric", value: titleOf },
      { title: "Key", value: ({ key }) => key, cell: ({ key }) => h("code", {}, key) },
      { title: before, unit: "", value: ({ key, unit }) => figure(baseline.metrics[key], unit) },
      { title: "With the plan", unit: "", value: ({ key, unit }) => figure(view.metrics[key], unit) },
      {
        title: "As energy, with the plan",
        unit: "",
        value: ({ key }) => (meanPowers.includes(key) ? amount(yearlyMwh(view.metrics[key]), "MWh a year") : ""),
      },
    ],
    metrics,
  );
}
