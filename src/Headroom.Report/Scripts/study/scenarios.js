/** @import { SeriesView, StudyView } from "../data.js" */
/** @import { Key } from "../shared/chart.js" */
/** @import { Choice } from "./choice.js" */
import {
  Figure,
  axisTooltip,
  categoryAxis,
  colours,
  curve,
  limitKey,
  limitLines,
  palette,
  timeAxis,
  valueAxis,
} from "../shared/chart.js";
import { box, chooser, fill, section } from "../shared/dom.js";
import { remark } from "../shared/frame.js";
import { readable, unpack, unpackWhole } from "../shared/numbers.js";

/** @typedef {Key & { series: SeriesView, of: Exclude<keyof SeriesView, "minutes"> }} Trace One quantity of one plan. */

/** Up to this many scenarios that are no time series, each has a bar. */
const mostBars = 48;

const monthName = new Intl.DateTimeFormat("en", { month: "long", year: "numeric", timeZone: "UTC" });

/**
 * Output and loss by scenario, and duration curves.
 * @param {StudyView} study
 * @param {SeriesView} today
 */
export function scenariosPart(study, today) {
  const rated = study.network.ratingsA.some((rating) => rating !== null);
  const [power, loss, powerCurve, lossCurve, voltageCurve, loadingCurve] = Array.from({ length: 6 }, () => new Figure());
  const months = [...new Set(monthsOf(today))];
  const period = chooser("Period", ["All", ...months], draw);
  const coverage = remark("");
  const curves = [powerCurve, lossCurve, voltageCurve, ...(rated ? [loadingCurve] : [])];
  let plan = today;
  return {
    element: section(
      "scenarios",
      today.minutes ? "Through time" : "Across the scenarios",
      coverage,
      months.length > 2 && box("controls", period.element),
      box("columns", power.element, loss.element, ...curves.map((figure) => figure.element)),
    ),
    /** @param {Choice} choice */
    show({ chosen }) {
      plan = study.plans[chosen].series ?? today;
      const rows = plan.scenarios.steps.length;
      const sample = `These charts show an even sample of ${readable(rows)} of the ${readable(study.scenarios)} scenarios, so they may miss the extremes. The figures elsewhere on this page cover them all.`;
      fill(coverage, rows < study.scenarios && sample);
      draw();
    },
  };

  function draw() {
    /** @type {(of: Trace["of"], suffix?: string, shape?: string) => Trace[]} */
    const both = (of, suffix = "", shape = "line") => [
      { name: `${study.before}${suffix}`, colour: colours.today, shape, series: today, of },
      { name: `With the plan${suffix}`, colour: colours.plan, shape, series: plan, of },
    ];
    /** @type {Trace[]} */
    const generation = plan.generatedKw.steps.some(Boolean)
      ? [{ name: "Output of the new generators", colour: palette[1], series: plan, of: "generatedKw" }]
      : [];
    const month = period.select.selectedIndex > 0 ? period.select.value : null;
    const imports = both("importKw", ", import");
    const voltages = [...both("vminPu", ", lowest"), ...both("vmaxPu", ", highest", "dotted")];
    drawByScenario(power, generation.length > 0 ? "Output" : "Import", generation.length > 0 ? generation : imports, month);
    drawByScenario(loss, "Loss", both("lossKw"), month);
    drawDuration(powerCurve, "Power", "kW", [...imports, ...generation], []);
    drawDuration(lossCurve, "Loss", "kW", both("lossKw"), []);
    drawDuration(voltageCurve, "Voltage", "pu", voltages, study.network.voltageLimitsPu);
    if (rated) drawDuration(loadingCurve, "Highest loading", "%", both("loadingPercent"), [100]);
  }
}

/** @param {SeriesView} series */
function monthsOf({ minutes }) {
  return minutes ? unpackWhole(minutes).map((minute) => monthName.format(minute * 60_000)) : [];
}

/**
 * @param {Figure} figure
 * @param {string} label
 * @param {Trace[]} traces
 * @param {string | null} month
 */
function drawByScenario(figure, label, traces, month) {
  const [{ series: first }] = traces;
  const numbers = (/** @type {SeriesView} */ series) => unpackWhole(series.scenarios).map((index) => index + 1);
  const common = { yAxis: valueAxis(`${label} (kW)`, [0]), tooltip: axisTooltip("kW") };
  if (!first.minutes && traces.every(({ series }) => series.scenarios.steps.length <= mostBars)) {
    const shown = [...new Set(traces.flatMap(({ series }) => numbers(series)))].sort((a, b) => a - b);
    figure.draw(
      `${label} by scenario`,
      traces.map((trace) => ({ ...trace, shape: "rect" })),
      {
        ...common,
        xAxis: categoryAxis("Scenario", shown.map(String)),
        series: traces.map(({ name, colour, series, of }) => {
          const [values, own] = [unpack(series[of]), numbers(series)];
          return { type: "bar", name, color: colour, barGap: 0, data: shown.map((number) => values[own.indexOf(number)]) };
        }),
      },
    );
    return;
  }
  figure.draw(`${label} ${first.minutes ? "through time" : "by scenario"}`, traces, {
    ...common,
    useUTC: true,
    xAxis: first.minutes ? timeAxis() : { ...valueAxis("Scenario"), max: "dataMax" },
    series: traces.map((trace) => {
      const { series, of } = trace;
      const places = series.minutes ? unpackWhole(series.minutes).map((minute) => minute * 60_000) : numbers(series);
      const months = month ? monthsOf(series) : [];
      const points = unpack(series[of]).flatMap((value, row) => (month && months[row] !== month ? [] : [[places[row], value]]));
      return { ...curve(trace, points), lineStyle: { width: points.length > 1000 ? 0.6 : 1.4, opacity: 0.85 } };
    }),
  });
}

/**
 * @param {Figure} figure
 * @param {string} label
 * @param {string} unit
 * @param {Trace[]} traces
 * @param {number[]} limits
 */
function drawDuration(figure, label, unit, traces, limits) {
  const axis = valueAxis("Share of the time at or above (%)");
  figure.draw(`${label}: duration curve`, limits.length > 0 ? [...traces, limitKey] : traces, {
    xAxis: { ...axis, min: 0, max: 100 },
    yAxis: valueAxis(`${label} (${unit})`, limits),
    tooltip: axisTooltip(unit),
    series: [
      ...traces.map((trace) => ({ ...curve(trace, durationPoints(trace)), step: /** @type {const} */ ("start") })),
      limitLines(limits),
    ],
  });
}

/**
 * A trace's values from the highest down, at every quarter percent of the weight of the scenarios that have a solution.
 * @param {Trace} trace
 */
function durationPoints({ series, of }) {
  const weights = unpackWhole(series.weights);
  const rows = unpack(series[of])
    .flatMap((value, row) => (value === null ? [] : [{ value, weight: weights[row] }]))
    .sort((a, b) => b.value - a.value);
  const total = rows.reduce((sum, { weight }) => sum + weight, 0);
  let [row, passed] = [0, 0];
  return Array.from({ length: rows.length > 0 ? 401 : 0 }, (_, step) => {
    while (row < rows.length - 1 && (step === 400 || passed + rows[row].weight < (total * step) / 400))
      passed += rows[row++].weight;
    return [step / 4, rows[row].value];
  });
}
