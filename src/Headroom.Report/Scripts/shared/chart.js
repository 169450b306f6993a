/** @import { EChartsOption, EChartsType, LineSeriesOption } from "echarts" */
import { box, fill, h } from "./dom.js";
import { amount, extent, precise } from "./numbers.js";

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const palette = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#1b2733", "#8d8400"];

export const colours = { plan: palette[0], today: "#8b949e", limit: palette[5], ink: "#1b2733", muted: "#55616d" };

/** @typedef {{ name: string, colour: string, shape?: string }} Key An entry of a legend; page.css draws the shapes. */

/** @type {Set<EChartsType>} */
const charts = new Set();

// A browser lays a page out for paper after the last script has run, so the charts take that width beforehand.
for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    document.body.classList.toggle("paper", event === "beforeprint");
    for (const chart of charts) {
      chart.resize();
      chart.getZr().refreshImmediately();
    }
  });
}

/** A chart with its title and legend. These are HTML, so that they wrap on a narrow screen. */
export class Figure {
  #legend = box("legend");
  #title = h("h3");

  /** @param {{ dense?: boolean }} [options] A dense chart has too many marks for SVG, which prints better. */
  constructor({ dense = false } = {}) {
    this.plot = h("div", { className: "plot", role: "img" });
    this.element = h("figure", {}, h("figcaption", {}, this.#title, this.#legend), this.plot);
    this.chart = echarts.init(this.plot, null, { renderer: dense ? "canvas" : "svg" });
    charts.add(this.chart);
    new ResizeObserver(() => this.#fit()).observe(this.plot);
  }

  /**
   * @param {string} title
   * @param {Key[]} keys
   * @param {EChartsOption} option
   */
  draw(title, keys, option) {
    fill(this.#title, title);
    fill(this.#legend, ...keys.map((key) => h("span", {}, swatch(key), key.name)));
    this.plot.ariaLabel = title;
    this.#fit();
    this.chart.setOption(
      {
        animation: false,
        textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
        grid: { left: 4, right: 16, top: 14, bottom: 4, outerBoundsMode: "same", outerBoundsContain: "all" },
        ...option,
      },
      true,
    );
  }

  #fit() {
    const { clientWidth, clientHeight } = this.plot;
    if (clientWidth !== this.chart.getWidth() || clientHeight !== this.chart.getHeight()) this.chart.resize();
  }
}

/** @param {Omit<Key, "name">} key */
export function swatch({ colour, shape = "line" }) {
  const element = h("i", { className: `swatch ${shape}` });
  element.style.color = colour;
  return element;
}

const axisStyle = {
  nameLocation: /** @type {const} */ ("middle"),
  nameGap: 28,
  nameTextStyle: { color: colours.muted },
  axisLine: { onZero: false, lineStyle: { color: "#b8c0c8" } },
  splitLine: { lineStyle: { color: "#e9edf0" } },
};

/**
 * @param {string} name With its unit.
 * @param {number[]} [limits] Values that must lie inside the axis.
 */
export function valueAxis(name, limits = []) {
  /** @param {{ min: number, max: number }} data */
  const padded = ({ min, max }) => {
    const [low, high] = extent([min, max, ...limits].filter(Number.isFinite));
    return [low === 0 ? 0 : low - (high - low) * 0.04, high + (high - low) * 0.04];
  };
  const bounded = limits.length > 0;
  return {
    ...axisStyle,
    type: /** @type {const} */ ("value"),
    name,
    scale: true,
    min: bounded ? (/** @type {{ min: number, max: number }} */ data) => padded(data)[0] : undefined,
    max: bounded ? (/** @type {{ min: number, max: number }} */ data) => padded(data)[1] : undefined,
    axisTick: { show: false },
    axisLabel: {
      color: colours.muted,
      hideOverlap: true,
      formatter: precise,
      ...(bounded && { showMinLabel: limits.includes(0), showMaxLabel: false }),
    },
  };
}

/**
 * @param {string} name
 * @param {string[]} data
 * @param {{ whole?: boolean }} [options] Whether every name is shown, on as many lines as it needs.
 */
export function categoryAxis(name, data, { whole = false } = {}) {
  return {
    ...axisStyle,
    type: /** @type {const} */ ("category"),
    name,
    data,
    axisLabel: { color: colours.muted, width: 110, overflow: /** @type {const} */ ("break"), ...(whole && { interval: 0 }) },
  };
}

export function timeAxis() {
  return {
    ...axisStyle,
    type: /** @type {const} */ ("time"),
    name: "Local time",
    axisLabel: { color: colours.muted, hideOverlap: true, formatter: { year: "{MMM} {yyyy}", month: "{MMM}", day: "{d} {MMM}" } },
  };
}

/**
 * @param {Key} key
 * @param {LineSeriesOption["data"]} data
 * @returns {LineSeriesOption}
 */
export function curve({ name, colour, shape }, data) {
  const type = shape === "dashed" || shape === "dotted" ? shape : "solid";
  return {
    type: "line",
    name,
    data,
    color: colour,
    showSymbol: false,
    lineStyle: { width: 1.6, type },
    emphasis: { disabled: true },
  };
}

/** @type {Key} */
export const limitKey = { name: "Limit", colour: colours.limit, shape: "dashed" };

/**
 * @param {number[]} limits
 * @param {"xAxis" | "yAxis"} [axis]
 * @returns {LineSeriesOption}
 */
export function limitLines(limits, axis = "yAxis") {
  const data = limits.map((limit) => ({ [axis]: limit }));
  const lineStyle = { color: colours.limit, width: 1.4 };
  return { type: "line", markLine: { data, lineStyle, symbol: "none", silent: true, precision: 6, label: { show: false } } };
}

/**
 * A tooltip of every series at the pointer. ECharts escapes the names in it.
 * @param {string} unit
 * @returns {EChartsOption["tooltip"]}
 */
export function axisTooltip(unit) {
  return { trigger: "axis", confine: true, valueFormatter: (value) => amount(typeof value === "number" ? value : null, unit) };
}

/**
 * A tooltip of one mark. It is made of elements, because ECharts would read a string as markup.
 * @param {(mark: { seriesIndex?: number, dataIndex: number, value: unknown }) => string[]} describe Gives a heading, then lines.
 * @returns {EChartsOption["tooltip"]}
 */
export function itemTooltip(describe) {
  return {
    confine: true,
    formatter: (marks) => {
      const [heading, ...lines] = describe([marks].flat()[0]);
      return box("tip", h("b", {}, heading), ...lines.map((line) => box("", line)));
    },
  };
}
