/** @import { StudyStatus } from "./api.js" */
import { h } from "../../Headroom.Report/Scripts/shared/dom.js";
import { badge } from "../../Headroom.Report/Scripts/shared/frame.js";

const tones = /** @type {const} */ ({ running: "busy", paused: "idle", cancelled: "idle", finished: "good", failed: "bad" });

/** @param {StudyStatus} status */
export function stateBadge({ state, stage, question, feasible, failed_studies: failed }) {
  if (state === "finished" && failed > 0) return badge(`finished, ${failed} failed`, "bad");
  if (state === "running" && stage === "waiting") return badge("waiting", "idle");
  return feasible === false ? badge(question ? "no solution" : "outside the limits", "bad") : badge(state, tones[state]);
}

/** @param {StudyStatus} status */
export function progressText({ state, fraction, seconds, seconds_left: left }) {
  if (state === "finished") return `Took ${duration(seconds)}`;
  return `${Math.floor(100 * fraction)} %${left === null ? "" : ` · about ${duration(left)} left`}`;
}

/**
 * A link that opens a study's report in a tab of its own.
 * @param {string} name
 * @param {string} href
 */
export function reportLink(name, href) {
  return h("a", { href, target: "_blank", rel: "noreferrer", ariaLabel: `Report of ${name}` }, "Report");
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
