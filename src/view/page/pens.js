// Draws a trace on a canvas.

/** @import { Viewport } from "./viewport.js" */

/** A canvas slows down out of all proportion on one long path, so it is given this many pieces at a time. */
const BATCH = 200;
/** What lies further than this many pixels out of view is not drawn. */
const RIM = 12;

/** @type {Record<string, number[]>} The corners of each marker that has any, for a radius of 1. */
const CORNERS = {
  square: [-0.85, -0.85, 0.85, -0.85, 0.85, 0.85, -0.85, 0.85],
  triangle: [0, -1.3, 1.2, 0.9, -1.2, 0.9],
  diamond: [0, -1.3, 1.3, 0, 0, 1.3, -1.3, 0],
};

/**
 * Clears a canvas, sizes it, and returns a pen that counts in the page's pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {Point} size
 */
export function blank(canvas, size) {
  const [width, height] = size.map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = "round";
  return pen;
}

/**
 * As `blank`, for a canvas that hides what is behind it. It starts white, or as a copy of another.
 * @param {HTMLCanvasElement} canvas
 * @param {Point} size
 * @param {HTMLCanvasElement} [under]
 */
export function opaque(canvas, size, under) {
  canvas.getContext("2d", { alpha: false });
  const pen = blank(canvas, size);
  pen.fillStyle = "#fff";
  if (under) pen.drawImage(under, 0, 0, ...size);
  else pen.fillRect(0, 0, ...size);
  return pen;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace} trace
 * @param {Viewport} view
 * @param {number} scale It shrinks lines and markers in a crowd.
 */
export function draw(pen, trace, view, scale = 1) {
  pen.fillStyle = pen.strokeStyle = trace.colour;
  pen.lineWidth = Math.max(1, Math.floor(trace.width * scale));
  pen.setLineDash(trace.dashed ? [6, 4] : []);
  if (trace.fill) fillShapes(pen, trace, view);
  if (trace.width) strokeLines(pen, trace.points, view);
  if (trace.marker) putMarkers(pen, trace.points, view, trace.marker[0], trace.marker[1] * scale);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Float64Array} points
 * @param {Viewport} view
 */
function strokeLines(pen, points, view) {
  const [right, bottom] = view.size.map((side) => side + RIM);
  let [lastX, lastY, isDown, pieces] = [NaN, NaN, false, 0];
  pen.beginPath();
  for (let at = 0; at < points.length; at += 2) {
    const x = view.across(points[at]);
    const y = view.down(points[at + 1]);
    const isSeen =
      Number.isFinite(x + lastX) &&
      Math.max(x, lastX) > -RIM &&
      Math.min(x, lastX) < right &&
      Math.max(y, lastY) > -RIM &&
      Math.min(y, lastY) < bottom;
    if (isSeen && !isDown) {
      if (++pieces % BATCH === 0) {
        pen.stroke();
        pen.beginPath();
      }
      pen.moveTo(lastX, lastY);
    }
    if (isSeen) pen.lineTo(x, y);
    lastX = x;
    lastY = y;
    isDown = isSeen;
  }
  pen.stroke();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace} trace
 * @param {Viewport} view
 */
function fillShapes(pen, { points, fill, outline }, view) {
  let ringStart = 0;
  pen.beginPath();
  for (let at = 0; at < points.length; at += 2) {
    if (Number.isFinite(points[at])) {
      pen[at === ringStart ? "moveTo" : "lineTo"](view.across(points[at]), view.down(points[at + 1]));
      continue;
    }
    ringStart = at + 2;
    if (Number.isNaN(points[at])) {
      pen.closePath();
      continue;
    }
    if (fill === "outside") pen.rect(0, 0, ...view.size);
    pen.fill("evenodd");
    // An outline keeps a narrow shape from vanishing.
    if (outline) pen.strokeStyle = outline;
    pen.stroke();
    pen.beginPath();
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Float64Array} points
 * @param {Viewport} view
 * @param {string} marker
 * @param {number} radius
 */
function putMarkers(pen, points, view, marker, radius) {
  const isHollow = marker === "ring" || marker === "cross";
  const half = radius * CORNERS.square[2];
  pen.lineWidth = Math.min(2, radius / 2);
  for (let at = 0; at < points.length; at += 2) {
    const x = view.across(points[at]);
    const y = view.down(points[at + 1]);
    if (!view.shows(x, y)) continue;
    if (radius < 2.5) {
      // At this size no shape can be told, and a box is by far the quickest.
      pen.fillRect(x - half, y - half, 2 * half, 2 * half);
      continue;
    }
    outlineMarker(pen, marker, x, y, radius);
    pen[isHollow ? "stroke" : "fill"]();
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} marker
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
function outlineMarker(pen, marker, x, y, radius) {
  const corners = CORNERS[marker];
  pen.beginPath();
  if (corners) {
    for (let at = 0; at < corners.length; at += 2) pen.lineTo(x + radius * corners[at], y + radius * corners[at + 1]);
  } else if (marker === "cross") {
    for (const side of [-radius, radius]) {
      pen.moveTo(x - radius, y - side);
      pen.lineTo(x + radius, y + side);
    }
  } else {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
}
