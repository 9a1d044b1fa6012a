// The page on each kind of ground.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNear, run, save, saveRandomSites, view } from "./support.js";

save("grid.csv", 'name,WKT\nMain,"LINESTRING (0 0, 7000 0)"\n');
save("world.csv", "lon,lat\n-100,40\n-50,-20\n10,50\n30,-20\n100,30\n140,-30\n");
save("islands.csv", "lon,lat\n175,-17\n-172,-14\n-175,-21\n168,-18\n");
save("grid-sites.csv", "x,y\n325000,673000\n329000,674000\n327000,677000\n");

const GROUNDS = {
  degrees: "pumps.csv --source Intake",
  "a national grid": "grid-sites.csv --crs EPSG:27700",
  "an existing network and a junction cost": "valley.csv --existing grid.csv --junction-cost 50",
  "a tree that is given a new ground": "valley.json --clearance 20",
  terrain: "hills.csv --elevation hills.asc --cost-raster hills-cover.asc --classes hills-classes.csv",
  "the Pacific": "pacific.json",
  "islands on the date line": "islands.csv --surface sphere",
  "the whole world": "world.csv --surface ellipsoid",
};

for (const [name, words] of Object.entries(GROUNDS)) {
  test(`a site goes where it is dropped, with ${name}`, async (test) => {
    const user = await view(test, words.split(" "));
    await user.click("estimate");
    const [x, y] = await user.spot(0);
    await user.hold(0);
    await user.page.mouse.move(x + 15, y - 10, { steps: 3 });
    await user.drop();
    assertNear(await user.spot(0), [x + 15, y - 10], 1);
    assert.match(await user.text("change"), /than at the start/);
    assert.match(await user.text("errors"), /Error in (length|cost)/);
    save("edited.json", JSON.stringify(await user.tree()));
    run("check", "edited.json");
  });
}

test("the rasters are shown", async (test) => {
  const user = await view(test, ["hills.csv", "--elevation", "hills.asc"]);
  await user.page.waitForFunction(() => {
    const canvas = document.getElementById("sheet");
    const [red, , blue, opacity] = canvas.getContext("2d").getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data;
    return opacity === 255 && red !== blue;
  });
});

test("in space a site keeps its height, and the page says what it cannot do", async (test) => {
  const user = await view(test, ["tetrahedron.json"]);
  assert.match(await user.text("caveat"), /seen from above/);
  assert(await user.page.isDisabled("#built"));
  await user.drag(1, [0.5, -0.9]);
  assertNear((await user.tree()).terminals[1], [0.5, -0.9, -1], 0.01);
  await user.type(1, 2, 3);
  assert.deepEqual((await user.tree()).terminals[1], [1, 2, 3]);
});

test("slow work is announced, leaves the map free, and can be cancelled", async (test) => {
  saveRandomSites("scattered.csv", 400);
  const square = (x, y) =>
    `"POLYGON ((${x} ${y}, ${x + 500} ${y}, ${x + 500} ${y + 500}, ${x} ${y + 500}, ${x} ${y}))"`;
  const marshes = Array.from({ length: 100 }, (_, at) => `1.5,${square(1000 * (at % 10), 1000 * Math.floor(at / 10))}`);
  save("marshes.csv", `weight,WKT\n${marshes.join("\n")}`);
  const user = await view(test, ["scattered.csv", "--obstacles", "marshes.csv", "--method", "heuristic"]);
  await user.find("7");
  await user.page.click("#remove");
  await user.page.locator("#working").waitFor();
  const before = await user.text("scale");
  await user.page.click("#zoom-in");
  await user.page.waitForFunction((before) => document.getElementById("scale").textContent !== before, before);
  await user.click("cancel");
  assert.match(await user.text("notice"), /was stopped/);
  assert.equal((await user.tree()).terminals.length, 399);
});
