/** @import { BusCapacityView, CapacityView } from "./data.js" */
import { Figure, categoryAxis, curve, itemTooltip, palette, valueAxis } from "./shared/chart.js";
import { Diagram } from "./shared/diagram.js";
import { box, chooser, h, pageData, section } from "./shared/dom.js";
import { noteList, remark, showReport, verdict, warningList } from "./shared/frame.js";
import { busName } from "./shared/names.js";
import { amount, extent, readable } from "./shared/numbers.js";
import { sortableTable } from "./shared/table.js";

/** @type {CapacityView} */
const map = await pageData();
const { network, buses } = map;
const diagram = new Diagram(network);
const bars = new Figure({ dense: buses.length > 1000 });
const draws = new Figure();

/** @type {{ title: string, unit: string, value: (bus: BusCapacityView) => number | null }[]} */
const further = [
  { title: "With curtailment", unit: "kW", value: ({ flexibleKw }) => flexibleKw },
  ...map.limits.map((name, at) => ({
    title: `By ${name} alone`,
    unit: "kW",
    value: (/** @type {BusCapacityView} */ { byLimit }) => byLimit[at],
  })),
  { title: "Fault level", unit: "kA", value: ({ faultKa }) => faultKa },
];
const others = further.filter(({ value }) => buses.some((bus) => value(bus) !== null));
const layers = [{ title: "Capacity", unit: "kW", value: (/** @type {BusCapacityView} */ { kw }) => kw }, ...others];
const layer = chooser(
  "Show",
  layers.map(({ title }) => title),
  drawMap,
);
const list = sortableTable(
  "Capacity of each bus",
  [
    { title: "Bus", value: ({ bus }) => busName(network, bus) },
    { title: "Capacity (kW)", unit: "kW", value: ({ kw }) => kw },
    { title: "Limit that binds", value: ({ limit }) => limit },
    { title: "Where", value: ({ where }) => where },
    ...(buses.some(({ when }) => when) ? [{ title: "When", value: (/** @type {{ when: string }} */ { when }) => when }] : []),
    ...others.map((field) => ({ ...field, title: `${field.title} (${field.unit})` })),
  ],
  buses,
);

showReport("Capacity map", map, [
  h(
    "section",
    { id: "answer", ariaLabel: "The answer" },
    ...verdict(map.headline, map.outcome),
    ...noteList(map.notes),
    warningList(map.warnings),
  ),
  map.totalsKw.length > 0 &&
    section("draws", "At random customers", remark("Each draw adds units until a limit breaks."), draws.element),
  section("network", "The network", layers.length > 1 && box("controls", layer.element), diagram.element),
  section("buses", "Bus by bus", bars.element, list),
]);
drawMap(0);
drawBars();
drawDraws();

/** @param {number} chosen */
function drawMap(chosen) {
  const { title, unit, value } = layers[chosen];
  /** @type {(number | null)[]} */
  const values = network.buses.map(() => null);
  for (const each of buses) values[each.bus] = value(each);
  // Buses beside a source can take many times more than the rest, and would leave one colour for all those.
  const sorted = values.filter((kw) => kw !== null).sort((a, b) => a - b);
  const range = extent(sorted.slice(0, Math.ceil(sorted.length * 0.85)));
  diagram.show("Each bus alone", { label: title, unit, on: "bus", values, range, missing: "No limit binds" }, network.open, []);
}

function drawDraws() {
  const { totalsKw } = map;
  const key = { name: "Draws", colour: palette[0] };
  const points = totalsKw.map((kw, rank) => [kw, 100 * (1 - rank / totalsKw.length)]);
  draws.draw("The chance that a total fits", [], {
    xAxis: valueAxis("Total (kW)"),
    yAxis: valueAxis("Draws that take it (%)", [0, 100]),
    tooltip: {
      ...itemTooltip(({ dataIndex }) => [
        amount(points[dataIndex][0], "kW"),
        `fits in ${readable(points[dataIndex][1])} % of the draws`,
      ]),
      trigger: "axis",
    },
    series: [curve(key, points)],
  });
}

function drawBars() {
  const limits = [...new Set(buses.filter(({ kw }) => kw !== null).map(({ limit }) => limit))];
  const keys = limits.map((name, index) => ({ name, colour: palette[index % palette.length], shape: "rect" }));
  bars.element.hidden = keys.length === 0;
  bars.draw("Capacity by bus, and the limit that binds", keys, {
    xAxis: categoryAxis(
      "Bus",
      buses.map(({ bus }) => network.buses[bus]),
    ),
    yAxis: valueAxis("Capacity (kW)", [0]),
    tooltip: itemTooltip(({ dataIndex }) => {
      const { bus, kw, limit, where, when } = buses[dataIndex];
      return [`Bus ${busName(network, bus)}`, amount(kw, "kW"), `${limit} ${where} ${when}`];
    }),
    series: keys.map(({ name, colour }) => ({
      type: "bar",
      color: colour,
      barGap: "-100%",
      barMinWidth: 1,
      large: true,
      progressive: 0,
      data: buses.map(({ kw, limit }) => (limit === name ? kw : null)),
    })),
  });
}
