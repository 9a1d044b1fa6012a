// Draws what lies under the tree: rasters, polygons and lines, and the graticule.

import { draw } from "./pens.js";

/** @import { Viewport } from "./viewport.js" */

/** The picture of the rasters is asked for once the view has rested this long. */
const REST_MILLISECONDS = 150;

export class GroundLayer {
  /** @type {{ image: HTMLImageElement, view: Viewport }[]} The first picture, and the latest. */
  #reliefs = [];
  /** @type {Viewport | null} */
  #wanted = null;

  /**
   * @param {Ground} ground
   * @param {() => void} onRelief It is called when a picture of the rasters has come.
   */
  constructor(ground, onRelief) {
    this.ground = ground;
    this.onRelief = onRelief;
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Viewport} view
   */
  draw(pen, view) {
    const { shades, meridians, parallels } = this.ground;
    if (shades.some(({ fill }) => fill === "relief")) this.#drawRelief(pen, view);
    for (const trace of [...shades, ...meridians, ...parallels]) draw(pen, trace, view);
    pen.font = "11px system-ui, sans-serif";
    pen.fillStyle = "#6b747c";
    labelEdge(pen, meridians, view, 0);
    labelEdge(pen, parallels, view, 1);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Viewport} view
   */
  #drawRelief(pen, view) {
    for (const { image, view: own } of this.#reliefs) {
      const [left, top] = view.toScreen(own.toMap([0, 0]));
      const zoom = own.pixel / view.pixel;
      pen.drawImage(image, left, top, own.size[0] * zoom, own.size[1] * zoom);
    }
    if (view === this.#wanted) return;
    this.#wanted = view;
    setTimeout(() => view === this.#wanted && this.#fetchRelief(view), REST_MILLISECONDS);
  }

  /** @param {Viewport} view */
  #fetchRelief(view) {
    const image = new Image();
    image.src = `relief/${view.box.flat().join("/")}/${Math.ceil(view.size[0])}`;
    image.onload = () => {
      this.#reliefs[Math.min(this.#reliefs.length, 1)] = { image, view };
      this.onRelief();
    };
  }
}

/**
 * Names each line where it meets the bottom edge, for axis 0, or else the left edge.
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace[]} lines
 * @param {Viewport} view
 * @param {0 | 1} axis
 */
function labelEdge(pen, lines, view, axis) {
  const edge = view.box[0][1 - axis];
  // The corner is left to neither edge, so that their labels cannot meet.
  const taken = [axis === 0 ? 0 : view.size[1]];
  for (const { points, label } of lines) {
    const at = points.findIndex((value, at) => at % 2 === 1 - axis && (value - edge) * (points[at + 2] - edge) <= 0);
    if (at < 0) continue;
    const [from, to] = [at, at + 2].map((index) => points[index + 2 * axis - 1]);
    const along = from + ((to - from) * (edge - points[at])) / (points[at + 2] - points[at]);
    const spot = axis === 0 ? view.across(along) : view.down(along);
    if (taken.some((other) => Math.abs(spot - other) < pen.measureText(label).width + 8)) continue;
    pen.fillText(label, axis === 0 ? spot + 3 : 3, axis === 0 ? view.size[1] - 4 : spot - 3);
    taken.push(spot);
  }
}
