/** @import { PlanView, StudyView } from "../data.js" */
/** @import { Choice } from "./choice.js" */
import { box, button, fill, h, saveFile } from "../shared/dom.js";
import { badge, bullets, noteList, verdict, warningList } from "../shared/frame.js";
import { figure, yearlyMwh } from "../shared/numbers.js";
import { worksTables } from "./tasks.js";
import { planFile } from "./works.js";

/** The figures that follow the objectives at the top of the page. */
const keyFigures = ["hosting_kw", "annual_cost", "loss_kw", "vmin_pu", "vmax_pu", "max_loading_percent"];

/**
 * The answer in plain words with its conditions and assumptions, its main figures and the works that it takes.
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
      const { headline, limits, conditions, outcome, nextStep } = view.story;
      const badges = box(
        "buttons",
        study.plans.length > 1 &&
          badge(`Plan ${chosen}${chosen === recommended ? ", recommended" : ""}`, chosen === recommended ? "busy" : "idle"),
        standing(view),
        view.burns && badge("Hosts by burning power", "bad"),
      );
      const terms = view.feasible
        ? panel("terms", "On what conditions", bullets(conditions))
        : panel("terms failing", "Where it fails", bullets([...limits, ...conditions]));
      const assumed = panel("assumed", "What was assumed", bullets(study.assumed), warningList(study.warnings));
      const save = button("Download this plan", () => saveFile(`plan-${chosen}.json`, planFile(view.plan)));
      const hint = h("span", { className: "remark" }, "Check or vary it with ", h("code", {}, "headroom evaluate STUDY PLAN"));
      const stops = view.feasible && panel("stops", "What stops it", bullets([...limits, ...(nextStep ? [nextStep] : [])]));
      fill(words, badges, ...verdict(headline, []), box("panels", terms, assumed, stops));
      fill(
        details,
        cards(study, view),
        ...noteList(study.notes),
        panel("plain", "What it gives and costs", bullets(outcome)),
        worksTables(study, view),
        box("controls", save, hint),
      );
    },
  };
}

/** @param {PlanView} view */
function standing({ feasible, needsControl, metrics, outages }) {
  if (!feasible) return badge("Outside the limits", "bad");
  const verdict = metrics.violation_share ? "Within the accepted risk" : "Keeps the limits";
  const scope = outages.length > 0 ? " in normal operation" : "";
  return needsControl ? badge(`${verdict}${scope}, if controlled`, "caution") : badge(verdict + scope, "good");
}

/**
 * @param {string} className
 * @param {string} title
 * @param {...import("../shared/dom.js").Child} content
 */
function panel(className, title, ...content) {
  return box(`panel ${className}`, h("h3", {}, title), ...content);
}

/**
 * @param {StudyView} study
 * @param {PlanView} view
 */
function cards({ metrics, objectives, baseline, before }, view) {
  const keys = new Set([
    ...objectives.map(({ key }) => key),
    ...keyFigures.filter((key) => view.metrics[key] || baseline.metrics[key]),
  ]);
  const shown = [...keys].flatMap((key) => metrics.filter((metric) => metric.key === key)).slice(0, keyFigures.length);
  return box(
    "cards",
    ...shown.map((metric) => {
      const isEnergy = metric.key === "loss_kw";
      const { label, unit } = isEnergy ? { label: "Losses", unit: "MWh a year" } : metric;
      const [planned, today] = [view, baseline].map(({ metrics: { [metric.key]: value } }) =>
        figure(isEnergy ? yearlyMwh(value) : value, unit),
      );
      return box(
        "card",
        h("span", {}, label),
        h("strong", {}, planned, " ", h("small", {}, unit)),
        h("span", {}, `${before}: ${today}`),
      );
    }),
  );
}
