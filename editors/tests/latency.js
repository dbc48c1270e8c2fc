// Measures the time from saving a script to the page having drawn it:
//
//   npm run latency --prefix editors -- SCRIPT OLD NEW
//
// Each save puts NEW, with a number never used before in place of its `#`, for the last OLD in the script.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { launchBrowser, watching } from "./harness.js";

const SAVES = 15;

const [file, old, edit] = process.argv.slice(2);
const script = readFileSync(resolve(process.env.INIT_CWD ?? "", file), "utf8");
const at = script.lastIndexOf(old);
if (at < 0 || !edit?.includes("#")) throw new Error("the script must hold OLD, and NEW must hold a #");

const browser = await launchBrowser();
const { page, save, close } = await watching(browser, script);
/** @type {Record<string, number[]>} */
const times = { "geo's build": [], "save to draw calls made": [], "save to pixels finished": [] };
for (let count = 11; count < 11 + SAVES; count++) {
  const drawn = page.evaluate(async () => {
    await new Promise((shown) => new MutationObserver(shown).observe(document.body, { attributes: true }));
    const called = Date.now();
    // Reading a pixel waits for the graphics card.
    const gl = document.querySelector("canvas")?.getContext("webgl2");
    gl?.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    return [called, Date.now()];
  });
  await sleep(500);
  const saved = Date.now();
  save(script.slice(0, at) + edit.replace("#", String(count)) + script.slice(at + old.length));
  const moments = await drawn;
  const built = Number((await page.getByText("Built in").innerText()).match(/\d+/));
  Object.values(times).forEach((all, index) => all.push([built, ...moments.map((moment) => moment - saved)][index]));
}
for (const [name, all] of Object.entries(times)) {
  all.sort((a, b) => a - b);
  console.log(`${name}: median ${all[SAVES >> 1]} ms, from ${all[0]} to ${all.at(-1)}`);
}
await close();
await browser.close();
