// Long drags and large trees. Rates are always reported, and held to their targets only by `make bench-page`, since a busy
// machine must not fail a test.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { adapted, assertNear, run, saveRandomSites, view } from "./support.js";

const SECONDS = 3;
const MOUSE_MILLISECONDS = 15;

/** Leads a site along a spiral at the pace of a hand, and counts the different trees that are drawn meanwhile. */
async function circle(test, user, start, site, leastRate) {
  const [x, y] = await user.spot(site);
  // Playwright's own mouse runs scripts in the page for each move, which would be measured too.
  const mouse = await user.page.context().newCDPSession(user.page);
  const move = (x, y) => mouse.send("Input.dispatchMouseEvent", { type: "mouseMoved", button: "left", x, y });
  await user.hold(site);
  await user.page.evaluate(() => costs.splice(1));
  const [began, moves] = [performance.now(), []];
  for (let time = 0; time < SECONDS; time = (performance.now() - began) / 1000) {
    const reach = 10 + (40 * time) / SECONDS;
    // A mouse does not wait for the browser to take its last move.
    moves.push(move(x + reach * Math.cos(4 * time), y - 50 + reach * Math.sin(4 * time)));
    await setTimeout(MOUSE_MILLISECONDS);
  }
  const count = (await user.page.evaluate(() => costs.length)) - 1;
  const rate = count / ((performance.now() - began) / 1000);
  test.diagnostic(`${rate.toFixed(1)} trees a second`);
  assert(count > 1, "the tree follows before the site is dropped");
  if (process.env.STEINER_ADAPT_TIMED) assert(rate >= leastRate, `${rate} trees a second`);

  await Promise.all(moves);
  await user.drop();
  const tree = await user.tree();
  const [ours, theirs] = [tree, adapted(start, tree)].map(({ cost, length }) => cost ?? length);
  assert.equal(await user.page.evaluate(() => costs.at(-1)), ours);
  assert(ours <= theirs * (1 + 1e-12), `${ours} against adapt's ${theirs}`);
}

test("a drag among 1,000 sites", async (test) => {
  saveRandomSites("thousand.csv", 1000);
  run("solve", "thousand.csv", "-o", "thousand.json");
  await circle(test, await view(test, ["thousand.json"]), "thousand.json", 6, 30);
});

test("a drag among the valley's obstacles", async (test) => {
  await circle(test, await view(test, ["valley.json"]), "valley.json", 3, 10);
});

test("a tree of 100,000 sites opens, pans, zooms and takes an edit", async (test) => {
  saveRandomSites("many.csv", 100_000);
  run("solve", "many.csv", "--method", "heuristic", "-o", "many.json");
  const began = performance.now();
  const user = await view(test, ["many.json"]);
  test.diagnostic(`opened in ${((performance.now() - began) / 1000).toFixed(1)} s`);
  assert.match(await user.text("size"), /^100000 sites/);
  const drawn = () => user.page.waitForFunction(() => !document.getElementById("sheet").style.transform);

  const [x, y] = await user.spot([5000, 5000]);
  await user.hold([5000, 5000]);
  await user.page.mouse.move(x + 100, y + 50, { steps: 20 });
  await user.drop();
  assertNear(await user.spot([5000, 5000]), [x + 100, y + 50], 1);
  await user.page.mouse.wheel(0, -1500);
  await user.page.waitForFunction(() => map.sites.inView(map.view).length < 1000);
  await drawn();
  assert(await user.page.isDisabled("#undo"));

  await user.find("99999");
  await user.press("Shift+ArrowUp");
  assert.match(await user.text("change"), /than at the start/);
});
