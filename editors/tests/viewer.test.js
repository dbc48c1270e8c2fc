// The viewer in a real browser. With SCREENSHOTS set to a folder, each test leaves its last picture there.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { launchBrowser, watching } from "./harness.js";

/** @typedef {import("playwright-core").Page} Page */

const PLATE = `param width = 40 in 20..80
param screw = "M4" in ["M3", "M4"]
box(width, 30, 10, center: true).hole(screw, at: [10, 0])`;
/** The middle of the canvas. */
const [X, Y] = [400, 350];

const browser = await launchBrowser();
after(() => browser.close());

/**
 * @param {string} name
 * @param {string} script
 * @param {(page: Page, save: (text: string) => void) => Promise<void>} steps
 */
function viewing(name, script, steps) {
  test(name, async (context) => {
    const { page, save, faults, close } = await watching(browser, script);
    context.after(close);
    await steps(page, save);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
    assert.deepEqual(faults, []);
  });
}

/** @type {(page: Page) => Promise<Buffer>} The model, clear of the buttons and of an error. */
const picture = (page) => page.screenshot({ clip: { x: 100, y: 100, width: 600, height: 330 } });

/** @type {(page: Page, x: number, y: number) => Promise<Buffer>} */
const patch = (page, x, y) => page.screenshot({ clip: { x: x - 2, y: y - 2, width: 4, height: 4 } });

/** @type {(page: Page, x: number, y: number) => Promise<boolean>} */
const isBlank = async (page, x, y) => (await patch(page, x, y)).equals(await patch(page, 790, 80));

/** @type {(page: Page, text: string) => Promise<void>} */
const sees = (page, text) => page.getByText(text).first().waitFor();

/** @type {(page: Page, name: string) => Promise<void>} */
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** @type {(page: Page, button: "left" | "right") => Promise<void>} */
async function drag(page, button) {
  await page.mouse.move(X, 660);
  await page.mouse.down({ button });
  await page.mouse.move(X + 60, 690, { steps: 3 });
  await page.mouse.up({ button });
  await page.mouse.move(1000, 690);
}

viewing("the camera orbits, pans, zooms and returns", PLATE, async (page) => {
  const start = await picture(page);
  assert.ok(!(await isBlank(page, X, Y)));
  const zoom = () => page.mouse.move(20, 100).then(() => page.mouse.wheel(0, 300));
  for (const move of [() => drag(page, "left"), () => drag(page, "right"), zoom, () => page.keyboard.press("3")]) {
    await move();
    assert.ok(!start.equals(await picture(page)));
    await press(page, "iso");
    assert.ok(start.equals(await picture(page)));
  }
  await page.getByLabel("Edges").uncheck();
  assert.ok(!start.equals(await picture(page)));
});

viewing("parameters rebuild the model that is downloaded", PLATE, async (page) => {
  await page.getByLabel("width slider").fill("60");
  await sees(page, "60 × 30 × 10 mm");
  await page.getByLabel("screw").selectOption("M3");
  await sees(page, `${Math.floor(18000 - Math.PI * 1.7 ** 2 * 10)}.`);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download STL")]);
  const stl = readFileSync(await download.path());
  const xs = Array.from({ length: stl.readUInt32LE(80) }, (_, triangle) => stl.readFloatLE(96 + 50 * triangle));
  assert.deepEqual([download.suggestedFilename(), Math.max(...xs)], ["part.stl", 30]);
  await press(page, "Reset");
  await sees(page, "40 × 30 × 10 mm");
});

viewing("a click gives a selector", PLATE, async (page) => {
  await press(page, "top");
  await page.mouse.click(X, Y);
  await sees(page, "Face: plane");
  await press(page, "Copy");
  await sees(page, "Copied");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "top");
  // 40 mm and a fifth more fill the 800 pixels of the canvas.
  await page.mouse.click(X + (20 * 800) / 48, Y);
  await sees(page, "edges(between: [");
  assert.match(await page.locator("#picked").innerText(), /line, convex[^]*30 mm[^]*(top, right|right, top)/);
  await press(page, "iso");
});

viewing("two picks are measured", PLATE, async (page) => {
  await press(page, "top");
  const [middle, edge, rim] = [0, -20, 7.75].map((mm) => X + (mm * 800) / 48);
  await page.mouse.click(edge, Y);
  await page.keyboard.down("Shift");
  await page.mouse.click(rim, Y);
  await page.keyboard.up("Shift");
  // The M4 hole is 4.5 wide, and its centre is 30 from the edge.
  await sees(page, "Between the two");
  assert.match(await page.locator("#measured").innerText(), /Distance\s+27.75 mm[^]*Centre to line\s+30 mm/);
  await page.locator("#ruler").getByText("27.75 mm").waitFor();
  await page.mouse.click(middle, Y);
  await page.locator("#measured").waitFor({ state: "hidden" });
  await page.keyboard.press("m");
  await page.mouse.click(edge, Y);
  await page.locator("#ruler").getByText("0 mm", { exact: true }).waitFor();
  await page.mouse.click(rim, Y);
  await press(page, "iso");
});

viewing("an error lies over the last good model and the camera stays", PLATE, async (page, save) => {
  await drag(page, "left");
  const before = await picture(page);
  save(PLATE.replace("30", "31"));
  await sees(page, "40 × 31 × 10 mm");
  save(PLATE);
  await sees(page, "40 × 30 × 10 mm");
  save(`${PLATE}.fillit(1)`);
  await sees(page, "did you mean `fillet`");
  assert.ok(before.equals(await picture(page)));
});

viewing("the place of a refusal is ringed until it is mended", "cube(10)", async (page, save) => {
  save("cube(10).fillet(8)");
  await sees(page, "leave no face of the body");
  await page.locator("#marks circle").waitFor();
  save("cube(10).fillet(2)");
  await page.locator("#marks circle").waitFor({ state: "detached" });
});

viewing("a section is capped where there is material", "cube(30, center: true) - sphere(10)", async (page) => {
  await press(page, "front");
  const [middle, wall] = [await patch(page, X, Y), await patch(page, X + 250, Y)];
  await page.getByLabel("The section plane's axis").selectOption("Y");
  assert.ok(!middle.equals(await patch(page, X, Y)) && !wall.equals(await patch(page, X + 250, Y)));
  await page.mouse.click(X, Y);
  await sees(page, "Face: sphere");
  await page.mouse.click(X + 250, Y);
  await page.locator("#picked").waitFor({ state: "hidden" });
  await press(page, "iso");
});

viewing("a sketch is filled but for its holes", "circle(10) - circle(4)", async (page) => {
  assert.deepEqual([await isBlank(page, X, Y), await isBlank(page, X + 200, Y)], [true, false]);
  await sees(page, "Download SVG");
});

viewing("a highlighted solid can be picked", "cube(9).highlight(front)", async (page) => {
  await page.mouse.click(X - 50, Y + 50);
  await sees(page, "81 mm²");
});

const MARKUP = "<img id=planted src=x>";
viewing("text stays text", `param note = "${MARKUP}"\nparam lid = true\nprint(note)\ncube(1)`, async (page, save) => {
  await page.getByLabel("note").fill(`"{${MARKUP}}"`);
  await page.keyboard.press("Enter");
  await sees(page, `"{${MARKUP}}"`);
  save(`assert(false, "${MARKUP}")`);
  await page.getByRole("alert").getByText(MARKUP).waitFor();
  assert.equal(await page.locator("#planted").count(), 0);
});
