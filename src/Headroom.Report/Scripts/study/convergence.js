/** @import { StudyView } from "../data.js" */
import { Figure, axisTooltip, colours, curve, valueAxis } from "../shared/chart.js";
import { box, section } from "../shared/dom.js";
import { remark } from "../shared/frame.js";
import { titleOf } from "../shared/numbers.js";

/**
 * How the search went, from the first round that had a feasible plan.
 * @param {StudyView} study
 */
export function convergenceSection({ history, objectives }) {
  const records = history.filter((record) => record.best.length > 0);
  if (records.length < 2) return null;
  const panels = objectives.map(({ label, unit }, index) => ({
    title: `${label}, best so far`,
    label,
    unit,
    values: records.map((record) => record.best[index]),
  }));
  if (objectives.length > 1) {
    const values = records.map((record) => record.hypervolume);
    panels.push({ title: "Quality of the whole front", label: "Hypervolume", unit: "index", values });
  }
  const figures = panels.map((panel) => {
    const figure = new Figure();
    const points = records.map(({ generation }, index) => [generation, panel.values[index]]);
    figure.draw(panel.title, [], {
      xAxis: { ...valueAxis("Round of the search"), minInterval: 1 },
      yAxis: { ...valueAxis(titleOf(panel)), boundaryGap: ["5%", "5%"], splitNumber: 4 },
      tooltip: axisTooltip(panel.unit),
      series: [curve({ name: panel.label, colour: colours.plan }, points)],
    });
    return figure.element;
  });
  return section(
    "search",
    "The search",
    remark(
      "A curve that has levelled off shows that more rounds would add little. It steps back where the search took in harder scenarios.",
    ),
    box("columns small", ...figures),
  );
}
