/** @import { QueueMemberView, QueuesView } from "./data.js" */
/** @import { Field } from "./shared/table.js" */
import { h, pageData, section } from "./shared/dom.js";
import { noteList, remark, showReport, verdict, warningList } from "./shared/frame.js";
import { keyFields, memberLink } from "./shared/members.js";
import { sortableTable } from "./shared/table.js";

/** @type {QueuesView} */
const campaign = await pageData();

/** @type {Field<QueueMemberView>[]} */
const fields = [
  { title: "Study", value: ({ number }) => number, cell: memberLink },
  ...keyFields(campaign.keys),
  { title: "Applicants", unit: "", value: ({ applicants }) => applicants },
  { title: "Fit as asked", unit: "", value: ({ fitting }) => fitting },
  { title: "Fit with a fix", unit: "", value: ({ fixes }) => fixes },
  { title: "Firm in all (kW)", unit: "kW", value: ({ firmKw }) => firmKw },
  { title: "Annual cost with all fixes", unit: "", value: ({ annualCost }) => annualCost },
];

showReport("Connections", campaign, [
  h(
    "section",
    { id: "answer", ariaLabel: "The answer" },
    ...verdict(campaign.headline, []),
    ...noteList(campaign.notes),
    warningList(campaign.warnings),
  ),
  section(
    "comparison",
    "Comparison",
    remark("Press a heading to sort. Each study's own report has a reply to each applicant."),
    sortableTable("Comparison of the studies", fields, campaign.members),
  ),
]);
