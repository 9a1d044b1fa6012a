// Edits by mouse, touch, keys and forms, and what becomes of them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { adapted, assertNear, read, run, save, view } from "./support.js";

test("a drag gives adapt's tree, which survives a reload and can be undone", async (test) => {
  const before = read("rectangle.json");
  const user = await view(test, ["rectangle.json"]);
  await user.drag(2, [-0.6, -0.1]);
  const tree = await user.tree();
  assertNear(tree.terminals[2], [-0.6, -0.1], 0.01);
  assertNear(tree.length, adapted("rectangle.json", tree).length, 1e-12);
  assert.equal(await user.text("amount"), String(Number(tree.length.toPrecision(4))));
  assert.match(await user.text("change"), /less than at the start/);
  assert.match(await user.text("standing"), /^Proven/);
  assert.match(await user.text("works"), /To build: \d links?.*To take out: \d links?/s);

  await user.page.reload();
  await user.rest();
  assert.deepEqual(await user.tree(), tree);
  await user.click("undo");
  assert.deepEqual(await user.tree(), JSON.parse(before));
  await user.press("Control+Shift+Z");
  assert.deepEqual(await user.tree(), tree);
  await user.click("restart");
  assert.equal(await user.text("change"), "As it was opened");
  assert.equal(read("rectangle.json"), before);
});

test("sites are found, typed, added and removed", async (test) => {
  const user = await view(test, ["pumps.csv", "--title", "Pumps"]);
  assert.equal(await user.page.title(), "Pumps");
  await user.find("quar");
  assert.equal(await user.text("site-name"), "Quarry");
  await user.type(-3.35, 55.97);
  assert.deepEqual((await user.tree()).terminals[3], [-3.35, 55.97]);
  await user.type(-3.35, 95);
  assert.match(await user.text("notice"), /95 cannot be a latitude/);
  await user.click("remove");
  await user.click("add");
  await user.page.mouse.click(...(await user.spot([0, 0])));
  await user.rest();
  assert.equal(await user.text("site-name"), "New 1");
  await user.page.mouse.dblclick(...(await user.spot([500, 1000])));
  await user.rest();
  assert.deepEqual((await user.tree()).names.slice(2), [
    "North Tank",
    ...["Old Weir", "Orchard", "Harbour", "South Tank", "New 1", "New 2"],
  ]);

  // The tracker has to start anew once a removed site is back.
  await user.press("Control+Z", "Control+Z", "Control+Z");
  await user.drag(0, [-3000, 500]);
  const tree = await user.tree();
  assert.equal(tree.names[3], "Quarry");
  save("edited.json", JSON.stringify(tree));
  assertNear(tree.length, JSON.parse(run("solve", "edited.json", "-o", "-")).length, 1e-3);
});

test("the keys alone move, add and remove", async (test) => {
  const user = await view(test, ["triangle.json"]);
  await user.press("n", "n", "Shift+ArrowRight", "ArrowUp");
  const [x, y] = (await user.tree()).terminals[1];
  assert(x > 1.02 && y > 0 && y < 0.02, `${x}, ${y}`);
  await user.press("a");
  assertNear((await user.tree()).terminals[3], [0.5, 0.5], 0.01);
  await user.press("Delete", "p", "Delete", "p", "Delete", "p", "Delete");
  assert.equal(await user.text("notice"), "no site would be left");
  assert.deepEqual((await user.tree()).terminals, [[0, 0]]);

  await user.press("Control+Z", "Control+Z");
  await user.hold(0);
  await user.moveTo([0.3, 0.3]);
  await user.press("Escape");
  await user.drop();
  assert.deepEqual((await user.tree()).terminals[0], [0, 0]);
});

test("a finger drags a site, and two zoom, in a narrow window", async (test) => {
  const user = await view(test, ["triangle.json"], { hasTouch: true, viewport: { width: 390, height: 780 } });
  const screen = await user.page.context().newCDPSession(user.page);
  const gesture = async (...stages) => {
    for (const [stage, spots] of [...stages, []].entries()) {
      const type = stage === 0 ? "touchStart" : spots.length ? "touchMove" : "touchEnd";
      await screen.send("Input.dispatchTouchEvent", { type, touchPoints: spots.map(([x, y], id) => ({ x, y, id })) });
    }
    await user.rest();
  };
  await gesture([await user.spot(0)], [await user.spot([0.2, 0.1])], [await user.spot([0.3, 0.1])]);
  assertNear((await user.tree()).terminals[0], [0.3, 0.1], 0.01);

  const pixel = () => user.page.evaluate(() => map.view.pixel);
  const [before, [x, y]] = [await pixel(), await user.spot([0.7, 0.7])];
  await gesture(...[20, 40, 60].map((half) => [-half, half].map((by) => [x + by, y])));
  assertNear(before / (await pixel()), 3, 0.01);
  assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), 390);
});

test("slack and built are adapt's", async (test) => {
  const user = await view(test, ["valley.json"]);
  await user.drag(3, [3000, 2700]);
  await user.page.fill("#share", "5");
  await user.click("slack");
  assert.match(await user.text("slack-spent"), /above the best tree found/);
  const loose = await user.tree();
  assertNear(loose.cost, adapted("valley.json", loose, "--slack", "5%").cost, 1e-3);
  await user.click("built");
  assert(!(await user.page.isChecked("#slack")));
  assert.match(await user.text("works"), /To take out: nothing/);
  assertNear((await user.tree()).cost, adapted("valley.json", loose, "--built").cost, 1e-6);
});

test("a site dropped in the lake gets the reason, and the tree stays", async (test) => {
  const user = await view(test, ["valley.json"]);
  await user.drag(3, [2600, 2600]);
  const [tree, amount] = [await user.tree(), await user.text("amount")];
  await user.drag(3, [2500, 1500]);
  assert.match(await user.text("notice"), /^Farm lies in solid ground: Lake/);
  assert.deepEqual([await user.tree(), await user.text("amount")], [tree, amount]);
  await user.drag(3, [2600, 2700]);
  assert(await user.page.isHidden("#notice"));
});

test("every format is downloaded, and holds the edit", async (test) => {
  const user = await view(test, ["pumps.csv", "--title", "For the client"]);
  await user.find("Quarry");
  await user.click("remove");
  const files = {};
  for (const link of await user.page.locator("#downloads a").all()) {
    const [download] = await Promise.all([user.page.waitForEvent("download"), link.click()]);
    files[download.suggestedFilename().split(".")[1]] = await download.path();
  }
  assert.deepEqual(Object.keys(files), ["json", "geojson", "gpkg", "xlsx", "csv", "svg"]);
  for (const format of ["json", "geojson", "gpkg"]) assert.match(`${run("check", files[format])}`, /7 terminals/);
  assert.match(readFileSync(files.svg, "utf8"), /For the client.*7 sites/s);
  assert.match(readFileSync(files.csv, "utf8"), /,new/);
  assert.match(readFileSync(files.xlsx, "latin1"), /^PK.*xl\/workbook/s);
});

test("names stay text", async (test) => {
  const name = "<img src=x onerror=alert(1)>";
  save("marked.csv", `name,x,y\n${name},0,0\n__proto__,100,0\nspan,0,100\n`);
  const user = await view(test, ["marked.csv", "--planar", "--title", name]);
  await user.click("estimate");
  await user.drag(0, [10, 10]);
  for (const id of ["title", "site-name", "works"]) assert((await user.text(id)).includes(name), id);
  assert.equal(await user.page.locator("img").count(), 0);
});

test("the page says when the command has ended", async (test) => {
  const user = await view(test, ["triangle.csv"]);
  user.server.kill("SIGINT");
  await user.page.getByText("steiner-adapt does not answer").waitFor();
});

test("the page warns of a removed source, and says when sites are numbered anew", async (test) => {
  const named = await view(test, ["pumps.csv", "--source", "Intake"]);
  await named.find("Intake");
  await named.click("remove");
  assert.match(await named.text("warnings"), /source, Intake, was removed/);
  assert.match(await named.text("works"), /To take out: /);
  const numbered = await view(test, ["rectangle.json"]);
  await numbered.press("n", "Delete");
  assert.match(await numbered.text("works"), /To take out, by the numbers at the start/);
});

test("a double-click after the button for adding adds one site", async (test) => {
  const user = await view(test, ["triangle.json"]);
  await user.click("add");
  await user.page.mouse.dblclick(...(await user.spot([0.7, 0.7])));
  await user.rest();
  assert.equal((await user.tree()).terminals.length, 4);
});

test("a tab that is out of sight lets go of its connection, and catches up later", async (test) => {
  const user = await view(test, ["triangle.json"]);
  const setHidden = (value) =>
    user.page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, value);
  const isStream = (request) => request.url().endsWith("/answers");
  await Promise.all([user.page.waitForEvent("requestfailed", isStream), setHidden(true)]);
  await fetch(`${user.address}action`, { method: "POST", body: JSON.stringify({ commit: { add: [1, 1] } }) });
  await setHidden(false);
  await user.page.getByText("4 sites").waitFor();
  assert(await user.page.isHidden("#notice"));
});
