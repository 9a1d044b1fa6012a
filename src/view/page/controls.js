// The buttons, the forms and the switches.

import { byId, field, make, write } from "./dom.js";

/** @import { Selection } from "./selection.js" */

const MOST_SUGGESTED = 20;
/** @type {Record<string, string>} */
const FORMATS = {
  json: "Tree (JSON)",
  geojson: "GeoJSON",
  gpkg: "GeoPackage",
  xlsx: "Workbook",
  csv: "Links (CSV)",
  svg: "Map (SVG)",
};

/** @param {Selection} selection */
export function offerControls(selection) {
  const { map, server } = selection;
  const { formats, canBeBuilt } = map.sites.ground;
  for (const action of /** @type {const} */ (["undo", "redo", "restart", "cancel"])) {
    byId(action).addEventListener("click", () => server.act(action));
  }
  byId("zoom-in").addEventListener("click", () => map.zoom(2));
  byId("zoom-out").addEventListener("click", () => map.zoom(1 / 2));
  byId("fit").addEventListener("click", () => map.fit());
  byId("remove").addEventListener("click", () => selection.remove());

  // Slack is for a design that is not built yet, so each switch turns the other off.
  /** @param {Switches} switches */
  const change = (switches) => server.act({ commit: { switch: switches } });
  const changeSlack = () => {
    const isOn = field("slack").checked && field("share").reportValidity();
    change({ slack: isOn ? field("share").valueAsNumber / 100 : null, built: false });
  };
  field("slack").addEventListener("change", changeSlack);
  field("share").addEventListener("change", () => field("slack").checked && changeSlack());
  field("built").addEventListener("change", () => change({ slack: null, built: field("built").checked }));
  field("built").disabled = !canBeBuilt;

  /** @param {string} format */
  const link = (format) => Object.assign(make("a", FORMATS[format]), { href: `download/${format}`, download: "" });
  byId("downloads").append(...formats.map(link));
  offerSearch(selection);
  offerCoordinates(selection);
}

/**
 * Sets the buttons and the switches as the server has them.
 * @param {Frame} frame
 */
export function showControls({ canUndo, canRedo, switches, estimate }) {
  field("undo").disabled = field("restart").disabled = !canUndo;
  field("redo").disabled = !canRedo;
  field("built").checked = switches.built;
  field("slack").checked = switches.slack !== null;
  field("estimate").checked = estimate !== null;
  if (estimate) field("steps").value = String(estimate.steps);
  if (switches.slack !== null && document.activeElement !== field("share")) {
    field("share").valueAsNumber = Number((100 * switches.slack).toPrecision(12));
  }
}

/** @param {Selection} selection */
function offerSearch(selection) {
  const { map } = selection;
  const sought = field("sought");
  sought.addEventListener("input", () => {
    const matches = map.sites.matching(sought.value).slice(0, MOST_SUGGESTED);
    byId("matches").replaceChildren(...matches.map((site) => make("option", map.sites.label(site))));
    sought.setCustomValidity(matches.length > 0 || !sought.value ? "" : "No site has such a name.");
  });
  byId("find").addEventListener("submit", (event) => {
    event.preventDefault();
    selection.visit(map.sites.matching(sought.value)[0] ?? -1);
    sought.value = "";
    map.element.focus();
  });
}

/** @param {Selection} selection */
function offerCoordinates(selection) {
  const { map } = selection;
  const inputs = map.sites.ground.axes.map((axis) => {
    const input = Object.assign(make("input"), { type: "number", step: "any", required: true });
    byId("axes").append(make("label", axis, input));
    return input;
  });
  let shown = "";

  selection.addEventListener("change", () => {
    const { site, key } = selection;
    write("site-name", site < 0 ? "No site is selected" : map.sites.label(site));
    write("put", site < 0 ? "Add there" : "Move there");
    byId("remove").hidden = site < 0;
    byId("hint").hidden = site >= 0;
    // What is being typed stays, unless the site itself has changed.
    const values = site < 0 ? inputs.map(() => "") : Array.from(map.sites.coordinates(site), String);
    if (shown === String([key, values])) return;
    shown = String([key, values]);
    for (const [axis, input] of inputs.entries()) input.value = values[axis];
  });

  byId("place").addEventListener("submit", async (event) => {
    event.preventDefault();
    const position = inputs.map((input) => input.valueAsNumber);
    await (selection.site < 0 ? selection.add(position) : selection.moveTo(position));
    if (selection.place) map.reveal(selection.place);
  });
}
