// The legend and the scale bar.

import { byId, make, write } from "./dom.js";
import { blank, draw } from "./pens.js";
import { Viewport } from "./viewport.js";

const SWATCH = new Viewport([0, 0], 1, [22, 16]);
const LONGEST_BAR = 140;

/** @type {Map<string, HTMLCanvasElement>} */
const swatches = new Map();

/** @param {Trace[]} traces */
export function showLegend(traces) {
  const labelled = traces.filter(({ label }) => label);
  byId("legend").replaceChildren(...labelled.map((trace) => make("li", swatch(trace), trace.label)));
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

/** @param {Trace} trace */
function swatch(trace) {
  const { colour, width, dashed, marker, fill, label } = trace;
  // A label may end in a length, which changes with every frame.
  const key = JSON.stringify([colour, width, dashed, marker, label.split(":")[0]]);
  const known = swatches.get(key);
  if (known) return known;
  const sample = fill ? [-7, -6, 7, -6, 7, 6, -7, 6] : marker ? [0, 0] : [-11, 0, 11, 0];
  const points = Float64Array.of(...sample, NaN, NaN, Infinity, Infinity);
  const canvas = make("canvas");
  draw(blank(canvas, SWATCH.size), { ...trace, points, fill: fill && "inside" }, SWATCH);
  swatches.set(key, canvas);
  return canvas;
}
