/** @import { StudyView, WorksView } from "../data.js" */
import { palette } from "../shared/chart.js";
import { branchId, branchName, busName } from "../shared/names.js";

/** The kinds of asset take these in turn. */
const looks = [
  { shape: "triangle", colour: palette[1], size: 20 },
  { shape: "diamond", colour: palette[3], size: 21 },
  { shape: "circle", colour: palette[4], size: 17 },
  { shape: "diamond", colour: palette[2], size: 15 },
  { shape: "circle", colour: palette[0], size: 13 },
];

/**
 * What a plan builds, a row for each unit.
 * @param {StudyView} study
 * @param {WorksView} plan
 */
export function devicesOf({ network, kinds }, plan) {
  return kinds.flatMap(({ key, name, siteKey, sizeUnit }, index) => {
    const look = looks[index % looks.length];
    const style = { ...look, name, on: siteKey, symbol: look.shape };
    return plan.units
      .filter(({ kind }) => kind === key)
      .map(({ group, site: at, size, price }) => ({
        style,
        name: group === null ? name : `${name} (${group})`,
        at,
        site: siteKey === "bus" ? `Bus ${network.buses[at]}` : `Branch ${branchId(network, at)}`,
        place: siteKey === "bus" ? `Bus ${busName(network, at)}` : `Branch ${branchName(network, at)}`,
        size,
        unit: sizeUnit,
        price,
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
 * @param {StudyView} study
 * @param {WorksView} plan
 */
export function planFile({ network, kinds }, plan) {
  const lists = kinds.map(({ key, siteKey, sizeKey }) => [
    key,
    plan.units
      .filter(({ kind }) => kind === key)
      .map(({ group, site, size }) => ({
        name: group ?? undefined,
        [siteKey]: siteKey === "bus" ? network.buses[site] : network.branches[site][0],
        [sizeKey]: size,
      })),
  ]);
  const content = { open: plan.open.flatMap((branch) => network.branches[branch]), ...Object.fromEntries(lists) };
  return new Blob([JSON.stringify(content, null, 2), "\n"], { type: "application/json" });
}
