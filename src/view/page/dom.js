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
 * @param {string | Element} target An element, or its id.
 * @param {string | null} text
 */
export function write(target, text) {
  const element = typeof target === "string" ? byId(target) : target;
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
  fillChildren(byId(id), lines.map(capitalised), () => make("li"), write);
}

/**
 * Gives an element so many children, each made by `create` and then filled. Those that it has are kept, since laying out new
 * ones for every tree of a drag would take as long as drawing it.
 * @template Item
 * @param {Element} parent
 * @param {Item[]} items
 * @param {() => Element} create
 * @param {(child: Element, item: Item) => void} fill
 */
export function fillChildren(parent, items, create, fill) {
  while (parent.children.length > items.length) parent.lastElementChild?.remove();
  for (const [at, item] of items.entries()) fill(parent.children[at] ?? parent.appendChild(create()), item);
}
