/** @import { Quantity } from "../../Headroom.Report/Scripts/data.js" */
/** @import { ClusterStatus, StudyStatus } from "./api.js" */
/** @import { Actions } from "./queue.js" */
import { box, fill, h, pageData, saveFile, section } from "../../Headroom.Report/Scripts/shared/dom.js";
import { remark, sectionLinks } from "../../Headroom.Report/Scripts/shared/frame.js";
import { Refusal, causeOf, readJson, request, storeToken, storedToken } from "./client.js";
import { detailPart } from "./detail.js";
import { nodesPart } from "./nodes.js";
import { queuePart } from "./queue.js";
import { submissionSection } from "./submission.js";

const pollMs = 1000;

/** @type {{ needsToken: boolean, takesStudies: boolean, metrics: Quantity[] }} */
const settings = await pageData();

/** @type {string | undefined} */
let selected;
let latestPoll = 0;

/** @type {Actions} */
const actions = {
  select(id) {
    selected = id;
    poll();
  },
  command: (id, command) => attempt(() => request(`studies/${id}/${command}`, { method: "POST" })),
  remove: (id) => attempt(() => request(`studies/${id}`, { method: "DELETE" })),
  download: ({ id, name }, file) =>
    attempt(async () => {
      const response = await request(`studies/${id}/${file ? `results/${encodeURIComponent(file)}` : "results.zip"}`);
      saveFile(file ?? `${name}.zip`, await response.blob());
    }),
};

const subtitle = h("p");
const [connection, failure] = [0, 1].map(() => h("p", { className: "note", role: "alert" }));
const [queue, detail, nodes] = [queuePart(actions), detailPart(settings.metrics, actions), nodesPart()];
const content = box(
  "",
  queue.element,
  detail.element,
  nodes.element,
  settings.takesStudies && submissionSection(({ id }) => actions.select(id)),
);
const links = sectionLinks(content);
const token = h("input", { type: "password", required: true, autocomplete: "current-password" });
const signInForm = h(
  "form",
  { className: "controls" },
  h("label", { className: "field" }, "Token", token),
  h("button", { className: "primary" }, "Sign in"),
);
const signIn = section(
  "sign-in",
  "Sign in",
  remark("This cluster needs its token. The browser forgets it when you close the tab."),
  signInForm,
);
signInForm.onsubmit = (event) => {
  event.preventDefault();
  storeToken(token.value.trim());
  signInForm.reset();
  askForToken(false);
};

document.body.append(
  h("header", {}, h("p", { className: "brand" }, "Headroom"), h("h1", {}, "Dashboard"), subtitle, links),
  h("main", {}, connection, failure, signIn, content),
);
document.addEventListener("visibilitychange", poll);
askForToken(settings.needsToken && !storedToken());

/** @param {boolean} asking */
function askForToken(asking) {
  signIn.hidden = !asking;
  content.hidden = links.hidden = asking;
  if (asking) token.focus();
  else poll();
}

/** @param {() => Promise<unknown>} action */
async function attempt(action) {
  fill(failure, await action().then(() => null, causeOf));
  await poll();
}

/** Shows the cluster's state, and goes on doing so while the page is in view. A later call takes over from this one. */
async function poll() {
  if (document.hidden || content.hidden) return;
  const thisPoll = ++latestPoll;
  try {
    /** @type {[StudyStatus[], ClusterStatus]} */
    const [studies, cluster] = await Promise.all([readJson("studies"), readJson("cluster")]);
    // The study in view may have been deleted, here or by anyone.
    if (thisPoll === latestPoll && !studies.some(({ id }) => id === selected)) selected = studies.at(0)?.id;
    /** @type {StudyStatus | undefined} */
    const status = selected && (await readJson(`studies/${selected}`));
    if (thisPoll !== latestPoll) return;
    fill(connection);
    fill(subtitle, `${cluster.self} · release ${cluster.release}`);
    queue.show(studies, selected);
    nodes.show(cluster);
    if (status) detail.show(status);
    else detail.element.hidden = true;
  } catch (error) {
    const refused = error instanceof Refusal && error.status === 401;
    fill(
      connection,
      refused ? "That is not this cluster's token." : `${causeOf(error)} Trying again; what is shown may be out of date.`,
    );
    if (refused) askForToken(true);
  }
  setTimeout(() => thisPoll === latestPoll && poll(), pollMs);
}
