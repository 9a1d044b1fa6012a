// The selected site, and the edits that mouse, touch, keys and forms all make to it.

/** @import { MapView } from "./map.js" */
/** @import { Server } from "./server.js" */

/** It fires `change` whenever the site or its place may have changed. */
export class Selection extends EventTarget {
  /** @type {number | null} */
  key = null;
  /** @type {Point | null} Where the site is being held, until it is dropped. */
  held = null;
  /** @type {Point | null} Where it was dropped, until its tree has come. */
  #dropped = null;

  /**
   * @param {MapView} map
   * @param {Server} server
   */
  constructor(map, server) {
    super();
    this.map = map;
    this.server = server;
  }

  /** Its number, or −1. */
  get site() {
    return this.map.sites.numberOf(this.key);
  }

  get place() {
    return this.site < 0 ? null : (this.held ?? this.#dropped ?? this.map.sites.place(this.site));
  }

  /** @param {number} site With −1, none is selected. */
  select(site) {
    this.abandon();
    [this.key, this.#dropped] = [this.map.sites.frame.keys[site] ?? null, null];
    this.refresh();
  }

  /**
   * Selects a site, and brings it into view.
   * @param {number} site
   */
  visit(site) {
    this.select(site);
    if (this.place) this.map.reveal(this.place);
  }

  refresh() {
    if (this.site < 0) [this.key, this.held] = [null, null];
    this.map.showHandle(this.place);
    this.dispatchEvent(new Event("change"));
  }

  /** @param {Point} at */
  drag(at) {
    if (this.key === null) return;
    this.held = at;
    this.map.showHandle(at);
    this.server.act({ preview: { move: { site: this.key, to: this.pointed(at) } } });
  }

  async drop() {
    const at = this.held;
    if (!at) return;
    [this.held, this.#dropped] = [null, at];
    await this.moveTo(this.pointed(at));
    if (this.#dropped === at) this.#dropped = null;
    this.refresh();
  }

  /** Gives up a drag. */
  abandon() {
    if (this.held) this.server.act("release");
    this.held = null;
  }

  /** @param {Place} to */
  async moveTo(to) {
    if (this.key !== null) await this.server.act({ commit: { move: { site: this.key, to } } });
  }

  /** @param {Place} place */
  async add(place) {
    const last = () => this.map.sites.frame.keys.at(-1) ?? 0;
    const before = last();
    await this.server.act({ commit: { add: place } });
    if (last() > before && !this.held) this.visit(this.map.sites.count - 1);
  }

  remove() {
    if (this.key !== null) this.server.act({ commit: { remove: this.key } });
  }

  /**
   * @param {Point} at
   * @returns {Place}
   */
  pointed(at) {
    return { at, pixel: this.map.view.pixel };
  }
}
