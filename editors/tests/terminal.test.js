// The REPL in a real terminal: a tmux server of the test's own.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { GEO, temporaryFolder } from "./harness.js";

test("the REPL completes, continues, stops on Ctrl-C and remembers", async (context) => {
  const folder = temporaryFolder();
  const env = { ...process.env, GEO_HISTORY: join(folder.path, "history") };
  const tmux = (/** @type {string[]} */ ...words) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", join(folder.path, "socket"), ...words], { env, encoding: "utf8" });
  const keys = (/** @type {string[]} */ ...pressed) => tmux("send-keys", ...pressed);
  /** @param {RegExp} end What the screen must come to end in. */
  const sees = async (end) => {
    const screen = () => tmux("capture-pane", "-p").trimEnd();
    for (let tries = 0; tries < 600 && !end.test(screen()); tries++) await sleep(50);
    assert.match(screen(), end);
  };
  tmux("new-session", "-d", "-x", "100", "-y", "40", "sh", "-c", 'trap : INT; "$0"; "$0"', GEO);
  context.after(() => [tmux("kill-server"), folder.remove()]);

  await sees(/geo>$/);
  keys("let block = cylin", "Tab", "(5,", "Enter", "8, cente", "Tab", "true)", "Enter");
  await sees(/cylinder\(5,\n8, center: true\)\ngeo>$/);
  keys("block = 0; while true { sphere(block += 1) }", "C-c");
  await sees(/\}\ngeo>$/);
  keys("block = 0; print(6 * 7); for r in 100..9999 { (sphere(r) - cube(r)).volume() }", "Enter");
  await sees(/\n42/);
  keys("C-c");
  await sees(/interrupted.*\ngeo>$/);
  keys("block", "Enter");
  await sees(/solid, 10 x 10 x 8 mm.*\ngeo>$/);
  keys("C-d");
  await sees(/:help\.\ngeo>$/);
  keys("Up");
  await sees(/geo> block$/);
});
