/** @import { NetworkView } from "../data.js" */
import { extent, greatest, unpackWhole } from "./numbers.js";

const arcSegments = 40;

/** Among more buses than these, no arc can miss them all. */
const mostObstacles = 300;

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
    if (ties.has(branch) && !network.surveyed) return tie(a, b, points.length <= mostObstacles ? points : [], rows);
    if (network.surveyed || a[1] === b[1]) return { path: [a, b], middle: between(a, b, 0.5) };
    const corner = [between(a, b, 0.45)[0], b[1]];
    return { path: [a, corner, b], middle: between(corner, b, 0.35) };
  });
  return { points, routes };
}

/**
 * The arc that keeps furthest from other buses, with a place for its symbol that is clear of the feeders.
 * @param {number[]} a
 * @param {number[]} b
 * @param {number[][]} obstacles
 * @param {number[]} rows Where feeders run.
 */
function tie(a, b, obstacles, rows) {
  const others = obstacles.filter((point) => point !== a && point !== b);
  const path = greatest(
    [0.15, 0.2, 0.1, -0.15, 0.26].map((bulge) => arc(a, b, bulge)),
    (places) => extent(places.flatMap(([x, y]) => others.map((other) => Math.hypot(other[0] - x, other[1] - y))))[0],
  );
  const central = path.slice(arcSegments / 4, -arcSegments / 4);
  return { path, middle: greatest(central, ([, y]) => extent(rows.map((row) => Math.abs(row - y)))[0]) };
}

/**
 * @param {number[]} a
 * @param {number[]} b
 * @param {number} bulge As a share of its length.
 */
function arc(a, b, bulge) {
  const [x, y] = between(a, b, 0.5);
  const bend = [x + (b[1] - a[1]) * bulge, y - (b[0] - a[0]) * bulge];
  return Array.from({ length: arcSegments + 1 }, (_, index) => {
    const share = index / arcSegments;
    return between(between(a, bend, share), between(bend, b, share), share);
  });
}

/**
 * @param {number[]} a
 * @param {number[]} b
 * @param {number} share
 */
function between(a, b, share) {
  return a.map((start, axis) => start + (b[axis] - start) * share);
}
