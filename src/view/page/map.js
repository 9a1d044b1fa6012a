// The map: its view, and when it is drawn again.

import { byId, make } from "./dom.js";
import { GroundLayer } from "./ground.js";
import { drawLabels } from "./labels.js";
import { showScale } from "./legend.js";
import { draw, opaque } from "./pens.js";
import { Viewport } from "./viewport.js";

/** @import { Sites } from "./sites.js" */

/** With more points than this, panning and zooming slide the last drawing, and it is drawn anew when they rest. */
const MOST_POINTS_REDRAWN = 60_000;
const REST_MILLISECONDS = 150;
/** Markers have their full size where sites are this many pixels apart, and cannot be picked where they are closer than that. */
const ROOMY = 60;
const CROWDED = 10;
/** How far one can zoom out and in from the first view. */
const WIDEST = 1e3;
const CLOSEST = 1e-7;

export class MapView {
  element = byId("map");
  #sheet = /** @type {HTMLCanvasElement} */ (byId("sheet"));
  /** The ground is kept off the screen, and copied under each tree. One opaque canvas is far quicker to show than two. */
  #ground = make("canvas");
  /** @type {Trace[]} */
  #radius = [];
  /** @type {Point | null} */
  #handle = null;
  /** @type {Viewport | null} The view that the ground was last drawn for. */
  #drawn = null;
  #isTreeStale = true;
  #isScheduled = false;
  #lastMoved = 0;
  #isFitted = true;
  #groundLayer;
  #firstPixel;

  /** @param {Sites} sites */
  constructor(sites) {
    this.sites = sites;
    this.view = Viewport.fitting(sites.boundsWith(sites.ground.bounds), this.#size());
    this.#firstPixel = this.view.pixel;
    this.#groundLayer = new GroundLayer(sites.ground, () => {
      this.#drawn = null;
      this.#schedule();
    });
    new ResizeObserver(() => this.#resize()).observe(this.element);
  }

  /** All that is drawn over the ground. */
  get traces() {
    const { traces, estimate } = this.sites.frame;
    return [...this.#radius, ...traces, ...(estimate?.traces ?? [])];
  }

  /** @param {Sites} sites */
  show(sites) {
    this.sites = sites;
    this.#isTreeStale = true;
    this.#schedule();
  }

  /** @param {Trace[]} traces */
  showRadius(traces) {
    this.#radius = traces;
    this.show(this.sites);
  }

  /** @param {Point | null} place The ring that marks the selected site lies here. */
  showHandle(place) {
    this.#handle = place;
    this.#schedule();
  }

  fit() {
    this.#look(Viewport.fitting(this.sites.boundsWith(this.sites.ground.bounds), this.#size()));
    this.#isFitted = true;
  }

  /**
   * Carries the map from one spot on the screen to another, and enlarges it there.
   * @param {Point} from
   * @param {Point} to
   */
  carry(from, to, factor = 1) {
    const pixel = Math.min(Math.max(this.view.pixel / factor, CLOSEST * this.#firstPixel), WIDEST * this.#firstPixel);
    this.#look(this.view.carried(from, to, pixel));
  }

  /** @param {number} factor */
  zoom(factor) {
    this.carry(this.view.middle, this.view.middle, factor);
  }

  /**
   * Brings a place into view, close enough for its site to be picked.
   * @param {Point} place
   */
  reveal(place) {
    const [spot, spacing] = [this.view.toScreen(place), this.#spacing(this.sites.inView(this.view))];
    const factor = spacing < CROWDED ? ROOMY / spacing : 1;
    if (factor > 1 || !this.view.shows(...spot)) this.carry(spot, this.view.middle, factor);
  }

  /**
   * The number of the nearest site within so many pixels of a spot, or −1. In a crowd there is none, or one could not pan.
   * @param {Point} spot
   * @param {number} reach
   */
  siteAt([x, y], reach) {
    const seen = this.sites.inView(this.view);
    const spacing = this.#spacing(seen);
    let [nearest, least] = [-1, Math.min(reach, spacing / 3)];
    for (const site of spacing < CROWDED ? [] : seen) {
      const [siteX, siteY] = this.view.toScreen(this.sites.place(site));
      const distance = Math.hypot(siteX - x, siteY - y);
      if (distance <= least) [nearest, least] = [site, distance];
    }
    return nearest;
  }

  /** @returns {Point} */
  #size() {
    return [Math.max(this.element.clientWidth, 1), Math.max(this.element.clientHeight, 1)];
  }

  /**
   * About how many pixels apart the sites in view are.
   * @param {number[]} seen
   */
  #spacing(seen) {
    return Math.sqrt((this.view.size[0] * this.view.size[1]) / Math.max(seen.length, 1));
  }

  #resize() {
    if (this.#isFitted) this.fit();
    else this.#look(new Viewport(this.view.centre, this.view.pixel, this.#size()));
    this.#drawn = null;
  }

  /** @param {Viewport} view */
  #look(view) {
    this.view = view;
    this.#isFitted = false;
    this.#lastMoved = performance.now();
    this.#schedule();
  }

  #schedule() {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    requestAnimationFrame(() => {
      this.#isScheduled = false;
      this.#draw();
    });
  }

  #draw() {
    const { view, sites } = this;
    const [x, y] = view.toScreen(this.#handle ?? view.centre);
    byId("handle").hidden = this.#handle === null;
    byId("handle").style.translate = `${x}px ${y}px`;
    showScale(sites.ground.scaleBars, view);

    const numbers = [...sites.ground.shades, ...sites.frame.traces].reduce((sum, it) => sum + it.points.length, 0);
    const isMoving = performance.now() - this.#lastMoved < REST_MILLISECONDS;
    if (this.#drawn && isMoving && numbers / 2 > MOST_POINTS_REDRAWN) {
      const [left, top] = view.toScreen(this.#drawn.toMap([0, 0]));
      this.#sheet.style.transform = `translate(${left}px, ${top}px) scale(${this.#drawn.pixel / view.pixel})`;
      this.#schedule();
      return;
    }
    this.#sheet.style.transform = "";
    if (this.#drawn !== view) this.#groundLayer.draw(opaque(this.#ground, view.size), view);
    if (this.#drawn !== view || this.#isTreeStale) this.#drawTree();
    [this.#drawn, this.#isTreeStale] = [view, false];
  }

  #drawTree() {
    const { view, sites } = this;
    const [pen, seen] = [opaque(this.#sheet, view.size, this.#ground), sites.inView(view)];
    // A box of a fraction of a pixel more would stretch the drawing, and blur it.
    Object.assign(this.#sheet.style, { width: `${view.size[0]}px`, height: `${view.size[1]}px` });
    const scale = Math.min(1, Math.max(0.1, Math.sqrt(this.#spacing(seen) / ROOMY) * 1.15 - 0.15));
    // What is rare keeps its size, so that a change can be found in a crowd.
    for (const trace of this.traces) draw(pen, trace, view, trace.points.length > seen.length / 2 ? scale : 1);
    drawLabels(pen, sites, seen, view);
    // The browser tests listen for this too, to count trees and to find where sites lie.
    this.element.dispatchEvent(new CustomEvent("drawn", { detail: this, bubbles: true }));
  }
}
