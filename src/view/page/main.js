// Joins the parts of the page. They draw and ask, and every figure comes from the server.

import { showAccount } from "./account.js";
import { offerControls, showControls } from "./controls.js";
import { byId, capitalised, write } from "./dom.js";
import { listenToKeys } from "./keyboard.js";
import { MapView } from "./map.js";
import { offerMethod } from "./method.js";
import { fetchPacket } from "./packet.js";
import { listenToPointer } from "./pointer.js";
import { Selection } from "./selection.js";
import { Server } from "./server.js";
import { Sites } from "./sites.js";

const ground = /** @type {Ground} */ (await fetchPacket("ground"));
const server = new Server(showFrame, showStatus);
/** @type {Selection | undefined} */
let selection;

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
  // The figures change with the drawing, and so always belong to the tree that is seen.
  addEventListener("drawn", () => showAccount(started.map.sites.frame.account));
  return started;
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
