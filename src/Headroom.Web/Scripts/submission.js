/** @import { StudyStatus } from "./api.js" */
import { box, fill, h, section } from "../../Headroom.Report/Scripts/shared/dom.js";
import { remark } from "../../Headroom.Report/Scripts/shared/frame.js";
import { causeOf, request } from "./client.js";

/**
 * The form that uploads a study with the files that it names.
 * @param {(status: StudyStatus) => void} onSubmitted
 */
export function submissionSection(onSubmitted) {
  const study = h("input", { type: "file", required: true });
  const files = h("input", { type: "file", multiple: true });
  const folder = h("input", { type: "file", webkitdirectory: true });
  const plan = h("input", { type: "file" });
  const seed = h("input", { type: "number", min: "0", placeholder: "As in the study" });
  const question = h(
    "select",
    {},
    h("option", { value: "" }, "Plans"),
    h("option", { value: "capacity" }, "Capacity of each bus"),
    h("option", { value: "connect" }, "Who may connect"),
  );
  const send = h("button", { className: "primary" }, "Submit");
  const outcome = h("div", { role: "status" });
  const field = (/** @type {string} */ label, /** @type {HTMLElement} */ input) => h("label", {}, label, input);
  const form = h(
    "form",
    {},
    box(
      "fields",
      field("Study file", study),
      field("Files that it names", files),
      field("Network folder", folder),
      field("Question", question),
      field("Plan to evaluate", plan),
      field("Seed", seed),
    ),
    box("controls", send),
  );
  form.onsubmit = async (event) => {
    event.preventDefault();
    send.disabled = true;
    fill(outcome, remark("Uploading…"));
    try {
      const response = await request("studies", { method: "POST", body: await contents() });
      /** @type {StudyStatus} */
      const status = await response.json();
      fill(
        outcome,
        remark(
          response.status === 201 ? `Submitted ${status.name}.` : `${status.name} was submitted before, with the same inputs.`,
        ),
      );
      onSubmitted(status);
      form.reset();
    } catch (error) {
      fill(outcome, h("p", { className: "note" }, causeOf(error)));
    } finally {
      send.disabled = false;
    }
  };
  return section(
    "submit",
    "Submit a study",
    remark("Only the study file is required. Add what it names, unless that is a built-in network."),
    form,
    outcome,
  );

  async function contents() {
    const body = new FormData();
    const [file] = study.files ?? [];
    const text = await file.text();
    body.append("study", file);
    for (const named of [...(files.files ?? []), ...(folder.files ?? [])]) {
      const [first, ...rest] = (named.webkitRelativePath || named.name).split("/");
      body.append("file", named, [pathInStudy(text, first), ...rest].join("/"));
    }
    for (const chosen of plan.files ?? []) body.append("plan", chosen);
    if (seed.value) body.append("seed", seed.value);
    if (question.value) body.append("question", question.value);
    return body;
  }
}

/**
 * A browser tells a chosen file's or folder's name but not where it lies, so its path is taken from the study's text.
 * @param {string} text
 * @param {string} name
 */
function pathInStudy(text, name) {
  const scalars = [...text.matchAll(/#.*|"([^"\n]*)"|'([^'\n]*)'|([^\s:,[\]{}][^:,[\]{}#\n]*)/g)];
  const paths = new Set(
    scalars
      .map(([, double, single, plain]) =>
        (double ?? single ?? plain ?? "").trim().replace(/^- +/, "").replace(/\\+/g, "/").replace(/\/$/, ""),
      )
      .filter((path) => path.endsWith(`/${name}`)),
  );
  if (paths.size > 1) throw new Error(`The study has several paths that end in ${name}. Send it with "headroom submit" instead.`);
  return [...paths][0] ?? name;
}
