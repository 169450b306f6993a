/** @import { ApplicantView, QueueView } from "./data.js" */
/** @import { Field } from "./shared/table.js" */
import { replyPart } from "./connect/reply.js";
import { h, pageData } from "./shared/dom.js";
import { badge, noteList, remark, showReport, verdict, warningList } from "./shared/frame.js";
import { table } from "./shared/table.js";

/** @type {QueueView} */
const queue = await pageData();
const { applicants, currency } = queue;
const replies = applicants.map((applicant, turn) => replyPart(queue, applicant, turn));

/** @type {Field<ApplicantView>[]} */
const fields = [
  {
    title: "Applicant",
    value: ({ name }) => name,
    cell: (applicant) => h("a", { href: `#${replies[applicants.indexOf(applicant)].element.id}` }, applicant.name),
  },
  { title: "Bus", value: ({ bus }) => bus },
  {
    title: "Verdict",
    value: ({ fits }) => Number(fits),
    cell: ({ fits, takesRisk }) =>
      !fits ? badge("does not fit", "bad") : takesRisk ? badge("fits by the risk", "caution") : badge("fits", "good"),
  },
  { title: "Asked (kW)", unit: "kW", value: ({ kw }) => kw },
  { title: "Firm (kW)", unit: "kW", value: ({ firmKw }) => Math.floor(firmKw) },
  { title: "Curtailed at full size (%)", unit: "%", value: ({ curtailedPercent }) => curtailedPercent },
  { title: `Price of its fix and those before${currency && ` (${currency})`}`, unit: "", value: ({ fixPrice }) => fixPrice },
];

showReport("Connections", queue, [
  h(
    "section",
    { id: "answer", ariaLabel: "The answer" },
    ...verdict(queue.headline, ["Each is judged behind those who asked before it, and is the first to be held back."]),
    table("The queue", fields, applicants),
    remark(queue.basis),
    ...noteList(queue.notes),
    warningList(queue.warnings),
  ),
  ...replies.map(({ element }) => element),
]);
for (const { draw } of replies) draw();
