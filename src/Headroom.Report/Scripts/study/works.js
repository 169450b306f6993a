/** @import { StudyView, WorksView } from "../data.js" */
import { palette } from "../shared/chart.js";
import { branchId, branchName, busName } from "../shared/names.js";

/** The kinds of asset take these in turn. */
const looks = [
  { shape: "triangle", colour: palette[1], size: 20 },
  { shape: "diamond", colour: palette[3], size: 21 },
  { shape: "circle", colour: palette[4], size: 17 },
  { shape: "band", colour: palette[3], size: 11 },
  { shape: "rect", colour: palette[2], size: 16 },
  { shape: "diamond", colour: palette[7], size: 19 },
  { shape: "triangle", colour: palette[6], size: 20 },
  { shape: "circle", colour: palette[6], size: 15 },
];

/**
 * What a plan builds, and the connections that it takes: a row for each unit.
 * @param {StudyView} study
 * @param {WorksView} plan
 */
export function devicesOf({ network, kinds }, plan) {
  return kinds.flatMap(({ name, on, sizeUnit, isBuilt }, index) => {
    const look = looks[index % looks.length];
    const style = { ...look, name, on: on === "bus" ? "bus" : "branch", symbol: look.shape };
    return plan.units
      .filter(({ kind }) => kind === index)
      .map((unit) => ({
        ...unit,
        style,
        isBuilt,
        name: unit.group === null ? name : `${name} (${unit.group})`,
        at: unit.site,
        site: on === "bus" ? `Bus ${network.buses[unit.site]}` : `Branch ${branchId(network, unit.site)}`,
        place:
          (on === "bus" ? `Bus ${busName(network, unit.site)}` : `Branch ${branchName(network, unit.site)}`) +
          (unit.partners.length > 0 ? `, linked to ${unit.partners.map((bus) => network.buses[bus]).join(", ")}` : ""),
        unit: sizeUnit,
      }));
  });
}

/**
 * The branches whose switches a plan changes.
 * @param {StudyView} study
 * @param {WorksView} plan
 */
export function switchingOf({ network }, plan) {
  const [today, then] = [new Set(network.open), new Set(plan.open)];
  return { closed: network.open.filter((branch) => !then.has(branch)), opened: plan.open.filter((branch) => !today.has(branch)) };
}

/**
 * A plan as `headroom evaluate` reads it.
 * @param {WorksView} plan
 */
export function planFile(plan) {
  return new Blob([JSON.stringify(JSON.parse(plan.file), null, 2), "\n"], { type: "application/json" });
}
