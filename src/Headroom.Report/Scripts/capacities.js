/** @import { CapacitiesView, CapacityMemberView } from "./data.js" */
/** @import { Field } from "./shared/table.js" */
import { Figure, axisTooltip, categoryAxis, curve, palette, valueAxis } from "./shared/chart.js";
import { box, h, pageData, section } from "./shared/dom.js";
import { noteList, remark, showReport, verdict, warningList } from "./shared/frame.js";
import { keyFields, memberLink } from "./shared/members.js";
import { sortableTable } from "./shared/table.js";

/** @type {CapacitiesView} */
const campaign = await pageData();
const { keys, members } = campaign;
const trend = new Figure();

/** @type {Field<CapacityMemberView>[]} */
const fields = [
  { title: "Study", value: ({ number }) => number, cell: memberLink },
  ...keyFields(keys),
  { title: "Weakest bus", value: ({ smallestAt }) => smallestAt },
  { title: "Weakest (kW)", unit: "kW", value: ({ smallestKw }) => smallestKw },
  { title: "Median (kW)", unit: "kW", value: ({ medianKw }) => medianKw },
  { title: "Strongest (kW)", unit: "kW", value: ({ largestKw }) => largestKw },
  { title: "Limit that binds most", value: ({ limit }) => limit },
  { title: "Limits already broken", unit: "", value: ({ alreadyBroken }) => alreadyBroken },
];

showReport("Capacity maps", campaign, [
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
    remark("Press a heading to sort. Each study's own report has its map, bus by bus."),
    sortableTable("Comparison of the studies", fields, members),
  ),
  section("trend", "From study to study", box("tall", trend.element)),
]);

// The strongest bus stands beside a source, and would flatten the other two.
const lines = [
  { name: "Median bus", colour: palette[0], data: members.map(({ medianKw }) => medianKw) },
  { name: "Weakest bus", colour: palette[1], shape: "dashed", data: members.map(({ smallestKw }) => smallestKw) },
];
trend.draw("Capacity by study", lines, {
  xAxis: categoryAxis(
    keys.join(", "),
    members.map(({ values }) => values.join(", ")),
  ),
  yAxis: valueAxis("Capacity (kW)", [0]),
  tooltip: axisTooltip("kW"),
  series: lines.map((line) => ({ ...curve(line, line.data), showSymbol: true, symbolSize: 8 })),
});
