/** @import { ScatterSeriesOption, SeriesOption } from "echarts" */
/** @import { NetworkView } from "../data.js" */
/** @import { Paint } from "./paint.js" */
import { Figure, colours, itemTooltip, palette } from "./chart.js";
import { box, fill, h } from "./dom.js";
import { branchName, busName } from "./names.js";
import { amount, titleOf } from "./numbers.js";
import { classify } from "./paint.js";
import { routeNetwork } from "./routes.js";
import { Viewport } from "./viewport.js";

/** @typedef {{ name: string, on: string, shape: string, symbol: string, colour: string, size: number }} Style */
/**
 * A symbol on a bus or branch, or a band along a branch. Later styles are drawn on top. A line joins a bus to its partners.
 * @typedef {{ style: Style, at: number, text?: string, partners?: number[], lift?: number }} Mark
 */

export const styles = {
  open: { name: "Open switch", on: "branch", shape: "hollow", symbol: "rect", colour: colours.muted, size: 7 },
  opened: { name: "Switch to open", on: "branch", shape: "hollow", symbol: "rect", colour: colours.limit, size: 12 },
  closed: { name: "Switch to close", on: "branch", shape: "rect", symbol: "rect", colour: palette[0], size: 12 },
  source: { name: "Source", on: "bus", shape: "rect", symbol: "rect", colour: colours.ink, size: 15 },
};

/** With more buses than these in view, their ids would only be clutter. */
const mostLabels = 300;

/** Past this many buses, lines and symbols are drawn finer. */
const crowded = 600;

/** Of a line with fewer than three phases, over that of the others. */
const lateralWidth = 0.5;

/** The single-line diagram. Each colour is one series, so that ten thousand buses still pan. */
export class Diagram {
  #network;
  #layout;
  #figure;
  #viewport;
  #readout = h("output", { className: "remark" });
  /** @type {Paint | undefined} */
  #paint;
  #found = -1;

  /**
   * @param {NetworkView} network
   * @param {...HTMLElement} controls
   */
  constructor(network, ...controls) {
    this.#network = network;
    this.#layout = routeNetwork(network);
    this.#figure = new Figure({ dense: network.buses.length > 3 * crowded });
    const drawn = [...this.#layout.points, ...this.#layout.routes.flatMap((route) => route.path)];
    this.#viewport = new Viewport(this.#figure.plot, drawn, network.surveyed, () => this.#follow());
    const search = h("input", { type: "search", size: 8, onchange: () => this.#find(search.value.trim()) });
    this.element = box(
      network.buses.length > 60 ? "diagram large" : "diagram",
      box(
        "controls",
        ...controls,
        h("label", { className: "field" }, "Find a bus", search),
        this.#viewport.buttons,
        this.#readout,
      ),
      this.#figure.element,
      network.busLabels.some((label, bus) => label && label !== network.buses[bus]) &&
        h("p", { className: "remark" }, "Buses are marked with their ids. Point at one for the name that its file gives it."),
      network.phases?.some(({ length }) => length < 3) &&
        h(
          "p",
          { className: "remark" },
          "Thin lines have fewer than three phases. A colour shows the phase that is furthest out.",
        ),
      h("p", { className: "remark screen" }, "Drag or use the arrow keys to move. Zoom with + and −, or Ctrl and the wheel."),
    );
    addEventListener("beforeprint", () => this.#follow());
  }

  /**
   * @param {string} subject
   * @param {Paint} paint
   * @param {number[]} open
   * @param {Mark[]} marks
   * @param {number[]} [absent] Those of the open branches that are not there at all.
   */
  show(subject, paint, open, marks, absent = []) {
    this.#paint = paint;
    const taken = new Set([...absent, ...marks.filter((mark) => mark.style.on === "branch").map((mark) => mark.at)]);
    /** @type {Mark[]} */
    const all = [
      ...open.filter((at) => !taken.has(at)).map((at) => ({ style: styles.open, at })),
      ...this.#network.sources.map((at) => ({ style: styles.source, at })),
      ...marks,
    ];
    const wires = this.#wires(paint, new Set(open), new Set(absent));
    const drawn = stacked(all);
    const symbols = [...new Set(all.map(({ style }) => style))].map((style) => ({
      style,
      members: drawn.filter((mark) => mark.style === style),
    }));
    const { xAxis, yAxis, series } = this.#view();
    this.#figure.draw(
      `${subject}: ${titleOf({ ...paint, label: paint.label.toLowerCase() })}`,
      [...wires.keys, ...symbols.map(({ style }) => style)],
      {
        grid: { left: 0, right: 0, top: 0, bottom: 0, outerBoundsMode: "none" },
        xAxis: { ...xAxis, show: false },
        yAxis: { ...yAxis, show: false, inverse: true },
        tooltip: itemTooltip(({ value }) => {
          const [, , at, isBus] = /** @type {number[]} */ (value);
          const on = isBus ? "bus" : "branch";
          const here = all.filter((mark) => mark.at === at && mark.style.on === on);
          return [...this.#describe(on, at), ...here.map(({ style, text }) => [style.name, text].filter(Boolean).join(": "))];
        }),
        series: [...series, ...wires.series, ...symbols.flatMap(({ style, members }) => this.#marks(style, members))],
      },
    );
    if (this.#found >= 0) fill(this.#readout, this.#describe("bus", this.#found).join(". "));
  }

  /**
   * @param {Paint} paint
   * @param {Set<number>} open
   * @param {Set<number>} absent
   */
  #wires(paint, open, absent) {
    const { classes, classOf } = classify(paint);
    const { buses, ends, sources, phases } = this.#network;
    const isLateral = (/** @type {number} */ bus) => phases !== null && phases[bus].length < 3;
    const width = buses.length > crowded ? 1.3 : 2.6;
    const busClasses = paint.on === "bus" ? paint.values.map((value, bus) => classOf(value, bus)) : [];
    const branchClasses = ends.map((pair, branch) => {
      if (open.has(branch)) return -1;
      if (paint.on === "branch") return classOf(paint.values[branch], branch);
      const limited = pair.filter((bus) => !sources.includes(bus));
      const values = limited.flatMap((bus) => paint.values[bus] ?? []);
      return classOf(values.length > 0 ? (values[0] + values[values.length - 1]) / 2 : null, ...limited);
    });
    const members = (/** @type {number[]} */ of, /** @type {number} */ wanted) =>
      of.flatMap((it, at) => (it === wanted ? [at] : []));
    const plain = paint.on === "branch" ? buses.map((_, bus) => bus) : [];
    const painted = paint.on === "bus" ? busClasses.filter((_, bus) => !sources.includes(bus)) : branchClasses;
    return {
      keys: classes.filter(({ exceptional }, index) => !exceptional || painted.includes(index)),
      series: [
        this.#lines(
          [...open].filter((branch) => !absent.has(branch)),
          { color: colours.today, width: width / 2.4, type: "dashed" },
        ),
        ...[true, false].flatMap((thin) =>
          classes.flatMap((it, index) => {
            // What is outside the limits must stand out on a lateral too.
            const share = thin && it.width <= 1 ? lateralWidth : 1;
            const branches = members(branchClasses, index).filter((branch) => ends[branch].some(isLateral) === thin);
            const dots = members(busClasses, index).filter((bus) => isLateral(bus) === thin);
            return [
              this.#lines(branches, { color: it.colour, width: share * width * it.width }),
              this.#dots("bus", dots, it.colour, share * width * (2 + it.width)),
            ];
          }),
        ),
        this.#dots("bus", plain, colours.muted, width * 1.8),
        this.#dots(
          "branch",
          paint.on === "branch" ? [...ends.keys()].filter((branch) => !absent.has(branch)) : [],
          "transparent",
          14,
        ),
      ],
    };
  }

  /**
   * @param {number[]} branches
   * @param {{ color: string, width: number, type?: "dashed" | "dotted", opacity?: number, cap?: "round" }} lineStyle
   * @returns {SeriesOption}
   */
  #lines(branches, lineStyle) {
    const data = branches.flatMap((branch) => [...this.#layout.routes[branch].path, [NaN, NaN]]);
    return { type: "line", data, lineStyle, symbol: "none", silent: true, z: 2 };
  }

  /**
   * @param {string} on
   * @param {number[]} places
   * @param {string} color
   * @param {number} symbolSize
   * @returns {ScatterSeriesOption}
   */
  #dots(on, places, color, symbolSize) {
    const { points, routes } = this.#layout;
    const data = places.map((at) => (on === "bus" ? [...points[at], at, 1] : [...routes[at].middle, at, 0]));
    const large = { large: true, largeThreshold: crowded / 2, progressive: 0 };
    return { type: "scatter", data, symbolSize, itemStyle: { color, opacity: 1 }, z: 3, ...large };
  }

  /**
   * @param {Style} style
   * @param {Mark[]} marks
   * @returns {SeriesOption[]}
   */
  #marks(style, marks) {
    const [places, { points }] = [marks.map((mark) => mark.at), this.#layout];
    if (style.shape === "band") {
      const band = this.#lines(places, { color: style.colour, width: style.size, opacity: 0.55, cap: "round" });
      return [{ ...band, z: 1 }, this.#dots("branch", places, "transparent", 14)];
    }

    // The ends of a link meet in their middle.
    const links = marks.flatMap(({ at, partners = [] }) => {
      if (partners.length === 0) return [];
      const ends = [at, ...partners].map((bus) => points[bus]);
      const middle = [0, 1].map((axis) => ends.reduce((sum, end) => sum + end[axis], 0) / ends.length);
      return [points[at], middle, [NaN, NaN]];
    });
    const joining = this.#lines([], { color: style.colour, width: 2.5, type: "dotted" });
    return [/** @type {SeriesOption} */ ({ ...joining, data: links }), this.#symbols(style, marks)];
  }

  /**
   * @param {Style} style
   * @param {Mark[]} marks
   * @returns {ScatterSeriesOption}
   */
  #symbols({ on, shape, symbol, colour, size }, marks) {
    const shrunk = marks.length > 60 ? size / 2 : size;
    const places = marks.map((mark) => mark.at);
    return {
      ...this.#dots(on, places, colour, shrunk),
      symbol,
      symbolOffset: (_, { dataIndex }) => [0, -shrunk * (marks[dataIndex].lift ?? 0)],
      large: false,
      z: 5,
      itemStyle: {
        opacity: 1,
        ...(shape === "hollow"
          ? { color: "#fff", borderColor: colour, borderWidth: shrunk / 5 }
          : { color: colour, borderColor: "#fff" }),
      },
      label: {
        show: marks.some((mark) => mark.text),
        formatter: ({ dataIndex }) => marks[dataIndex].text ?? "",
        position: "top",
        distance: 2,
        color: colours.ink,
        fontSize: 11,
        fontWeight: "bold",
        textBorderColor: "#fff",
        textBorderWidth: 3,
      },
      labelLayout: ({ labelRect: { x, width } }) => {
        // A label at the edge moves in, unless its mark is out of view.
        const room = this.#figure.plot.clientWidth;
        const inView = x + width / 2 > 0 && x + width / 2 < room;
        return { hideOverlap: true, dx: inView ? Math.max(0, 2 - x) - Math.max(0, x + width + 2 - room) : 0 };
      },
    };
  }

  /** What depends on the part in view: the axes, the buses' ids and the ring round a bus that was searched for. */
  #view() {
    const [xAxis, yAxis] = this.#viewport.window();
    const seen = this.#layout.points.flatMap(([x, y], bus) =>
      x > xAxis.min && x < xAxis.max && y > yAxis.min && y < yAxis.max ? [bus] : [],
    );
    const named = seen.length <= (mostLabels * this.#figure.plot.clientWidth) / 1000 ? this.#withRoomForId(seen) : [];
    /** @type {ScatterSeriesOption[]} */
    const series = [
      {
        ...this.#dots("bus", named, "transparent", 1),
        id: "ids",
        silent: true,
        large: false,
        z: 4,
        label: {
          show: true,
          formatter: ({ dataIndex }) => this.#network.buses[named[dataIndex]],
          position: [6, 10],
          color: colours.muted,
          fontSize: 10,
          textBorderColor: "#fff",
          textBorderWidth: 2,
        },
        labelLayout: { hideOverlap: true },
      },
      {
        ...this.#dots("bus", this.#found < 0 ? [] : [this.#found], "transparent", 30),
        id: "found",
        silent: true,
        itemStyle: { color: "transparent", borderColor: colours.ink, borderWidth: 2 },
      },
    ];
    return { xAxis, yAxis, series };
  }

  /**
   * Those of the buses whose id, below and to the right, would cover no other.
   * @param {number[]} buses
   */
  #withRoomForId(buses) {
    const { points } = this.#layout;
    const units = this.#viewport.unitsPerPixel();
    return buses.filter((bus) => {
      const widthPx = 8 + 6.5 * this.#network.buses[bus].length;
      return !buses.some((other) => {
        const [right, down] = units.map((unit, axis) => (points[other][axis] - points[bus][axis]) / unit);
        return right > 0 && right < widthPx && down > 2 && down < 22;
      });
    });
  }

  #follow() {
    if (this.#paint) this.#figure.chart.setOption(this.#view());
  }

  /** @param {string} text */
  #find(text) {
    const { buses, busLabels } = this.#network;
    const byLabel = () => busLabels.findIndex((label) => text !== "" && label?.toLowerCase().includes(text.toLowerCase()));
    this.#found = buses.includes(text) ? buses.indexOf(text) : byLabel();
    fill(this.#readout, this.#found >= 0 ? this.#describe("bus", this.#found).join(". ") : text && `No bus is named ${text}.`);
    if (this.#found >= 0 && buses.length > mostLabels)
      this.#viewport.goTo(this.#layout.points[this.#found], Math.sqrt(buses.length / 25));
    else this.#follow();
  }

  /**
   * @param {"bus" | "branch"} on
   * @param {number} at
   */
  #describe(on, at) {
    const name = on === "bus" ? `Bus ${busName(this.#network, at)}` : `Branch ${branchName(this.#network, at)}`;
    const paint = this.#paint;
    const phases = on === "bus" ? this.#network.phases?.[at] : undefined;
    return [
      name,
      ...(phases ? [`${phases.length === 1 ? "Phase" : "Phases"} ${phases.join(", ") || "none"}`] : []),
      ...(paint?.on === on ? [`${paint.label}: ${amount(paint.values[at], paint.unit)}`] : []),
    ];
  }
}

/**
 * Marks at one place stand on one another, and the top one has all their texts.
 * @param {Mark[]} marks
 * @returns {Mark[]}
 */
function stacked(marks) {
  /** @type {Map<string, Mark[]>} */
  const piles = new Map();
  for (const mark of marks) {
    const place = `${mark.style.on} ${mark.at}`;
    piles.set(place, [mark, ...(piles.get(place) ?? [])]);
  }
  return marks.map((mark) => {
    const pile = piles.get(`${mark.style.on} ${mark.at}`) ?? [];
    const texts = mark === pile[0] ? pile.flatMap(({ text }) => text ?? []) : [];
    return { ...mark, lift: pile.length - 1 - pile.indexOf(mark), text: texts.join("\n") || undefined };
  });
}
