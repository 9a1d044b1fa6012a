// The legend and the scale bar.

import { byId, fillChildren, make, write } from "./dom.js";
import { blank, draw } from "./pens.js";
import { Viewport } from "./viewport.js";

const SWATCH = new Viewport([0, 0], 1, [22, 16]);
const LONGEST_BAR = 140;

/** @param {Trace[]} traces */
export function showLegend(traces) {
  const labelled = traces.filter(({ label }) => label);
  fillChildren(byId("legend"), labelled, () => make("li", make("canvas"), make("span")), fillEntry);
}

/**
 * @param {Ground["scaleBars"]} bars
 * @param {Viewport} view
 */
export function showScale(bars, view) {
  const [length, words] = bars.findLast(([length]) => length <= LONGEST_BAR * view.pixel) ?? bars[0];
  byId("scale").style.width = `${length / view.pixel}px`;
  write("scale", words);
}

/** @type {(entry: Element, trace: Trace) => void} */
function fillEntry({ children }, trace) {
  const { colour, width, dashed, marker, fill, label } = trace;
  const [canvas, look] = [/** @type {HTMLCanvasElement} */ (children[0]), String([colour, width, dashed, marker])];
  write(children[1], label);
  if (canvas.dataset.look === look) return;
  canvas.dataset.look = look;
  const sample = fill ? [-7, -6, 7, -6, 7, 6, -7, 6] : marker ? [0, 0] : [-11, 0, 11, 0];
  const points = Float64Array.of(...sample, NaN, NaN, Infinity, Infinity);
  draw(blank(canvas, SWATCH.size), { ...trace, points, fill: fill && "inside" }, SWATCH);
}
