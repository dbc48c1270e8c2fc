// Small helpers for the page. Text is only ever set as text, so nothing in a script can become markup.

/**
 * The element with this id, which must be of this class.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Fills a description list.
 * @param {string} id
 * @param {[string, string][]} facts
 */
export function showFacts(id, facts) {
  const rows = facts.flatMap(([name, value]) => [make("dt", {}, name), make("dd", {}, value)]);
  find(id, HTMLElement).replaceChildren(...rows);
}

/**
 * Sets an element's text, and hides the element while there is none.
 * @param {string} id
 * @param {string} text
 */
export function showText(id, text) {
  Object.assign(find(id, HTMLElement), { textContent: text, hidden: !text });
}
