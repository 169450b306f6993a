/** @import { CapacityView } from "./data.js" */
import { Figure, categoryAxis, itemTooltip, palette, valueAxis } from "./shared/chart.js";
import { Diagram } from "./shared/diagram.js";
import { h, pageData, section } from "./shared/dom.js";
import { noteList, showReport, verdict, warningList } from "./shared/frame.js";
import { busName } from "./shared/names.js";
import { amount, extent } from "./shared/numbers.js";
import { sortableTable } from "./shared/table.js";

/** @type {CapacityView} */
const map = await pageData();
const { network, buses } = map;
const diagram = new Diagram(network);
const bars = new Figure({ dense: buses.length > 1000 });
const list = sortableTable(
  "Capacity of each bus",
  [
    { title: "Bus", value: ({ bus }) => busName(network, bus) },
    { title: "Capacity (kW)", unit: "kW", value: ({ kw }) => kw },
    { title: "Limit that binds", value: ({ limit }) => limit },
    { title: "Where", value: ({ where }) => where },
    ...(buses.some(({ when }) => when) ? [{ title: "When", value: (/** @type {{ when: string }} */ { when }) => when }] : []),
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
  section("network", "The network", diagram.element),
  section("buses", "Bus by bus", bars.element, list),
]);
drawMap();
drawBars();

function drawMap() {
  /** @type {(number | null)[]} */
  const values = network.buses.map(() => null);
  for (const { bus, kw } of buses) values[bus] = kw;
  // Buses beside a source can take many times more than the rest, and would leave one colour for all those.
  const sorted = values.filter((kw) => kw !== null).sort((a, b) => a - b);
  const range = extent(sorted.slice(0, Math.ceil(sorted.length * 0.85)));
  diagram.show(
    "Each bus alone",
    { label: "Capacity", unit: "kW", on: "bus", values, range, missing: "No limit binds" },
    network.open,
    [],
  );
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
