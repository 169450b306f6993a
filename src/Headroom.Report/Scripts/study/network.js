/** @import { NetworkView, PlanView, StudyView } from "../data.js" */
/** @import { Paint } from "../shared/paint.js" */
/** @import { Choice } from "./choice.js" */
import { Diagram, styles } from "../shared/diagram.js";
import { chooser, section } from "../shared/dom.js";
import { extent, unpack, unpackSpread } from "../shared/numbers.js";
import { devicesOf, switchingOf } from "./works.js";

/** @typedef {Omit<Paint, "values" | "range"> & { of: (view: PlanView) => (number | null)[] }} Measure */

/**
 * A branch's highest loading where some branch is rated, and else its highest current.
 * @param {NetworkView} network
 * @returns {Measure}
 */
export function branchMeasure({ ratingsA }) {
  const currents = (/** @type {PlanView} */ view) => unpack(view.currentsA.highest);
  if (ratingsA.every((rating) => rating === null)) {
    return { label: "Highest current", unit: "A", on: "branch", missing: "No solution", darkIsHigh: true, of: currents };
  }
  return {
    label: "Highest loading",
    unit: "%",
    on: "branch",
    missing: "Not rated, or no solution",
    darkIsHigh: true,
    // Currents are stored to 0.1 A, which must not push a branch that is at its rating over it.
    breaks: (percent) => percent > 100.1,
    of: (view) => {
      const ratings = [...ratingsA];
      for (const { branch, ratingA } of view.plan.ratings) ratings[branch] = ratingA;
      return currents(view).map((current, branch) => {
        const rating = ratings[branch];
        return current === null || rating === null ? null : (100 * current) / rating;
      });
    },
  };
}

/**
 * @param {NetworkView} network
 * @returns {Measure}
 */
function unbalanceMeasure({ unbalanceLimitPercent, sources }) {
  return {
    label: "Highest unbalance",
    unit: "%",
    on: "bus",
    missing: "Fewer than three phases",
    darkIsHigh: true,
    breaks: (percent, bus) => percent > (unbalanceLimitPercent ?? Infinity) && !sources.includes(bus),
    of: ({ phases }) => (phases ? unpack(phases.unbalancePercent) : []),
  };
}

/**
 * The diagram, with the plan or as it is today. It is coloured by what binds the plan, until the reader chooses.
 * @param {StudyView} study
 */
export function networkPart(study) {
  const { network, baseline } = study;
  /** @type {Paint["breaks"]} */
  const breaks = (pu, bus) => {
    const [low, high] = network.bandsPu[bus] ?? [0, Infinity];
    return pu < low || pu > high;
  };
  const voltage = { unit: "pu", missing: "No solution", breaks };
  const lowest = (/** @type {PlanView} */ view) => unpackSpread(view.voltagesPu).lowest;
  const varies = study.scenarios > 1 || network.phases !== null;
  /** @type {Measure[]} */
  const measures = [{ ...voltage, on: "bus", label: varies ? "Lowest voltage" : "Voltage", of: lowest }];
  if (varies) measures.push({ ...voltage, on: "bus", label: "Highest voltage", of: (view) => unpack(view.voltagesPu.highest) });
  measures.push(branchMeasure(network));
  if (network.phases) measures.push(unbalanceMeasure(network));

  let view = baseline;
  const state = chooser("Show", ["With the plan", study.before], draw);
  let followsPlan = true;
  const colouring = chooser(
    "Colour by",
    measures.map(({ label }) => label),
    () => {
      followsPlan = false;
      draw();
    },
  );
  /** @type {Record<string, number | undefined>} */
  const measureOf = { max_voltage: varies ? 1 : 0, current: varies ? 2 : 1, unbalance: 3 };
  const diagram = new Diagram(network, state.element, colouring.element);
  return {
    element: section("network", "The network", diagram.element),
    /** @param {Choice} choice */
    show({ chosen }) {
      view = study.plans[chosen];
      if (followsPlan) colouring.select.selectedIndex = measureOf[view.tightest ?? ""] ?? 0;
      draw();
    },
  };

  function draw() {
    const shown = state.select.selectedIndex === 0 ? view : baseline;
    const measure = measures[colouring.select.selectedIndex];
    // Both states share one scale, so that a change of colour is a change in the network.
    const within = [view, baseline].flatMap((each) =>
      measure.of(each).filter((value, at) => value !== null && !measure.breaks?.(value, at)),
    );
    const { closed, opened } = switchingOf(study, shown.plan);
    const devices = devicesOf(study, shown.plan);
    const bridged = new Set(devices.filter(({ style }) => style.on === "branch" && style.shape !== "band").map(({ at }) => at));
    const paint = { ...measure, values: measure.of(shown), range: extent(within) };
    const marks = devices.reverse().map(({ style, at, group, sizes, isBuilt, partners }) => ({
      style,
      at,
      partners,
      text: isBuilt ? (style.shape === "band" ? `${group}` : sizes) : `${group}, ${sizes}`,
    }));
    diagram.show(
      state.select.value,
      paint,
      shown.plan.open,
      [
        ...opened.filter((at) => !bridged.has(at)).map((at) => ({ style: styles.opened, at })),
        ...closed.map((at) => ({ style: styles.closed, at })),
        ...marks,
      ],
      shown.plan.absent,
    );
  }
}
