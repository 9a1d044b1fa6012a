// Writes names beside the sites, with none on another name or on a site.

/** @import { Sites } from "./sites.js" */
/** @import { Viewport } from "./viewport.js" */

/** With more sites than this in view, names would only hide the tree. */
const MOST_IN_VIEW = { all: 1000, auto: 80, none: 0 };
/** A long name keeps so many letters of its start and of its end, as in the pictures. */
const [START, END] = [24, 15];
// These are in pixels.
const HEIGHT = 14;
const GAP = 6;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Sites} sites
 * @param {number[]} seen The sites in view.
 * @param {Viewport} view
 */
export function drawLabels(pen, sites, seen, view) {
  const { labels } = sites.ground;
  if (seen.length > MOST_IN_VIEW[labels]) return;
  Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", lineWidth: 3 });
  Object.assign(pen, { strokeStyle: "#ffffffd0", fillStyle: "#222" });
  pen.setLineDash([]);
  const spots = seen.map((site) => view.toScreen(sites.place(site)));
  const taken = spots.map(([x, y]) => [x - 3, y - 3, x + 3, y + 3]);
  /** @param {number[]} box */
  const isFree = ([left, top, right, bottom]) =>
    view.shows(left, top) &&
    view.shows(right, bottom) &&
    taken.every((other) => other[0] >= right || other[2] <= left || other[1] >= bottom || other[3] <= top);
  seen.forEach((site, index) => {
    const text = shortened(sites.name(site) ?? (labels === "all" ? String(site) : ""));
    const box = text && places(spots[index], pen.measureText(text).width).find(isFree);
    if (!box) return;
    taken.push(box);
    pen.strokeText(text, box[0], box[1] + HEIGHT / 2);
    pen.fillText(text, box[0], box[1] + HEIGHT / 2);
  });
}

/** @param {string} name */
function shortened(name) {
  const letters = [...name];
  return letters.length <= START + 1 + END ? name : [...letters.slice(0, START), "…", ...letters.slice(-END)].join("");
}

/**
 * The boxes round a site that its name can have, the best first.
 * @param {Point} spot
 * @param {number} width
 */
function places([x, y], width) {
  const tops = [y - GAP - HEIGHT, y + GAP, y - HEIGHT / 2];
  return [x + GAP, x - GAP - width].flatMap((left) => tops.map((top) => [left, top, left + width, top + HEIGHT]));
}
