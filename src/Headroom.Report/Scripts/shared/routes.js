/** @import { NetworkView } from "../data.js" */
import { unpackWhole } from "./numbers.js";

/**
 * Where the diagram draws each bus and branch. On a map a branch is straight. In a tidy layout it has a right angle, and
 * a tie is an arc, which cannot hide behind a feeder.
 * @param {NetworkView} network
 */
export function routeNetwork(network) {
  const ys = unpackWhole(network.y);
  const points = unpackWhole(network.x).map((x, bus) => [x, ys[bus]]);
  const ties = new Set(network.open);
  const routes = network.ends.map((ends, branch) => {
    const [a, b] = ends.map((bus) => points[bus]).sort((first, second) => first[0] - second[0]);
    if (network.surveyed) return { path: [a, b], middle: between(a, b, 0.5) };
    if (ties.has(branch)) return arc(a, b);
    const corner = [a[0], b[1]];
    return { path: [a, corner, b], middle: between(corner, b, 0.5) };
  });
  return { points, routes };
}

/**
 * @param {number[]} a
 * @param {number[]} b
 */
function arc(a, b) {
  const segments = 16;
  const [x, y] = between(a, b, 0.5);
  const bend = [x + (b[1] - a[1]) * 0.2, y - (b[0] - a[0]) * 0.2];
  const path = Array.from({ length: segments + 1 }, (_, index) => {
    const share = index / segments;
    return between(between(a, bend, share), between(bend, b, share), share);
  });
  return { path, middle: path[segments / 2] };
}

/**
 * @param {number[]} a
 * @param {number[]} b
 * @param {number} share
 */
function between(a, b, share) {
  return a.map((start, axis) => start + (b[axis] - start) * share);
}
