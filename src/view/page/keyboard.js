// The keys, which do all that a pointer does.

import { byId } from "./dom.js";
import { isAdding, setAdding } from "./pointer.js";

/** @import { Selection } from "./selection.js" */

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// An arrow moves a site or the map by so many pixels, and by that many times more with Shift.
const SITE_STEP = 4;
const MAP_STEP = 50;
const WITH_SHIFT = 6;

/** @param {Selection} selection */
export function listenToKeys(selection) {
  const { map, server } = selection;

  /** @param {number} by */
  const step = (by) => {
    const { count } = map.sites;
    selection.visit(selection.site < 0 && by < 0 ? count - 1 : (selection.site + by + count) % count);
  };

  /** @type {(way: Point, times: number) => void} */
  const nudge = ([right, down], times) => {
    const { place } = selection;
    const [x, y] = place ? map.view.toScreen(place) : map.view.middle;
    const far = times * (place ? SITE_STEP : MAP_STEP);
    /** @type {Point} */
    const to = [x + far * right, y + far * down];
    if (!place) return map.carry(to, [x, y]);
    selection.drag(map.view.toMap(to));
    if (!map.view.shows(...to)) map.carry(to, map.view.middle);
  };

  /** @type {Record<string, () => void>} */
  const commands = {
    n: () => step(1),
    p: () => step(-1),
    a: () => selection.add(selection.pointed(map.view.centre)),
    delete: () => selection.remove(),
    backspace: () => selection.remove(),
    "+": () => map.zoom(2),
    "=": () => map.zoom(2),
    "-": () => map.zoom(1 / 2),
    0: () => map.fit(),
    "/": () => byId("sought").focus(),
    escape: () => {
      if (selection.held) selection.abandon();
      else if (isAdding()) setAdding(false);
      else if (server.isBusy) server.act("cancel");
      else selection.select(-1);
    },
    "ctrl+z": () => server.act("undo"),
    "ctrl+shift+z": () => server.act("redo"),
    "ctrl+y": () => server.act("redo"),
  };

  addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof Element && event.target.matches("select, input:not([type=checkbox])");
    if (isTyping && event.key === "Escape") map.element.focus();
    if (isTyping || event.altKey) return;
    const chord = event.ctrlKey || event.metaKey ? `ctrl+${event.shiftKey ? "shift+" : ""}` : "";
    const [way, command] = [ARROWS[chord + event.key], commands[chord + event.key.toLowerCase()]];
    if (!(way ?? command)) return;
    event.preventDefault();
    if (way) nudge(way, event.shiftKey ? WITH_SHIFT : 1);
    else command();
  });

  addEventListener("keyup", (event) => event.key in ARROWS && selection.drop());
  addEventListener("blur", () => selection.drop());
}
