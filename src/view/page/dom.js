// Small helpers for the document. All words enter it as text, and never as markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(string | Node)[]} children
 */
export function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/**
 * @param {string} id
 * @param {string | null} text
 */
export function write(id, text) {
  const element = byId(id);
  if (element.textContent !== (text ?? "")) element.textContent = text;
}

/**
 * The library's words as the start of a sentence.
 * @param {string | null} words
 */
export const capitalised = (words) => (words ? words.charAt(0).toUpperCase() + words.slice(1) : "");

/**
 * @param {string} id
 * @param {string[]} lines
 */
export function writeList(id, lines) {
  byId(id).replaceChildren(...lines.map((line) => make("li", capitalised(line))));
}
