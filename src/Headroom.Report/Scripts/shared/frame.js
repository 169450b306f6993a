/** @import { FactGroup } from "../data.js" */
/** @import { Child } from "./dom.js" */
import { box, h, section } from "./dom.js";

/**
 * Puts a report on the page, with links to its sections.
 * @param {string} kind
 * @param {{ name: string, subtitle: string, facts: FactGroup[] }} report
 * @param {Child[]} parts
 */
export function showReport(kind, { name, subtitle, facts }, parts) {
  const groups = facts.map((group) => box("", h("h3", {}, group.title), bullets(group.facts)));
  const main = h("main", {}, ...parts, section("inputs", "Inputs and assumptions", box("facts", ...groups)));
  const title = [h("p", { className: "brand" }, `Headroom · ${kind}`), h("h1", {}, name), h("p", {}, subtitle)];
  document.body.append(h("header", {}, ...title, sectionLinks(main)), main);
}

/** @param {Element} content */
export function sectionLinks(content) {
  const titles = [...content.querySelectorAll("section > h2:not(:empty)")];
  return h(
    "nav",
    { ariaLabel: "Sections" },
    ...titles.map((title) => h("a", { href: `#${title.parentElement?.id}` }, title.textContent)),
  );
}

/**
 * The answer in plain words.
 * @param {string} headline
 * @param {string[]} paragraphs
 */
export function verdict(headline, paragraphs) {
  return [h("p", { className: "headline" }, headline), ...paragraphs.map((text) => h("p", { className: "lead" }, text))];
}

/** @param {string[]} texts */
export function bullets(texts) {
  return h("ul", {}, ...texts.map((text) => h("li", {}, text)));
}

/** @param {string[]} notes */
export function noteList(notes) {
  return notes.map((note) => h("p", { className: "note" }, note));
}

/**
 * What was assumed or left out in reading the inputs. The first few are always in view.
 * @param {string[]} warnings
 */
export function warningList(warnings) {
  const inView = 3;
  const rest = warnings.slice(inView);
  const more = rest.length > 0 && h("details", {}, h("summary", {}, `${rest.length} more`), bullets(rest));
  const title = h("strong", {}, "Assumed or left out in reading the inputs");
  return warnings.length > 0 && box("note warnings", title, bullets(warnings.slice(0, inView)), more);
}

/** @param {string} text */
export function remark(text) {
  return h("p", { className: "remark" }, text);
}

/**
 * @param {string} text
 * @param {"good" | "caution" | "bad" | "busy" | "idle"} tone
 */
export function badge(text, tone) {
  return h("span", { className: `badge ${tone}` }, text);
}
