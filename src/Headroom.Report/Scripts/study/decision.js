/** @import { StudyView } from "../data.js" */
import { extent, greatest } from "../shared/numbers.js";

/**
 * The plan that the study's decision rule takes under other weights. It mirrors DecisionRules in Headroom.Search.
 * @param {StudyView} study
 * @param {number[]} weights
 */
export function recommend({ front, objectives, fuzzy }, weights) {
  const columns = objectives.map(({ maximised }, objective) => {
    const values = front.map((plan) => plan[objective]);
    const [low, high] = extent(values);
    const divisor = fuzzy ? high - low : Math.hypot(...values);
    return { best: maximised ? high : low, worst: maximised ? low : high, scale: divisor > 0 ? weights[objective] / divisor : 0 };
  });
  const best = greatest(front, (plan) => {
    const toBest = columns.map(({ best, scale }, objective) => Math.abs(plan[objective] - best) * scale);
    if (fuzzy) return -toBest.reduce((sum, shortfall) => sum + shortfall);
    const toWorst = Math.hypot(...columns.map(({ worst, scale }, objective) => (plan[objective] - worst) * scale));
    return toWorst > 0 ? toWorst / (toWorst + Math.hypot(...toBest)) : 0;
  });
  return front.indexOf(best);
}
