/** @import { StudyStatus } from "./api.js" */
import { box, button, fill, h, section } from "../../Headroom.Report/Scripts/shared/dom.js";
import { remark } from "../../Headroom.Report/Scripts/shared/frame.js";
import { progressText, reportLink, stateBadge } from "./progress.js";

/**
 * @typedef {object} Actions
 * @property {(id: string) => void} select
 * @property {(id: string, command: string) => void} command
 * @property {(id: string) => void} remove
 * @property {(status: StudyStatus, file?: string) => void} download Without a file, all results.
 */

/**
 * The list of studies. A row lasts as long as its study is listed, so that an update takes nobody's focus.
 * @param {Actions} actions
 */
export function queuePart(actions) {
  /** @type {Map<string, ReturnType<typeof studyRow>>} */
  let rows = new Map();
  const list = h("ul", { className: "studies" });
  const empty = remark("No study has been submitted yet.");
  return {
    element: section("studies", "Studies", empty, list),
    /**
     * @param {StudyStatus[]} studies
     * @param {string | undefined} selected
     */
    show(studies, selected) {
      const newestFirst = studies.toSorted((a, b) => Date.parse(b.submitted_at) - Date.parse(a.submitted_at));
      rows = new Map(newestFirst.map((status) => [status.id, rows.get(status.id) ?? studyRow(status, actions)]));
      for (const status of studies) rows.get(status.id)?.show(status, status.id === selected);
      const elements = [...rows.values()].map((row) => row.element);
      for (const child of [...list.children]) if (!elements.some((element) => element === child)) child.remove();
      elements.forEach((element, index) => {
        if (list.children[index] !== element) list.insertBefore(element, list.children[index] ?? null);
      });
      empty.hidden = studies.length > 0;
    },
  };
}

/**
 * @param {StudyStatus} status
 * @param {Actions} actions
 */
function studyRow(status, actions) {
  const { id, name, kind, question } = status;
  const asked = question ? `${question}${kind === "campaign" ? " of a campaign" : ""}` : kind;
  const submitted = new Date(status.submitted_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const [state, text] = [box(""), box("remark")];
  const bar = h("progress", { ariaLabel: `Progress of ${name}` });
  const toggle = button("Pause", () => actions.command(id, status.state === "paused" ? "resume" : "pause"));
  const cancel = button(
    "Cancel",
    () => confirm(`Cancel ${name}? Submit it again to go on from where it stopped.`) && actions.command(id, "cancel"),
  );
  const retry = button("Retry", () => actions.command(id, "retry"));
  const remove = button("Delete", () => confirm(`Delete ${name} and its results for good?`) && actions.remove(id));
  const report = reportLink(name, "");
  const download = button("Download", () => actions.download(status));
  const title = box(
    "",
    button(name, () => actions.select(id), { className: "link" }),
    box("remark", `${asked} · ${submitted}`),
  );
  const buttons = box("buttons", report, toggle, cancel, retry, download, remove);
  const element = h("li", {}, title, state, box("", bar, text), buttons);
  return {
    element,
    /**
     * @param {StudyStatus} latest
     * @param {boolean} selected
     */
    show(latest, selected) {
      status = latest;
      element.ariaCurrent = String(selected);
      bar.value = status.fraction;
      fill(state, stateBadge(status));
      fill(text, progressText(status));
      const label = status.state === "paused" ? "Resume" : "Pause";
      if (toggle.textContent !== label) fill(toggle, label);
      toggle.hidden = cancel.hidden = status.state !== "running" && status.state !== "paused";
      retry.hidden = status.state !== "failed" && status.state !== "cancelled" && !status.failed_studies;
      remove.hidden = status.state === "running";
      report.hidden = !status.report_url;
      report.href = status.report_url ?? "";
      download.hidden = status.state !== "finished";
    },
  };
}
