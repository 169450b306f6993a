/** @import { ApplicantView, QueueView } from "../data.js" */
import { Figure, categoryAxis, colours, curve, itemTooltip, limitKey, limitLines, palette, valueAxis } from "../shared/chart.js";
import { box, button, h, section } from "../shared/dom.js";
import { bullets, remark, verdict } from "../shared/frame.js";
import { amount, classEdges, extent, readable } from "../shared/numbers.js";

const monthNames = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const hourNames = Array.from({ length: 24 }, (_, hour) => `${hour}`);
const shades = ["#fdd9a0", "#f5a742", "#d55e00", "#7f2f00"];

/**
 * One applicant's page. It stands alone, so that it can be printed and sent.
 * @param {QueueView} queue
 * @param {ApplicantView} applicant
 * @param {number} turn
 */
export function replyPart(queue, applicant, turn) {
  const { story, bySize, lostKwh } = applicant;
  const sizes = bySize.some(([, percent]) => percent > 0) ? new Figure() : null;
  const hours = lostKwh.length > 0 ? new Figure() : null;
  const element = section(
    `applicant-${turn + 1}`,
    `${turn + 1}. ${applicant.name}`,
    remark(story.request),
    ...verdict(story.headline, []),
    h("h3", {}, "Firm connection"),
    h("p", {}, story.firm),
    story.flexible && h("h3", {}, "Flexible connection"),
    story.flexible && h("p", {}, story.flexible),
    box("columns", sizes?.element, hours?.element),
    story.fix.length > 0 && h("h3", {}, "Works on the network"),
    story.fix.length > 0 && h("p", {}, story.fix[0]),
    story.fix.length > 1 && bullets(story.fix.slice(1)),
    remark(queue.basis),
    box("controls", button("Print this reply", printAlone)),
  );
  element.className = "reply";
  return {
    element,
    draw() {
      if (sizes) drawSizes(sizes, applicant);
      if (hours) drawHours(hours, lostKwh);
    },
  };

  function printAlone() {
    element.classList.add("alone");
    addEventListener("afterprint", () => element.classList.remove("alone"), { once: true });
    print();
  }
}

/**
 * @param {Figure} figure
 * @param {ApplicantView} applicant
 */
function drawSizes(figure, { bySize, kw, offeredPercent, isCapped }) {
  const key = {
    name: isCapped ? "Energy that must go, beside what its curves take" : "Energy that must go",
    colour: colours.plan,
  };
  const offered = offeredPercent > 0 && offeredPercent < 100 ? [offeredPercent] : [];
  const asked = { ...limitKey, name: offered.length > 0 ? "Size asked, and share offered" : "Size asked" };
  figure.draw("Curtailment against size", [key, asked], {
    xAxis: valueAxis("Size (kW)", [0, kw]),
    yAxis: valueAxis("Of the yearly energy (%)", [0, ...offered]),
    tooltip: {
      ...itemTooltip(({ dataIndex }) => [amount(bySize[dataIndex][0], "kW"), `${readable(bySize[dataIndex][1])} % must go`]),
      trigger: "axis",
    },
    series: [curve(key, bySize), limitLines([kw], "xAxis"), limitLines(offered)],
  });
}

/**
 * @param {Figure} figure
 * @param {number[]} lostKwh By month, and then by hour of the day.
 */
function drawHours(figure, lostKwh) {
  const edges = classEdges([0, extent(lostKwh)[1]], shades.length);
  const classes = edges.slice(1).map((high, at) => ({ gt: edges[at], lte: high, color: shades[at] ?? palette[6] }));
  const cells = lostKwh.map((kwh, at) => [at % 24, Math.floor(at / 24), kwh]).filter(([, , kwh]) => kwh > 0);
  figure.draw(
    "Energy lost at full size, by month and hour",
    classes.map(({ lte, color }) => ({ name: `up to ${amount(lte, "kWh")}`, colour: color, shape: "rect" })),
    {
      xAxis: categoryAxis("Hour of the day", hourNames),
      yAxis: {
        ...categoryAxis("", monthNames, { whole: true }),
        inverse: true,
        splitLine: { show: true, lineStyle: { color: "#e9edf0" } },
      },
      visualMap: { type: "piecewise", show: false, pieces: classes },
      tooltip: itemTooltip(({ dataIndex }) => {
        const [hour, month, kwh] = cells[dataIndex];
        return [`${monthNames[month]}, ${hour}:00 to ${hour + 1}:00`, `${amount(kwh, "kWh")} a year`];
      }),
      series: [{ type: "heatmap", data: cells, itemStyle: { borderColor: "#fff", borderWidth: 1 } }],
    },
  );
}
