/** @import { PlanView, StudyView } from "../data.js" */
/** @import { Choice } from "./choice.js" */
import { box, button, fill, h, saveFile } from "../shared/dom.js";
import { badge, noteList, remark, verdict, warningList } from "../shared/frame.js";
import { branchName } from "../shared/names.js";
import { amount, figure } from "../shared/numbers.js";
import { table } from "../shared/table.js";
import { devicesOf, planFile, switchingOf } from "./works.js";

/** The figures that follow the objectives at the top of the page. */
const keyFigures = ["hosting_kw", "annual_cost", "loss_kw", "vmin_pu", "vmax_pu", "max_loading_percent"];

/**
 * The answer in plain words, its main figures and the works that it takes.
 * @param {StudyView} study
 */
export function answerPart(study) {
  const words = h("div", { ariaLive: "polite" });
  const details = box("");
  return {
    element: h("section", { id: "answer", ariaLabel: "The answer" }, words, details),
    /** @param {Choice} choice */
    show({ chosen, recommended }) {
      const view = study.plans[chosen];
      const { headline, outcome, limit } = view.story;
      const standing = `Plan ${chosen + 1} of ${study.plans.length}${chosen === recommended ? ", recommended" : ""}`;
      const badges = box(
        "buttons",
        study.plans.length > 1 && badge(standing, chosen === recommended ? "busy" : "idle"),
        view.feasible
          ? badge(view.metrics.violation_share ? "Within the accepted risk" : "Keeps the limits", "good")
          : badge("Outside the limits", "bad"),
      );
      const save = button("Download this plan", () => saveFile(`plan-${chosen + 1}.json`, planFile(study, view.plan)));
      const hint = h("span", { className: "remark" }, "Check or vary it with ", h("code", {}, "headroom evaluate STUDY PLAN"));
      fill(words, badges, ...verdict(headline, [outcome, limit]));
      fill(
        details,
        ...noteList(study.notes),
        warningList(study.warnings),
        cards(study, view),
        works(study, view),
        box("controls", save, hint),
      );
    },
  };
}

/**
 * @param {StudyView} study
 * @param {PlanView} view
 */
function cards({ metrics, objectives, baseline }, view) {
  const keys = new Set([
    ...objectives.map(({ key }) => key),
    ...keyFigures.filter((key) => view.metrics[key] || baseline.metrics[key]),
  ]);
  const shown = [...keys].flatMap((key) => metrics.filter((metric) => metric.key === key)).slice(0, keyFigures.length);
  return box(
    "cards",
    ...shown.map(({ key, label, unit }) =>
      box(
        "card",
        h("span", {}, label),
        h("strong", {}, figure(view.metrics[key], unit), " ", h("small", {}, key === "annual_cost" ? "" : unit)),
        h("span", {}, `Today ${figure(baseline.metrics[key], unit)}`),
      ),
    ),
  );
}

/**
 * @param {StudyView} study
 * @param {PlanView} view
 */
function works(study, { plan }) {
  const devices = devicesOf(study, plan);
  const { closed, opened } = switchingOf(study, plan);
  const named = (/** @type {number | undefined} */ branch) => (branch === undefined ? "" : branchName(study.network, branch));
  const rows = Array.from({ length: Math.max(closed.length, opened.length) }, (_, row) => row);
  const built = table(
    "What to build",
    [
      { title: "Device", value: (device) => device.name },
      { title: "Where", value: (device) => device.place },
      { title: "Size", unit: "", value: (device) => amount(device.size, device.unit) },
    ],
    devices,
  );
  const switched = table(
    "Switches to change",
    [
      { title: "Close branch", value: (row) => named(closed[row]) },
      { title: "Open branch", value: (row) => named(opened[row]) },
    ],
    rows,
  );
  return box(
    "columns",
    devices.length > 0 && box("", h("h3", {}, "What to build"), built),
    rows.length > 0 &&
      box("", h("h3", {}, "Switches to change"), switched, rows.length > 1 && remark("The rows are not a switching sequence.")),
  );
}
