// The switch that shows the paper's estimate, its errors, and the selected site's radius.

import { byId, capitalised, field, write, writeList } from "./dom.js";
import { fetchPacket } from "./packet.js";

/** @import { Selection } from "./selection.js" */

const NO_SITE = { traces: [], words: "Select a site to see how far it may move before another tree wins." };
const SEARCHING = { traces: [], words: "Working out the radius…" };

/** @param {Selection} selection */
export function offerMethod(selection) {
  const { map, server } = selection;
  /** @type {number | null | undefined} The site whose radius is shown or sought. */
  let shownFor;

  /** @param {Radius} radius */
  const showRadius = ({ traces, words }) => {
    map.showRadius(traces);
    write("radius", capitalised(words));
  };

  for (const id of ["estimate", "steps"]) {
    field(id).addEventListener("change", () => {
      server.act({ estimate: field("estimate").checked ? Number(field("steps").value) : null });
    });
  }

  selection.addEventListener("change", async () => {
    const { estimate } = map.sites.frame;
    byId("method").hidden = !estimate;
    writeList("errors", estimate?.lines ?? []);
    const key = estimate && selection.key;
    if (key === shownFor) return;
    shownFor = key;
    showRadius(key === null ? NO_SITE : SEARCHING);
    if (key === null) return;
    const radius = await fetchPacket(`radius/${key}`).catch((error) => ({ traces: [], words: error.message }));
    if (key === shownFor) showRadius(/** @type {Radius} */ (radius));
  });
}
