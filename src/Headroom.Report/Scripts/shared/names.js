/** @import { NetworkView } from "../data.js" */

/**
 * A bus's id, with its label where it has one.
 * @param {NetworkView} network
 * @param {number} bus
 */
export function busName(network, bus) {
  return labelled(network.buses[bus], network.busLabels[bus]);
}

/**
 * A branch's id, or the ids of all its parallel lines.
 * @param {NetworkView} network
 * @param {number} branch
 */
export function branchId(network, branch) {
  return network.branches[branch].join(" + ");
}

/**
 * @param {NetworkView} network
 * @param {number} branch
 */
export function branchName(network, branch) {
  const [from, to] = network.ends[branch].map((bus) => network.buses[bus]);
  return `${labelled(branchId(network, branch), network.branchLabels[branch])}, bus ${from} to ${to}`;
}

/**
 * @param {string} id
 * @param {string | null} label
 */
function labelled(id, label) {
  // A label such as "Bus 38" need not be that of bus 38.
  return label && label !== id ? `${id} (named "${label}")` : id;
}
