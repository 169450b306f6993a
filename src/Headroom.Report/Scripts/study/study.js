/** @import { StudyView } from "../data.js" */
/** @import { Choice } from "./choice.js" */
import { pageData } from "../shared/dom.js";
import { showReport } from "../shared/frame.js";
import { answerPart } from "./answer.js";
import { breakdownPart } from "./breakdown.js";
import { choicePart } from "./choice.js";
import { convergenceSection } from "./convergence.js";
import { limitsPart } from "./limits.js";
import { networkPart } from "./network.js";
import { outagesPart } from "./outages.js";
import { scenariosPart } from "./scenarios.js";
import { weekPart } from "./week.js";

/** @type {StudyView} */
const study = await pageData();
let choice = { chosen: study.recommended, recommended: study.recommended };

const front = study.plans.length > 1 && study.objectives.length > 1 ? choicePart(study, choose) : null;
const parts = [
  answerPart(study),
  front,
  networkPart(study),
  limitsPart(study),
  study.baseline.series && scenariosPart(study, study.baseline.series),
  study.week && weekPart(study, study.week),
  study.baseline.outages.length > 0 ? outagesPart(study) : null,
  breakdownPart(study),
].filter((part) => part !== null);

showReport("Planning report", study, [front?.bar, ...parts.map((part) => part.element), convergenceSection(study)]);
for (const part of parts) part.show(choice);

/** @param {Partial<Choice>} change */
function choose(change) {
  const next = { ...choice, ...change };
  if (next.chosen === choice.chosen && next.recommended === choice.recommended) return;
  choice = next;
  for (const part of parts) part.show(choice);
}
