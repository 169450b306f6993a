/** @import { CampaignView, MemberView } from "./data.js" */
/** @import { Field } from "./shared/table.js" */
import { Figure, axisTooltip, categoryAxis, curve, limitKey, limitLines, palette, swatch, valueAxis } from "./shared/chart.js";
import { box, chooser, h, pageData, section } from "./shared/dom.js";
import { badge, noteList, remark, showReport, verdict, warningList } from "./shared/frame.js";
import { FrontCharts } from "./shared/fronts.js";
import { keyFields, memberLink } from "./shared/members.js";
import { titleOf, unpackSpread } from "./shared/numbers.js";
import { sortableTable } from "./shared/table.js";

/** @type {CampaignView} */
const campaign = await pageData();
const { keys, members, metrics, objectives } = campaign;

/** The studies in the overlaid charts: at first, as many as a reader can tell apart. */
const overlaid = new Set(members.slice(0, 12));

const leading = [...objectives.map(({ key }) => key), "hypervolume", "hosting_kw", "annual_cost", "loss_kw", "vmin_pu"];
const mainMetrics = metrics.filter(({ key }) => leading.includes(key) && members.some((member) => member.metrics[key]));

const trend = new Figure();
const metricChoice = chooser("Metric", metrics.map(titleOf), drawTrend);
const keyChoice = chooser("Against", keys, drawTrend);
const eachRow = campaign.isEvaluation ? "the plan in one study" : "a study's recommended plan";
const fronts = objectives.length > 1 && !campaign.isEvaluation ? new FrontCharts(objectives) : null;
const voltages = new Figure({ dense: campaign.busLists.some((buses) => buses.length > 1000) });
const endChoice = chooser("Over the scenarios", ["Lowest voltage", "Highest voltage"], drawOverlays);

showReport("Campaign report", campaign, [
  h(
    "section",
    { id: "answer", ariaLabel: "The answer" },
    ...verdict(campaign.headline, campaign.outcome),
    ...noteList(campaign.notes),
    warningList(campaign.warnings),
  ),
  section(
    "comparison",
    "Comparison",
    remark(`Each row is ${eachRow}. Press a heading to sort, and tick the studies to overlay below.`),
    comparison(),
  ),
  seedSection(),
  section("trend", "What each key changes", box("controls", metricChoice.element, keyChoice.element), box("tall", trend.element)),
  fronts && section("fronts", "Fronts", fronts.element),
  section("voltages", "Voltage profiles", box("controls", endChoice.element), box("tall", voltages.element)),
]);
drawTrend();
drawOverlays();

/**
 * A colour, and once the colours have run out another shape and dash.
 * @param {number} index
 */
function look(index) {
  const round = Math.floor(index / palette.length);
  const shape = /** @type {const} */ (["circle", "triangle", "diamond", "rect"])[(index + round) % 4];
  return { colour: palette[index % palette.length], shape, dash: ["line", "dashed", "dotted"][round % 3] };
}

/**
 * @param {MemberView} member
 * @param {number} [leftOut] The index of a key not to name.
 */
function settingsOf({ values }, leftOut) {
  return keys.flatMap((key, index) => (index === leftOut ? [] : [`${key} = ${values[index]}`])).join(", ");
}

function comparison() {
  /** @type {Field<MemberView>[]} */
  const fields = [
    { title: "Study", value: ({ number }) => number, cell: studyCell },
    ...keyFields(keys),
    {
      title: "Limits",
      value: ({ feasible }) => Number(feasible),
      cell: ({ feasible }) => (feasible ? badge("Kept", "good") : badge("Broken", "bad")),
    },
    ...mainMetrics.map((metric) => ({
      title: titleOf(metric),
      unit: metric.unit,
      value: (/** @type {MemberView} */ member) => member.metrics[metric.key],
    })),
  ];
  return sortableTable("Comparison of the studies", fields, members);
}

/** @param {MemberView} member */
function studyCell(member) {
  const index = members.indexOf(member);
  const tick = h("input", { type: "checkbox", checked: overlaid.has(member), ariaLabel: `Overlay study ${member.number}` });
  tick.onchange = () => {
    if (!overlaid.delete(member)) overlaid.add(member);
    drawOverlays();
  };
  return h("span", { className: "inline" }, tick, swatch(look(index)), memberLink(member));
}

/** Where the seed varies: how far the results of otherwise equal studies lie apart. */
function seedSection() {
  const seedKey = keys.findIndex((key) => key.toLowerCase() === "search.seed");
  const groups = new Map(members.flatMap((member) => (member.seeds ? [[settingsOf(member, seedKey), member.seeds]] : [])));
  if (groups.size === 0) return null;
  const spread = sortableTable(
    "Spread over the seeds",
    [
      { title: "Settings", value: ([settings]) => settings || "As given" },
      { title: "Of the", value: ([, seeds]) => seeds.of },
      { title: "Feasible seeds", unit: "", value: ([, seeds]) => seeds.count },
      { title: "Best", unit: "", value: ([, seeds]) => seeds.best },
      { title: "Median", unit: "", value: ([, seeds]) => seeds.median },
      { title: "Worst", unit: "", value: ([, seeds]) => seeds.worst },
      { title: "Standard deviation", unit: "", value: ([, seeds]) => seeds.standardDeviation },
    ],
    [...groups],
  );
  return section("seeds", "Spread over the seeds", spread);
}

/** A line for each combination of the other keys; a plan that breaks the limits has a hollow mark. */
function drawTrend() {
  const [metric, key] = [metrics[metricChoice.select.selectedIndex], keyChoice.select.selectedIndex];
  const values = [...new Set(members.map((member) => member.values[key]))];
  const numeric = values.every((value) => Number.isFinite(Number(value)));
  if (numeric) values.sort((a, b) => Number(a) - Number(b));
  const lines = [...new Set(members.map((member) => settingsOf(member, key)))].map((name, index) => ({ name, ...look(index) }));
  const hollow = members.some(({ feasible }) => !feasible)
    ? [{ name: "Hollow: outside the limits", colour: palette[6], shape: "ring" }]
    : [];
  trend.draw(`${metric.label} against ${keys[key]}`, [...(lines.length > 1 && lines.length <= 24 ? lines : []), ...hollow], {
    xAxis: numeric ? keyAxis(keys[key], values) : categoryAxis(keys[key], values),
    yAxis: valueAxis(titleOf(metric)),
    tooltip: axisTooltip(metric.unit),
    series: lines.map(({ name, colour, shape, dash }) => {
      const own = members.filter((member) => settingsOf(member, key) === name);
      const points = values.flatMap((value, place) =>
        own
          .filter((member) => member.values[key] === value)
          .map(({ metrics, feasible }) => ({
            value: [numeric ? Number(value) : place, metrics[metric.key]],
            symbol: feasible ? shape : `empty${shape}`,
          })),
      );
      return { ...curve({ name: name || metric.label, colour, shape: dash }, points), showSymbol: true, symbolSize: 11 };
    }),
  });
}

/**
 * Whole numbers are shown as the study spells them, since they may be years or seeds.
 * @param {string} name
 * @param {string[]} values
 */
function keyAxis(name, values) {
  const axis = valueAxis(name);
  const whole = values.every((value) => Number.isInteger(Number(value)));
  return whole
    ? { ...axis, minInterval: 1, axisLabel: { ...axis.axisLabel, formatter: (/** @type {number} */ at) => `${at}` } }
    : axis;
}

function drawOverlays() {
  const shown = members.flatMap((member, index) =>
    overlaid.has(member) ? [{ member, name: `${member.number}: ${settingsOf(member)}`, ...look(index) }] : [],
  );
  fronts?.draw(
    shown
      .filter(({ member }) => member.feasible)
      .map(({ member, ...style }) => ({
        ...style,
        size: 9,
        plans: member.front.map((values) => ({
          name: style.name,
          values: objectives.map(({ key }) => values[key]),
        })),
      })),
  );

  const buses = [...new Set(shown.flatMap(({ member }) => campaign.busLists[member.buses]))];
  const limits = [...new Set(shown.flatMap(({ member }) => member.voltageLimitsPu))];
  const lines = shown.map(({ member, name, colour, dash }) => {
    const values = unpackSpread(member.voltagesPu)[endChoice.select.selectedIndex === 0 ? "lowest" : "highest"];
    const byBus = new Map(campaign.busLists[member.buses].map((bus, index) => [bus, values[index]]));
    return { name, colour, shape: dash, data: buses.map((bus) => byBus.get(bus) ?? null) };
  });
  voltages.draw(`${endChoice.select.value} by bus`, [...lines, limitKey], {
    xAxis: categoryAxis("Bus", buses),
    yAxis: valueAxis("Voltage (pu)", limits),
    tooltip: axisTooltip("pu"),
    series: [...lines.map((line) => curve(line, line.data)), limitLines(limits)],
  });
}
