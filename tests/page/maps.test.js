// The pictures, with their letters as a browser sets them. The library can only estimate how wide a name is.

import assert from "node:assert/strict";
import { test } from "node:test";
import { browser, read, run, save, saveRandomSites } from "./support.js";

const NAMES = ["WWW Mühle", "illi", "Łódź Północ", "Нижний Шлюз", "Pump house"];

for (const labels of ["auto", "all"]) {
  test(`with --labels ${labels}, no name lies on another`, async () => {
    saveRandomSites("crowd.csv", 300);
    const [heading, ...rows] = read("crowd.csv").trim().split("\n");
    save("crowd.csv", [`${heading},name`, ...rows.map((row, at) => `${row},${NAMES[at % 5]} #${at}`)].join("\n"));
    run("solve", "crowd.csv", "--labels", labels, "-o", "crowd.svg");
    const page = await browser.newPage();
    await page.setContent(read("crowd.svg"));
    const boxes = await page
      .locator("text", { hasText: "#" })
      .evaluateAll((names) => names.map((name) => name.getBoundingClientRect().toJSON()));
    assert(boxes.length >= (labels === "all" ? 300 : 50), `${boxes.length} names`);
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    assert.equal(boxes.filter((box, at) => boxes.slice(0, at).some((other) => overlap(box, other))).length, 0);
  });
}
