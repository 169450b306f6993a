/** @import { StudyView, WeekView } from "../data.js" */
/** @import { Choice } from "./choice.js" */
import { Figure, axisTooltip, curve, limitKey, limitLines, palette, timeAxis, valueAxis } from "../shared/chart.js";
import { box, fill, section } from "../shared/dom.js";
import { remark } from "../shared/frame.js";
import { readable, unpack, unpackWhole } from "../shared/numbers.js";

const dayName = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "long", year: "numeric", timeZone: "UTC" });

/**
 * What the recommended plan's batteries give and hold in the week in which they work most.
 * @param {StudyView} study
 * @param {WeekView} week
 */
export function weekPart(study, { minutes, batteries, cycles }) {
  const [power, energy, note] = [new Figure(), new Figure(), remark("")];
  const times = unpackWhole(minutes).map((minute) => minute * 60_000);
  const ends = times.map((time, row) => times[row + 1] ?? 2 * time - (times[row - 1] ?? time));
  const keys = batteries.map(({ bus }, index) => ({
    name: `At bus ${study.network.buses[bus]}`,
    colour: palette[(2 + 3 * index) % palette.length],
  }));
  const capacities = batteries.map(({ capacityKwh }) => capacityKwh);
  return {
    element: section("week", "The batteries' hardest week", note, box("columns", power.element, energy.element)),
    /** @param {Choice} choice */
    show({ chosen }) {
      fill(
        note,
        chosen !== study.recommended && `This is of plan ${study.recommended}, the study's own choice. `,
        `More energy passes through them from ${dayName.format(times[0])} on than in any other seven days. `,
        `Over a year they give as much as ${readable(cycles)} full cycles would.`,
      );
      power.draw("Power: given above 0, taken below", keys, {
        useUTC: true,
        xAxis: timeAxis(),
        yAxis: valueAxis("Power (kW)", [0]),
        tooltip: axisTooltip("kW"),
        series: batteries.map(({ kw }, index) => ({
          ...curve(
            keys[index],
            unpack(kw).map((value, row) => [times[row], value]),
          ),
          step: /** @type {const} */ ("end"),
        })),
      });
      energy.draw("Energy in store", [...keys, { ...limitKey, name: "Full" }], {
        useUTC: true,
        xAxis: timeAxis(),
        yAxis: valueAxis("Energy (kWh)", [0, ...capacities]),
        tooltip: axisTooltip("kWh"),
        series: [
          ...batteries.map(({ kwh }, index) =>
            curve(
              keys[index],
              unpack(kwh).map((value, row) => [ends[row], value]),
            ),
          ),
          limitLines(capacities),
        ],
      });
    },
  };
}
