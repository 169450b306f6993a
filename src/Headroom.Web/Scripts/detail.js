/** @import { Quantity } from "../../Headroom.Report/Scripts/data.js" */
/** @import { StudyStatus } from "./api.js" */
/** @import { Actions } from "./queue.js" */
import { colours } from "../../Headroom.Report/Scripts/shared/chart.js";
import { box, button, fill, h } from "../../Headroom.Report/Scripts/shared/dom.js";
import { noteList } from "../../Headroom.Report/Scripts/shared/frame.js";
import { FrontCharts } from "../../Headroom.Report/Scripts/shared/fronts.js";
import { amount, readable } from "../../Headroom.Report/Scripts/shared/numbers.js";
import { table } from "../../Headroom.Report/Scripts/shared/table.js";
import { duration, progressText, reportLink, stateBadge } from "./progress.js";

/**
 * One study: its figures, its front as it grows, and its result files.
 * @param {Quantity[]} metrics
 * @param {Actions} actions
 */
export function detailPart(metrics, actions) {
  /** @type {Map<string, FrontCharts>} */
  const chartsByObjectives = new Map();
  const title = h("h2");
  const [figures, front, members, files] = [box(""), box(""), box(""), box("controls")];
  const element = h("section", { id: "detail", hidden: true }, title, figures, files, front, members);
  let shown = { front: "", files: "", members: "" };
  return {
    element,
    /** @param {StudyStatus} status */
    show(status) {
      const objectives = status.objectives.map(
        (key) => metrics.find((metric) => metric.key === key) ?? { key, label: key, unit: "", maximised: false },
      );
      element.hidden = false;
      fill(title, status.name);
      fill(
        figures,
        ...status.summary.map((sentence) => h("p", {}, sentence)),
        cards(status, objectives),
        ...noteList([...(status.error ? [status.error] : []), ...status.warnings]),
      );
      // What holds focus or a tooltip is redrawn only when it has changed.
      const print = (/** @type {unknown} */ part) => JSON.stringify([status.id, part]);
      const next = { front: print(status.front), files: print(status.files), members: print(status.studies) };
      if (next.front !== shown.front) drawFront(status, objectives);
      if (next.members !== shown.members) fill(members, status.studies?.length ? memberTable(status.studies) : null);
      if (next.files !== shown.files) {
        const own = (status.files ?? []).filter((file) => !file.includes("/"));
        fill(files, ...own.map((file) => button(file, () => actions.download(status, file), { className: "link" })));
      }
      shown = next;
    },
  };

  /**
   * @param {StudyStatus} status
   * @param {Quantity[]} objectives
   */
  function drawFront(status, objectives) {
    if (objectives.length < 2 || status.front.length === 0) return fill(front);
    const charts = chartsByObjectives.get(status.objectives.join()) ?? new FrontCharts(objectives);
    chartsByObjectives.set(status.objectives.join(), charts);
    if (front.firstChild !== charts.element) fill(front, charts.element);
    const plans = status.front.map((values) => ({ name: "Plan", values }));
    charts.draw([{ name: `The front so far (${plans.length})`, colour: colours.plan, shape: "circle", size: 9, plans }]);
  }
}

/**
 * @param {StudyStatus} status
 * @param {Quantity[]} objectives
 */
function cards(status, objectives) {
  const single = objectives.length === 1 && status.front.length > 0;
  const counts = [
    ["Candidates", readable(status.evaluations)],
    ["Power flows", readable(status.power_flows)],
  ];
  const figures = [
    ["Stage", status.stage || status.state],
    ...(single ? [[`Best ${objectives[0].label.toLowerCase()}`, amount(status.front[0][0], objectives[0].unit)]] : []),
    ...(status.kind === "study" ? [["Search round", readable(status.generation)]] : []),
    ...(status.question ? [] : counts),
    ["Running time", duration(status.seconds)],
    ...(status.usable_workers ? [["Workers it can use", readable(status.usable_workers)]] : []),
  ];
  return box("cards", ...figures.map(([label, value]) => box("card", h("span", {}, label), h("strong", {}, value))));
}

/** @param {StudyStatus[]} studies */
function memberTable(studies) {
  return table(
    "Studies of the campaign",
    [
      { title: "Study", value: ({ name }) => name },
      { title: "State", value: ({ state }) => state, cell: stateBadge },
      { title: "Progress", value: (status) => status.error ?? progressText(status) },
      studies[0].kind === "study"
        ? { title: "Plans", unit: "", value: ({ front }) => front.length }
        : { title: "Answer", value: ({ summary }) => summary[0] },
      {
        title: "Report",
        value: ({ report_url: url }) => (url ? "Report" : ""),
        cell: ({ name, report_url: url }) => (url ? reportLink(name, url) : ""),
      },
    ],
    studies,
  );
}
