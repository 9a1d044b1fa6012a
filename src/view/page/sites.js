// The sites of one frame, with their names.

/** @import { Viewport } from "./viewport.js" */

export class Sites {
  /**
   * @param {Ground} ground
   * @param {Frame} frame
   */
  constructor(ground, frame) {
    this.ground = ground;
    this.frame = frame;
    this.count = frame.keys.length;
  }

  /**
   * The number of the site with this key, or −1.
   * @param {number | null} key
   */
  numberOf(key) {
    return key === null ? -1 : this.frame.keys.indexOf(key);
  }

  /** @param {number} site */
  name(site) {
    const key = this.frame.keys[site];
    return this.ground.names[key] || this.frame.addedNames[key] || null;
  }

  /** @param {number} site */
  label(site) {
    return this.name(site) ?? `terminal ${site}`;
  }

  /**
   * @param {number} site
   * @returns {Point}
   */
  place(site) {
    return [this.frame.places[2 * site], this.frame.places[2 * site + 1]];
  }

  /** @param {number} site */
  coordinates(site) {
    const dimension = this.ground.axes.length;
    return this.frame.coordinates.subarray(dimension * site, dimension * (site + 1));
  }

  /** @param {Viewport} view */
  inView(view) {
    const { places } = this.frame;
    const seen = [];
    for (let site = 0; site < this.count; site++) {
      if (view.shows(view.across(places[2 * site]), view.down(places[2 * site + 1]))) seen.push(site);
    }
    return seen;
  }

  /**
   * The box that holds them and another box.
   * @param {Box} box
   * @returns {Box}
   */
  boundsWith([[...low], [...high]]) {
    this.frame.places.forEach((value, at) => {
      low[at % 2] = Math.min(low[at % 2], value);
      high[at % 2] = Math.max(high[at % 2], value);
    });
    return [low, high];
  }

  /**
   * The sites whose labels hold a text, whatever its case and its accents. Whole matches come first.
   * @param {string} text
   */
  matching(text) {
    const wanted = plain(text.trim());
    /** @type {number[][]} */
    const [whole, partial] = [[], []];
    for (let site = 0; wanted && site < this.count; site++) {
      const label = plain(this.label(site));
      if (label.includes(wanted)) (label === wanted || label === `terminal ${wanted}` ? whole : partial).push(site);
    }
    return whole.concat(partial);
  }
}

/** @param {string} text */
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
