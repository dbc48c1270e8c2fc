// Runs `geo watch` on a script in a temporary folder, and looks at it in headless Chromium.
// GEO names the binary, and CHROMIUM the browser if it is not `chromium` on the PATH.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { chromium } from "playwright-core";

export const GEO = resolve(process.env.GEO ?? join(import.meta.dirname, "../../target/debug/geo"));

export function launchBrowser() {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find((path) => existsSync(path)),
    // WebGL is drawn in software, and the browser asks nothing of the network.
    args: ["--use-angle=swiftshader", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}

export function temporaryFolder() {
  const path = mkdtempSync(join(tmpdir(), "geo-"));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

/**
 * @param {import("playwright-core").Browser} browser
 * @param {string} script
 */
export async function watching(browser, script) {
  const folder = temporaryFolder();
  const save = (/** @type {string} */ text) => writeFileSync(join(folder.path, "part.geo"), text);
  save(script);
  const geo = spawn(GEO, ["watch", "part.geo", "--port", "0"], { cwd: folder.path, stdio: ["ignore", "pipe", "ignore"] });
  process.once("exit", () => geo.kill());
  const [announcement] = await once(geo.stdout, "data");
  const address = String(announcement).match(/http:\S+/)?.[0] ?? "";
  const permissions = ["clipboard-read", "clipboard-write"];
  const page = await browser.newPage({ viewport: { width: 1120, height: 700 }, permissions });
  /** @type {string[]} What the page threw, logged, or asked of another server. */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /error|GL_INVALID|WebGL: /.test(message.type() + message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().includes(address) || faults.push(request.url()));
  await page.goto(address);
  await page.waitForSelector("body[data-model]");
  const close = async () => {
    await page.close();
    geo.kill();
    folder.remove();
  };
  return { page, save, faults, close };
}
