// Joins the parts of the page. They draw and ask, and every figure comes from the server.

import { showAccount } from "./account.js";
import { offerControls, showControls } from "./controls.js";
import { byId, capitalised, write } from "./dom.js";
import { listenToKeys } from "./keyboard.js";
import { showLegend } from "./legend.js";
import { MapView } from "./map.js";
import { offerMethod } from "./method.js";
import { fetchPacket } from "./packet.js";
import { listenToPointer } from "./pointer.js";
import { Selection } from "./selection.js";
import { Server } from "./server.js";
import { Sites } from "./sites.js";

/** During a drag the figures change no more often than this. No one reads faster, and text is slow to lay out. */
const FIGURES_MILLISECONDS = 125;

const ground = /** @type {Ground} */ (await fetchPacket("ground"));
const server = new Server(showFrame, showStatus);
/** @type {Selection | undefined} */
let selection;
let [figuresShownAt, figuresTimer] = [0, 0];

document.title = ground.title ?? document.title;
write("title", document.title);
write("caveat", ground.caveat);
write("caption", capitalised(ground.caption));
server.listen();
// A reload may have cut a drag short.
server.act("release");

/** @param {Sites} sites */
function start(sites) {
  const started = new Selection(new MapView(sites), server);
  for (const join of [listenToPointer, listenToKeys, offerControls, offerMethod]) join(started);
  addEventListener("drawn", () => {
    clearTimeout(figuresTimer);
    const wait = started.held ? figuresShownAt + FIGURES_MILLISECONDS - performance.now() : 0;
    if (wait > 0) figuresTimer = setTimeout(showFigures, wait, started.map);
    else showFigures(started.map);
  });
  return started;
}

/** @param {MapView} map */
function showFigures(map) {
  figuresShownAt = performance.now();
  showAccount(map.sites.frame.account);
  showLegend([...map.traces, ...ground.shades]);
}

/** @param {Frame} frame */
function showFrame(frame) {
  const sites = new Sites(ground, frame);
  selection ??= start(sites);
  selection.map.show(sites);
  selection.refresh();
}

/**
 * @param {boolean} isBusy
 * @param {string | null} progress
 * @param {string | null} notice
 */
function showStatus(isBusy, progress, notice) {
  document.body.ariaBusy = String(isBusy);
  write("progress", progress ? `Working: ${progress}` : "Working…");
  write("notice", notice);
  byId("notice").hidden = !notice;
  // A switch that has just been thrown must not spring back while its tree is sought.
  if (selection && !server.isAhead) showControls(selection.map.sites.frame);
}
