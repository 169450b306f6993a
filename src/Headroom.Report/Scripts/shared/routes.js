/** @import { NetworkView } from "../data.js" */
import { extent, unpackWhole } from "./numbers.js";

/**
 * Where the diagram draws each bus and branch. On a map a branch is straight. In a tidy layout it slants to its row and then
 * runs level, since a right angle could pass through another bus; a tie is an arc, which cannot hide behind a feeder.
 * @param {NetworkView} network
 */
export function routeNetwork(network) {
  const ys = unpackWhole(network.y);
  const points = unpackWhole(network.x).map((x, bus) => [x, ys[bus]]);
  const ties = new Set(network.open);
  const rows = [...new Set(ys)];
  const routes = network.ends.map((ends, branch) => {
    const [a, b] = ends.map((bus) => points[bus]).sort((first, second) => first[0] - second[0]);
    if (ties.has(branch) && !network.surveyed) return arc(a, b, rows);
    if (network.surveyed || a[1] === b[1]) return { path: [a, b], middle: between(a, b, 0.5) };
    const corner = [between(a, b, 0.45)[0], b[1]];
    return { path: [a, corner, b], middle: between(corner, b, 0.35) };
  });
  return { points, routes };
}

/**
 * @param {number[]} a
 * @param {number[]} b
 * @param {number[]} rows Where feeders run. The tie's symbol keeps clear of them, or it would seem to be theirs.
 */
function arc(a, b, rows) {
  const segments = 24;
  const [x, y] = between(a, b, 0.5);
  const bend = [x + (b[1] - a[1]) * 0.15, y - (b[0] - a[0]) * 0.15];
  const path = Array.from({ length: segments + 1 }, (_, index) => {
    const share = index / segments;
    return between(between(a, bend, share), between(bend, b, share), share);
  });
  const places = path.slice(segments / 4, -segments / 4);
  const clearances = places.map((place) => extent(rows.map((row) => Math.abs(row - place[1])))[0]);
  return { path, middle: places[clearances.indexOf(extent(clearances)[1])] };
}

/**
 * @param {number[]} a
 * @param {number[]} b
 * @param {number} share
 */
function between(a, b, share) {
  return a.map((start, axis) => start + (b[axis] - start) * share);
}
