// Starts the command, and drives its page as a user does.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const program = process.env.STEINER_ADAPT ?? join(root, "target/debug/steiner-adapt");
const folder = mkdtempSync(join(tmpdir(), "steiner-adapt-"));
cpSync(join(root, "fixtures"), folder, { recursive: true });

const onPath = process.env.PATH.split(delimiter).flatMap((place) =>
  ["chromium", "chromium-browser", "google-chrome"].map((name) => join(place, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert(executablePath, "Chromium is not on the PATH; install it, or name it in CHROMIUM");
export const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const read = (name) => readFileSync(join(folder, name), "utf8");
export const save = (name, text) => writeFileSync(join(folder, name), text);
export const run = (...words) => execFileSync(program, words, { cwd: folder, stdio: "pipe", maxBuffer: 1e9 });

/** Seeded, by Park and Miller's generator. */
export function saveRandomSites(name, count) {
  let state = 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return (state / 214748.3647).toFixed(3);
  };
  save(name, `x (m),y (m)\n${Array.from({ length: count }, () => `${next()},${next()}\n`).join("")}`);
}

/** What `adapt` makes of a saved tree and the sites of another. */
export function adapted(start, { terminals }, ...flags) {
  save("moved.csv", `x,y\n${terminals.join("\n")}`);
  return JSON.parse(run("adapt", start, "moved.csv", ...flags, "-o", "-"));
}

export async function view(test, words, options = {}) {
  const server = spawn(program, ["view", "--no-open", ...words], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  test.after(() => server.kill());
  const [address] = await once(createInterface(server.stdout), "line", { signal: AbortSignal.timeout(60_000) });
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security") && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.addInitScript(() => {
    window.costs = [];
    addEventListener("drawn", ({ detail }) => {
      window.map = detail;
      if (costs.at(-1) !== detail.sites.frame.cost) costs.push(detail.sites.frame.cost);
    });
  });
  await page.goto(address);
  const user = new User(page, address, server);
  await user.rest();
  return user;
}

class User {
  constructor(page, address, server) {
    Object.assign(this, { page, address, server });
  }

  /** Waits until the page has nothing left to do. */
  async rest() {
    await this.page.waitForFunction(() => window.map.sites && document.body.ariaBusy === "false");
    await this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  }

  text(id) {
    return this.page.innerText(`#${id}`);
  }

  async click(id) {
    await this.page.click(`#${id}`);
    await this.rest();
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.rest();
    }
  }

  /** Where a site, or a place on the map, lies in the window. */
  spot(target) {
    return this.page.evaluate((target) => {
      const [x, y] = map.view.toScreen(Array.isArray(target) ? target : map.sites.place(target));
      const { left, top } = map.element.getBoundingClientRect();
      return [left + x, top + y];
    }, target);
  }

  async hold(site) {
    await this.page.mouse.move(...(await this.spot(site)));
    await this.page.mouse.down();
  }

  async moveTo(place) {
    await this.page.mouse.move(...(await this.spot(place)), { steps: 4 });
    await this.rest();
  }

  async drop() {
    await this.page.mouse.up();
    await this.rest();
  }

  async drag(site, place) {
    await this.hold(site);
    await this.moveTo(place);
    await this.drop();
  }

  async type(...coordinates) {
    for (const [axis, value] of coordinates.entries())
      await this.page.locator("#axes input").nth(axis).fill(`${value}`);
    await this.click("put");
  }

  async find(name) {
    await this.page.fill("#sought", name);
    await this.press("Enter");
  }

  async tree() {
    return (await fetch(`${this.address}download/json`)).json();
  }
}

export function assertNear(found, expected, within) {
  const gaps = [found].flat().map((value, at) => Math.abs(value - [expected].flat()[at]));
  assert(Math.max(...gaps) <= within, `${found} is not within ${within} of ${expected}`);
}
