/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Makes an element. Strings become text nodes and never markup, which is what keeps users' names harmless.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {NoInfer<Partial<HTMLElementTagNameMap[Tag]>>} [properties]
 * @param {...Child} children
 */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
}

/**
 * @param {string} className
 * @param {...Child} children
 */
export function box(className, ...children) {
  return h("div", { className }, ...children);
}

/**
 * @param {string} id
 * @param {string} title
 * @param {...Child} children
 */
export function section(id, title, ...children) {
  return h("section", { id }, h("h2", {}, title), ...children);
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {Partial<HTMLButtonElement>} [properties]
 */
export function button(text, onclick, properties = {}) {
  return h("button", { type: "button", onclick, ...properties }, text);
}

/**
 * A labelled drop-down list.
 * @param {string} label
 * @param {string[]} options
 * @param {(index: number) => void} onChoose
 */
export function chooser(label, options, onChoose) {
  const select = h("select", { ariaLabel: label }, ...options.map((option) => h("option", {}, option)));
  select.onchange = () => onChoose(select.selectedIndex);
  return { element: h("label", { className: "field" }, label, select), select };
}

/**
 * @param {string} name
 * @param {Blob} content
 */
export function saveFile(name, content) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  // The browser reads the blob after the click returns.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** What Page.cs packed into the page. */
export function pageData() {
  const text = atob(document.getElementById("data")?.textContent ?? "");
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}
