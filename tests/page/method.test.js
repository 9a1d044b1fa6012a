// The first-order estimate and the radius, on the paper's two examples.

import assert from "node:assert/strict";
import { test } from "node:test";
import { adapted, assertNear, run, view } from "./support.js";

const junctionError = async (user) => Number((await user.text("errors")).match(/up to (\S+)/)[1]);

test("on the triangle, the error is the formula's, and falls with the steps", async (test) => {
  const user = await view(test, ["triangle.json"]);
  await user.click("estimate");
  await user.press("n");
  await user.type(0.2, 0);
  const exact = await user.tree();
  for (const steps of ["1", "10"]) {
    await user.page.selectOption("#steps", steps);
    await user.rest();
    const [[x, y]] = adapted("triangle.json", exact, "--method", "first-order", "--steps", steps).steiner;
    const error = Math.hypot(x - exact.steiner[0][0], y - exact.steiner[0][1]);
    assertNear(await junctionError(user), error, 0.005 * error);
  }

  await user.page.getByText("has a radius").waitFor();
  const { radius } = JSON.parse(run("sensitivity", "triangle.json", "-o", "-")).terminals[0];
  assertNear(Number((await user.text("radius")).match(/radius of (\S+) \(guaranteed/)[1]), radius, 0.01 * radius);
  assert.match(await user.text("radius"), /terminal 0 to a junction collapses/);
  await user.type(0.7, 0);
  assert.match(await user.text("errors"), /now has other links/);
});

test("on the rectangle, the formula cannot find the other topology", async (test) => {
  const user = await view(test, ["rectangle.json"]);
  await user.click("estimate");
  await user.drag(2, [0.8, 0.05]);
  assert((await junctionError(user)) < 0.02);
  await user.drag(2, [-0.4, 0]);
  await user.drag(3, [-0.4, 1]);
  assert.match(await user.text("errors"), /now has other links/);
  await user.press("Delete");
  assert.match(await user.text("errors"), /cannot gain or lose a site/);
});
