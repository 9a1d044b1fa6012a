// Mouse, pen and touch on the map.

import { byId } from "./dom.js";

/** @import { Selection } from "./selection.js" */

// These are in pixels. A finger is less exact than a mouse.
const REACH = { mouse: 12, touch: 24 };
const TREMOR = { mouse: 3, touch: 8 };
const WHEEL_FOR_DOUBLING = 300;
const WHEEL_LINE = 30;

/** @param {Selection} selection */
export function listenToPointer(selection) {
  const { map } = selection;
  const { element } = map;
  /** @type {Map<number, Point>} Where each pointer that is down was last. */
  const down = new Map();
  /** @type {{ start: Point, grip: Point | null, hasMoved: boolean }} `grip` leads from the pointer to the site that it holds. */
  let press = { start: [0, 0], grip: null, hasMoved: false };
  let pressesSinceAdding = Infinity;

  /** @type {(event: MouseEvent) => Point} */
  const spotOf = (event) => {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  /** @param {PointerEvent} event */
  const kindOf = (event) => (event.pointerType === "touch" ? "touch" : "mouse");
  /** @param {Point} spot */
  const addAt = (spot) => selection.add(selection.pointed(map.view.toMap(spot)));

  element.addEventListener("pointerdown", (event) => {
    if (event.button > 1) return;
    const spot = spotOf(event);
    element.setPointerCapture(event.pointerId);
    down.set(event.pointerId, spot);
    pressesSinceAdding += 1;
    press = { start: spot, grip: null, hasMoved: down.size > 1 };
    const mayPick = down.size === 1 && event.button === 0 && !event.shiftKey && !isAdding();
    const site = mayPick ? map.siteAt(spot, REACH[kindOf(event)]) : -1;
    selection.abandon();
    if (site < 0) return;
    selection.select(site);
    const [x, y] = map.view.toScreen(map.sites.place(site));
    press.grip = [x - spot[0], y - spot[1]];
  });

  element.addEventListener("pointermove", (event) => {
    const [spot, last] = [spotOf(event), down.get(event.pointerId)];
    if (!last) {
      element.style.cursor = isAdding() ? "crosshair" : map.siteAt(spot, REACH.mouse) < 0 ? "" : "grab";
      return;
    }
    // Esc lets go of a site while the button is still down.
    if (press.grip && press.hasMoved && !selection.held) return;
    press.hasMoved ||= distance(spot, press.start) > TREMOR[kindOf(event)];
    if (!press.hasMoved) return;
    down.set(event.pointerId, spot);
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    if (press.grip) selection.drag(map.view.toMap([spot[0] + press.grip[0], spot[1] + press.grip[1]]));
    else if (other) map.carry(midway(last, other), midway(spot, other), spread(spot, other) / spread(last, other));
    else map.carry(last, spot);
  });

  element.addEventListener("pointerup", (event) => {
    if (!down.delete(event.pointerId)) return;
    if (press.grip) selection.drop();
    if (press.grip || press.hasMoved) return;
    if (isAdding()) {
      addAt(press.start);
      pressesSinceAdding = 0;
    } else selection.select(-1);
    setAdding(false);
  });

  element.addEventListener("pointercancel", (event) => {
    down.delete(event.pointerId);
    selection.abandon();
  });

  element.addEventListener("dblclick", (event) => {
    // Its first click may have added a site that is not drawn yet.
    if (pressesSinceAdding > 1 && map.siteAt(spotOf(event), REACH.mouse) < 0) addAt(spotOf(event));
  });

  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE);
    map.carry(spotOf(event), spotOf(event), 2 ** (-pixels / WHEEL_FOR_DOUBLING));
  });

  byId("add").addEventListener("click", () => setAdding(!isAdding()));
}

/** Whether the next click on the map adds a site. */
export const isAdding = () => byId("add").ariaPressed === "true";

/** @param {boolean} isOn */
export function setAdding(isOn) {
  byId("add").ariaPressed = String(isOn);
}

/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @type {(a: Point, b: Point) => number} */
const spread = (a, b) => Math.max(distance(a, b), 1);

/** @type {(a: Point, b: Point) => Point} */
const midway = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
