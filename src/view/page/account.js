// Writes the library's account of the tree beside the map.

import { byId, capitalised, fillChildren, make, write, writeList } from "./dom.js";

/** @param {Account} account */
export function showAccount({ size, measure, amount, length, change, standing, slack, lists, warnings }) {
  write("measure", capitalised(measure));
  write("amount", amount);
  write("change", capitalised(change ?? "as it was opened"));
  write("size", length ? `${size}, length ${length}` : size);
  write("standing", capitalised(standing));
  write("slack-spent", capitalised(slack));
  writeList("warnings", warnings);
  fillChildren(byId("works"), lists, () => make("div", pair("p", "strong"), make("ul")), fillList);
}

/** @type {(tag: "p" | "li", first: "strong" | "span") => Element} */
const pair = (tag, first) => make(tag, make(first), make("span"));

/** @type {(element: Element, texts: string[]) => void} */
function fillPair({ children }, [first, second]) {
  write(children[0], first);
  write(children[1], second);
}

/** @type {(element: Element, list: Account["lists"][number]) => void} */
function fillList({ children }, { heading, total, links, unlisted }) {
  const rest = unlisted ? [[`and ${unlisted} shorter ones, which the downloads list`, ""]] : [];
  fillPair(children[0], [`${heading}: `, total]);
  fillChildren(children[1], [...links, ...rest], () => pair("li", "span"), fillPair);
}
