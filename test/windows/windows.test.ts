import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { peak, readWav } from "../support/listen.ts";
import { outputContract } from "../support/output-contract.ts";
import { copyProject, editorOnWindows, installForWindows, windowsNode } from "../support/windows.ts";

const MINUTES = 60000;
const folder = mkdtempSync(join(tmpdir(), "p1-windows-"));
/** A developer's clone, with the test tools. */
const checkout = join(folder, "checkout");
/** A user's clone, which has to fetch and build for itself. */
const plugin = join(folder, "my plugins", "player-one.nvim");
const start = editorOnWindows(plugin);

beforeAll(async () => {
  copyProject(checkout);
  await installForWindows(checkout);
  copyProject(plugin);
  await windowsNode(plugin, "scripts/build.mjs");
}, 5 * MINUTES);

afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

test("a clone that Windows has built gives the command line", async () => {
  expect(await windowsNode(plugin, "-p", "process.platform")).toBe("win32\n");
  await windowsNode(plugin, "rplugin/node/player-one/cli.js", "render", "pickup", "-o", join(folder, "x.wav"));
  expect(peak(readWav(join(folder, "x.wav")).left)).toBeGreaterThan(0.1);
});

test("the unit tests pass", { timeout: 5 * MINUTES, retry: 0 }, async () => {
  await windowsNode(checkout, "scripts/build.mjs");
  const report = await windowsNode(checkout, "node_modules/vitest/vitest.mjs", "run", "--project", "unit");
  expect(report).toMatch(/Tests +(\d+) passed \(\1\)/);
});

describe("the default output", () => outputContract({ name: "miniaudio", option: "auto", start }));
