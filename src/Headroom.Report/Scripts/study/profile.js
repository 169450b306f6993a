/** @import { NetworkView, PlanView, StudyView } from "../data.js" */
/** @import { Figure, Key } from "../shared/chart.js" */
import { colours, curve, itemTooltip, limitKey, limitLines, palette, valueAxis } from "../shared/chart.js";
import { busName } from "../shared/names.js";
import { amount, unpackSpread, unpackWhole } from "../shared/numbers.js";

/** Past this many buses, a dot for each would hide the lines. */
const mostDots = 1000;

const phaseColours = palette.filter((colour) => colour !== colours.limit);

/**
 * Voltage against the distance from the source, with a line along each feeder as that state has it switched.
 * @param {Figure} figure
 * @param {StudyView} study
 * @param {PlanView} view
 */
export function drawProfile(figure, { network, baseline, before, scenarios }, view) {
  const lines = [
    { name: before, shades: [colours.today, colours.today], of: baseline },
    { name: "With the plan", shades: [colours.plan, palette[2]], of: view },
  ].flatMap(({ name, shades, of }) => {
    const [{ lowest, highest }, path] = [unpackSpread(of.voltagesPu), feederPath(network, of.plan.open)];
    return scenarios === 1 && !network.phases
      ? [{ name, colour: shades[0], path, pu: lowest }]
      : [
          { name: `${name}, lowest`, colour: shades[0], path, pu: lowest },
          { name: `${name}, highest`, colour: shades[1], shape: of === baseline ? "dotted" : "line", path, pu: highest },
        ];
  });
  drawLines(figure, "Voltage along each feeder", network, lines);
}

/**
 * The same for each phase of a three-phase network, in one state: its lowest or its highest voltage over the scenarios.
 * The legs behind a centre tap are not the phases whose numbers they have, so each such bus is a dot at its worse leg.
 * @param {Figure} figure
 * @param {NetworkView} network
 * @param {PlanView} view
 * @param {"lowest" | "highest"} end
 * @param {string} title
 */
export function drawPhases(figure, network, view, end, title) {
  if (!view.phases || !network.phases) return;
  const [legs, path] = [unpackSpread(view.phases.legsPu)[end], feederPath(network, view.plan.open)];
  /** @type {Map<string, (number | null)[]>} */
  const byPhase = new Map();
  /** @type {(number | null)[]} */
  const services = network.buses.map(() => null);
  const [isSplit, worst] = [new Set(network.splitPhase), end === "lowest" ? Math.min : Math.max];
  let next = 0;
  network.phases.forEach((names, bus) => {
    const own = legs.slice(next, (next += names.length));
    if (isSplit.has(bus)) {
      services[bus] = own[0] === null || own[1] === null ? null : worst(own[0], own[1]);
      return;
    }
    names.forEach((name, at) => {
      const pu = byPhase.get(name) ?? network.buses.map(() => null);
      byPhase.set(name, pu);
      pu[bus] = own[at];
    });
  });
  const lines = [...byPhase]
    .sort(([a], [b]) => a.length - b.length || a.localeCompare(b))
    .map(([name, pu], at) => ({ name: `Phase ${name}`, colour: phaseColours[at % phaseColours.length], path, pu }));
  const dots = { name: "Behind a centre tap", colour: colours.today, shape: "circle", path, pu: services };
  drawLines(figure, title, network, isSplit.size > 0 ? [...lines, dots] : lines);
}

/**
 * @param {Figure} figure
 * @param {string} title
 * @param {NetworkView} network
 * @param {(Key & { path: { bus: number, distance: number }[], pu: (number | null)[] })[]} lines
 */
function drawLines(figure, title, network, lines) {
  const limits = [...new Set(network.bandsPu.flatMap((band) => band ?? []))];
  figure.draw(title, [...lines, limitKey], {
    xAxis: valueAxis(network.distances.title, [0]),
    yAxis: valueAxis("Voltage (pu)", limits),
    tooltip: itemTooltip(({ seriesIndex = 0, dataIndex }) => {
      const { name, path, pu } = lines[seriesIndex];
      const bus = path[dataIndex].bus;
      return [`Bus ${busName(network, bus)}`, `${name}: ${amount(pu[bus], "pu")}`];
    }),
    series: [
      ...lines.map((line) => ({
        ...curve(
          line,
          line.path.map(({ bus, distance }) => [distance, line.pu[bus] ?? null]),
        ),
        ...(network.buses.length > mostDots && { lineStyle: { width: 0.7 } }),
        showSymbol: network.buses.length <= mostDots,
        symbol: "circle",
        symbolSize: 3,
        ...(line.shape === "circle" && { lineStyle: { width: 0 }, showSymbol: true, symbolSize: 2, z: 1 }),
      })),
      limitLines(limits),
    ],
  });
}

/**
 * The supplied buses in the order in which one pen draws all feeders. It is lifted where the bus is -1.
 * @param {NetworkView} network
 * @param {number[]} open
 */
function feederPath({ buses, ends, sources, distances }, open) {
  const [lengths, isOpen] = [unpackWhole(distances.lengths), new Set(open)];
  const links = buses.map(() => /** @type {{ bus: number, length: number }[]} */ ([]));
  ends.forEach(([from, to], branch) => {
    if (isOpen.has(branch)) return;
    links[from].push({ bus: to, length: lengths[branch] });
    links[to].push({ bus: from, length: lengths[branch] });
  });
  /** @typedef {{ bus: number, distance: number, parent?: Stop }} Stop */
  /** @type {Stop[]} */
  const waiting = sources.map((bus) => ({ bus, distance: 0 }));
  /** @type {Stop[]} */
  const path = [];
  const seen = new Set(sources);
  for (let stop = waiting.pop(); stop; stop = waiting.pop()) {
    if (!stop.parent || stop.parent !== path.at(-1)) path.push({ bus: -1, distance: 0 }, ...(stop.parent ? [stop.parent] : []));
    path.push(stop);
    for (const { bus, length } of links[stop.bus]) {
      if (!seen.has(bus)) waiting.push({ bus, distance: stop.distance + length, parent: stop });
      seen.add(bus);
    }
  }
  return path;
}
