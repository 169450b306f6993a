/** @import { Quantity } from "../data.js" */
import { Figure, itemTooltip, valueAxis } from "./chart.js";
import { box } from "./dom.js";
import { amount, titleOf } from "./numbers.js";

/**
 * @typedef {object} PlanSet
 * @property {string} name
 * @property {string} colour
 * @property {"circle" | "diamond" | "triangle" | "rect" | "ring"} shape
 * @property {number} size
 * @property {{ name: string, values: (number | undefined)[] }[]} plans The values follow the objectives.
 */

/** Plans as points between two or more objectives: a chart for each pair, or past four for the first with each other. */
export class FrontCharts {
  #objectives;
  #panels;

  /**
   * @param {Quantity[]} objectives
   * @param {(set: number, plan: number) => void} [onChoose]
   */
  constructor(objectives, onChoose) {
    this.#objectives = objectives;
    this.#panels = objectives
      .flatMap((_, x) => objectives.map((_, y) => ({ x, y })))
      .filter(({ x, y }) => x < y && (x === 0 || objectives.length <= 4))
      .map((pair) => ({ ...pair, figure: new Figure() }));
    for (const { figure } of this.#panels) figure.chart.on("click", (mark) => onChoose?.(mark.seriesIndex ?? 0, mark.dataIndex));
    this.element = box(this.#panels.length > 1 ? "columns" : "tall", ...this.#panels.map(({ figure }) => figure.element));
  }

  /** @param {PlanSet[]} sets Later ones are drawn on top. */
  draw(sets) {
    const objectives = this.#objectives;
    const tooltip = itemTooltip(({ seriesIndex = 0, dataIndex }) => {
      const { name, values } = sets[seriesIndex].plans[dataIndex];
      return [name, ...objectives.map(({ label, unit }, index) => `${label}: ${amount(values[index], unit)}`)];
    });
    for (const { x, y, figure } of this.#panels) {
      figure.draw(`${objectives[y].label} against ${objectives[x].label.toLowerCase()}`, sets, {
        xAxis: valueAxis(titleOf(objectives[x])),
        yAxis: valueAxis(titleOf(objectives[y])),
        tooltip,
        series: sets.map(({ colour, shape, size, plans }, index) => ({
          type: "scatter",
          z: 2 + index,
          data: plans.map(({ values }) => [values[x], values[y]]),
          symbol: shape === "ring" ? "circle" : shape,
          symbolSize: size,
          silent: shape === "ring",
          itemStyle:
            shape === "ring"
              ? { color: "transparent", borderColor: colour, borderWidth: 2, opacity: 1 }
              : { color: colour, borderColor: "#fff", borderWidth: 0.6, opacity: 1 },
        })),
      });
    }
  }
}
