// Writes the library's account of the tree beside the map.

import { byId, capitalised, make, write, writeList } from "./dom.js";

/** @param {Account} account */
export function showAccount({ size, measure, amount, length, change, standing, slack, lists, warnings }) {
  write("measure", capitalised(measure));
  write("amount", amount);
  write("change", capitalised(change ?? "as it was opened"));
  write("size", length ? `${size}, length ${length}` : size);
  write("standing", capitalised(standing));
  write("slack-spent", capitalised(slack));
  writeList("warnings", warnings);
  byId("works").replaceChildren(...lists.flatMap(listed));
}

/** @param {Account["lists"][number]} list */
function listed({ heading, total, links, unlisted }) {
  const items = links.map(([ends, length]) => make("li", make("span", ends), make("span", length)));
  if (unlisted) items.push(make("li", `and ${unlisted} shorter ones, which the downloads list`));
  return [make("p", make("strong", `${heading}: `), total), make("ul", ...items)];
}
