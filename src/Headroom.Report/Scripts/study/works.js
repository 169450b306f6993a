/** @import { Plan, StudyView } from "../data.js" */
import { branchId, branchName, busName } from "../shared/names.js";

/**
 * What a plan builds, a row for each device.
 * @param {StudyView} study
 * @param {Plan} plan
 */
export function devicesOf({ network, generatorGroups }, plan) {
  const atBus = (/** @type {number} */ at) => ({ at, site: `Bus ${network.buses[at]}`, place: `Bus ${busName(network, at)}` });
  return [
    ...plan.generators.map(({ group, bus, kw }) => ({
      kind: /** @type {const} */ ("generator"),
      name: `Generator (${generatorGroups[group]})`,
      ...atBus(bus),
      size: kw,
      unit: "kW",
    })),
    ...plan.sops.map(({ branch, kva }) => ({
      kind: /** @type {const} */ ("sop"),
      name: "Soft open point",
      at: branch,
      site: `Branch ${branchId(network, branch)}`,
      place: `Branch ${branchName(network, branch)}`,
      size: kva,
      unit: "kVA",
    })),
    ...plan.capacitors.map(({ bus, kvar }) => ({
      kind: /** @type {const} */ ("capacitor"),
      name: "Capacitor bank",
      ...atBus(bus),
      size: kvar,
      unit: "kvar",
    })),
  ];
}

/**
 * The branches whose switches a plan changes.
 * @param {StudyView} study
 * @param {Plan} plan
 */
export function switchingOf({ network }, plan) {
  const [today, then] = [new Set(network.open), new Set(plan.open)];
  return { closed: network.open.filter((branch) => !then.has(branch)), opened: plan.open.filter((branch) => !today.has(branch)) };
}

/**
 * A plan as `headroom evaluate` reads it.
 * @param {StudyView} study
 * @param {Plan} plan
 */
export function planFile({ network, generatorGroups }, plan) {
  const content = {
    open: plan.open.flatMap((branch) => network.branches[branch]),
    generators: plan.generators.map(({ group, bus, kw }) => ({ name: generatorGroups[group], bus: network.buses[bus], kw })),
    sops: plan.sops.map(({ branch, kva }) => ({ branch: network.branches[branch][0], kva })),
    capacitors: plan.capacitors.map(({ bus, kvar }) => ({ bus: network.buses[bus], kvar })),
  };
  return new Blob([JSON.stringify(content, null, 2), "\n"], { type: "application/json" });
}
