/** @import { PlanView, StudyView } from "../data.js" */
/** @import { Choice } from "./choice.js" */
import { Figure, axisTooltip, categoryAxis, colours, limitKey, limitLines, valueAxis } from "../shared/chart.js";
import { box, fill, h, section } from "../shared/dom.js";
import { badge, remark } from "../shared/frame.js";
import { branchId } from "../shared/names.js";
import { titleOf } from "../shared/numbers.js";
import { table } from "../shared/table.js";
import { branchMeasure } from "./network.js";
import { drawPhases, drawProfile } from "./profile.js";

const mostBranches = 12;

/**
 * Voltage along the feeders and the most loaded branches, before and after, and where each limit is nearest.
 * @param {StudyView} study
 */
export function limitsPart(study) {
  const dense = study.network.buses.length > 1000;
  const [voltages, loadings] = [new Figure({ dense }), new Figure()];
  const ends = /** @type {const} */ (["lowest", "highest"]).slice(0, study.scenarios > 1 ? 2 : 1);
  const byPhase = study.network.phases ? ends.map((end) => ({ end, figure: new Figure({ dense }) })) : [];
  const nearest = box("");
  return {
    element: section(
      "limits",
      "Voltage and loading",
      box("columns tall", voltages.element, loadings.element),
      byPhase.length > 0 && box("columns tall", ...byPhase.map(({ figure }) => figure.element)),
      study.network.distances.isElectrical &&
        remark("The network's file does not give every line's length, so distance is the impedance of the path from the source."),
      nearest,
    ),
    /** @param {Choice} choice */
    show({ chosen }) {
      const view = study.plans[chosen];
      drawProfile(voltages, study, view);
      drawLoadings(loadings, study, view);
      for (const { end, figure } of byPhase)
        drawPhases(figure, study.network, view, end, `With the plan: ${ends.length > 1 ? `${end} ` : ""}voltage on each phase`);
      fill(
        nearest,
        ...(view.limits.length > 0 ? [h("h3", {}, "Where the plan comes nearest to each limit"), limitTable(view)] : []),
      );
    },
  };
}

/**
 * The branches that are most loaded, today or with the plan.
 * @param {Figure} figure
 * @param {StudyView} study
 * @param {PlanView} view
 */
function drawLoadings(figure, { network, baseline, before }, view) {
  const measure = branchMeasure(network);
  const limits = measure.breaks ? [100] : [];
  const [today, planned] = [measure.of(baseline), measure.of(view)];
  const most = (/** @type {number} */ branch) => Math.max(today[branch] ?? 0, planned[branch] ?? 0);
  const shown = [...network.branches.keys()]
    .sort((a, b) => most(b) - most(a))
    .slice(0, mostBranches)
    .sort((a, b) => (planned[b] ?? 0) - (planned[a] ?? 0));
  const bars = [
    { name: before, colour: colours.today, shape: "rect", values: today },
    { name: "With the plan", colour: colours.plan, shape: "rect", values: planned },
  ];
  const ids = shown.map((branch) => branchId(network, branch));
  const axis = categoryAxis("", ids, { whole: true });
  figure.draw("The most loaded branches", [...bars, ...limits.map(() => limitKey)], {
    xAxis: valueAxis(titleOf(measure), [0, ...limits]),
    // A bar is one line high, and a bank has several ids. The tooltip gives them all.
    yAxis: { ...axis, axisLabel: { ...axis.axisLabel, width: 140, overflow: "truncate" }, inverse: true },
    tooltip: axisTooltip(measure.unit),
    series: [
      ...bars.map(({ name, colour, values }) => ({
        type: /** @type {const} */ ("bar"),
        name,
        color: colour,
        data: shown.map((branch) => values[branch]),
        barGap: 0,
        barMaxWidth: 16,
      })),
      limitLines(limits, "xAxis"),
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
