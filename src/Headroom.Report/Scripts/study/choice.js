/** @import { StudyView } from "../data.js" */
/** @import { PlanSet } from "../shared/fronts.js" */
import { colours, palette } from "../shared/chart.js";
import { box, button, chooser, fill, h, section } from "../shared/dom.js";
import { badge, remark } from "../shared/frame.js";
import { FrontCharts } from "../shared/fronts.js";
import { amount, titleOf } from "../shared/numbers.js";
import { sortableTable } from "../shared/table.js";
import { recommend } from "./decision.js";

/** @typedef {{ chosen: number, recommended: number }} Choice Indices into the study's plans. */

/**
 * The front, with every way to choose a plan from it: a bar that stays in view, the charts, a table and the weights.
 * @param {StudyView} study
 * @param {(choice: Partial<Choice>) => void} choose
 */
export function choicePart(study, choose) {
  const { objectives, front } = study;
  const plans = front.map((values, index) => ({ index, name: `Plan ${index}`, values }));
  const summaries = plans.map(
    ({ index, values }) => `${index}: ${values.map((value, at) => amount(value, objectives[at].unit)).join(" · ")}`,
  );
  const list = chooser("Plan shown", summaries, (chosen) => choose({ chosen }));
  const back = button("Back to the recommended plan", () => {
    list.select.focus();
    choose({ chosen: recommended });
  });
  let recommended = study.recommended;
  const burning = plans.filter(({ index }) => study.plans[index].burns);
  /** @type {(Omit<PlanSet, "plans"> & { plans: typeof plans })[]} */
  let sets = [];
  const charts = new FrontCharts(objectives, (set, at) => choose({ chosen: sets[set].plans[at].index }));
  const everyPlan = sortableTable(
    "All plans",
    [
      {
        title: "Plan",
        value: (plan) => plan.index,
        cell: (plan) => button(plan.name, () => choose({ chosen: plan.index }), { className: "link" }),
      },
      ...objectives.map((objective, at) => ({
        title: titleOf(objective),
        unit: objective.unit,
        value: (/** @type {(typeof plans)[number]} */ plan) => plan.values[at],
      })),
      {
        title: "What to do",
        value: ({ index }) => study.plans[index].story.headline,
        cell: ({ index }) =>
          h("span", {}, study.plans[index].story.headline, " ", study.plans[index].burns && badge("Burns power", "bad")),
      },
    ],
    plans,
  );
  return {
    bar: box("bar", list.element, back),
    element: section(
      "front",
      "The trade-off",
      remark(
        `None of these ${plans.length} plans is beaten on every objective by another. They are numbered from 0, as in front.csv. Choose one, and the whole page follows.`,
      ),
      weightSliders(study, (index) => choose({ chosen: index, recommended: index })),
      charts.element,
      h("details", {}, h("summary", {}, "All plans as a table"), everyPlan),
    ),
    /** @param {Choice} choice */
    show(choice) {
      recommended = choice.recommended;
      list.select.selectedIndex = choice.chosen;
      back.hidden = choice.chosen === recommended;
      sets = [
        { name: "Plan", colour: colours.plan, shape: "circle", size: 9, plans: plans.filter((plan) => !burning.includes(plan)) },
        { name: "Hosts by burning power", colour: colours.limit, shape: "triangle", size: 12, plans: burning },
        { name: "Recommended", colour: palette[1], shape: "diamond", size: 16, plans: [plans[recommended]] },
        { name: "Shown on this page", colour: colours.ink, shape: "ring", size: 22, plans: [plans[choice.chosen]] },
      ];
      sets = sets.filter((set) => set.plans.length > 0);
      charts.draw(sets);
    },
  };
}

/**
 * @param {StudyView} study
 * @param {(plan: number) => void} onRecommend
 */
function weightSliders(study, onRecommend) {
  const sum = (/** @type {number[]} */ values) => values.reduce((a, b) => a + b);
  const given = study.weights.map((weight) => (100 * weight) / sum(study.weights));
  let weights = [...given];
  const sliders = study.objectives.map(({ label }, index) => {
    const input = h("input", { type: "range", min: "0", max: "100", ariaLabel: `Weight of ${label.toLowerCase()}` });
    input.oninput = () => {
      weights[index] = input.valueAsNumber;
      display();
      onRecommend(recommend(study, weights));
    };
    return { label, input, share: h("span", { className: "share" }) };
  });
  const reset = button("Reset the weights", () => {
    weights = [...given];
    display();
    onRecommend(study.recommended);
  });
  display();
  const fields = sliders.map(({ label, input, share }) => h("label", { className: "field" }, label, input, share));
  return h("fieldset", { className: "controls" }, h("legend", {}, "How much each objective counts"), ...fields, reset);

  function display() {
    sliders.forEach(({ input, share }, index) => {
      input.valueAsNumber = weights[index];
      fill(share, `${Math.round((100 * weights[index]) / (sum(weights) || 1))} %`);
    });
  }
}
