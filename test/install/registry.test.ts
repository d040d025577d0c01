import { execFile } from "node:child_process";
import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { startRealTimeEditor } from "../support/editor.ts";
import { needSpeaker } from "../support/needs.ts";
import { SHIM } from "../support/shim-internals.ts";
import {
  addPackage,
  BUILDING,
  BUILT,
  crash,
  edit,
  expectSound,
  HOME,
  hostName,
  install,
  LONG,
  nameHost,
  raiseProtocol,
  stock,
  UNREACHABLE,
} from "./plugin.ts";

/** Instead of the 30 s that the build gives each request. */
const IMPATIENT = { npm_config_fetch_timeout: "2000" };

/** It rejects if the build fails. */
async function buildOutput(root: string, env: object) {
  const options = { cwd: root, env: { ...process.env, ...env } };
  return (await promisify(execFile)("node", ["scripts/build.mjs", "--if-stale"], options)).stdout;
}

test.each([
  ["refuses", "refuses", "dependencies"],
  ["refuses an optional package", "refuses", "optionalDependencies"],
  ["never answers", () => {}, "dependencies"],
] as const)("with a registry that %s, each editor says so once, and sounds", async (_, manner, kind) => {
  const root = install();
  const { env, close } = await addPackage(root, manner, kind);
  nameHost(root, "new");
  const editors = await Promise.all([1, 2].map(() => startRealTimeEditor({ root, env: { ...env, ...IMPATIENT } })));
  for (const e of editors) await expectSound(e);
  for (const e of editors) await expect.poll(e.messages, LONG).toEqual([BUILDING, UNREACHABLE]);
  close();
  for (const e of editors) {
    await expect.poll(() => e.lua(`return ${SHIM.isBuilding}`), LONG).toBe(false);
    await crash(e);
    await expectSound(e);
    expect([await hostName(e), await e.messages()]).toEqual([process.versions.node, [BUILDING, UNREACHABLE]]);
  }
  expect(stock(root)).toEqual({ hosts: 1, packages: 1 });
});

test("lazy.nvim's build step gives up on a registry that never answers", async () => {
  const root = install();
  const { env, close } = await addPackage(root, () => {});
  const e = await startRealTimeEditor({ root, env: { ...env, ...IMPATIENT }, setup: false });
  expect(await e.lua(`return { pcall(dofile, ...) }`, join(root, "build.lua"))).toEqual([false, UNREACHABLE]);
  close();
  await expect.poll(() => existsSync(join(root, HOME, ".build-lock")), LONG).toBe(false);
});

test("a slow registry is not cut off", async () => {
  const root = install();
  const { env } = await addPackage(root, (send, { req }) => setTimeout(send, req.url.includes("novelty") ? 20000 : 0));
  raiseProtocol(root);
  const e = await startRealTimeEditor({ root, env, ready: false });
  await expect.poll(e.messages, LONG).toContainEqual(BUILT);
  await expectSound(e);
  expect(await e.messages()).toEqual([BUILDING, BUILT]);
}, 200000);

test("an update that would lose an addon is refused", async () => {
  needSpeaker();
  const root = install();
  const { env } = await addPackage(root, (send) => send());
  edit(root, "package-lock.json", (text) => {
    const lock = JSON.parse(text);
    lock.packages["node_modules/speaker"].integrity = `sha512-${Buffer.alloc(64).toString("base64")}`;
    return JSON.stringify(lock);
  });
  const e = await startRealTimeEditor({ root, env });
  await expect.poll(e.messages, LONG).toEqual([BUILDING, expect.stringContaining("which the current build uses")]);
  await expectSound(e);
}, 200000);

test("one message says that the last good host cannot serve the new shim", async () => {
  const root = install();
  raiseProtocol(root);
  const { env } = await addPackage(root, "refuses");
  const e = await startRealTimeEditor({ root, env, ready: false });
  const messages = [expect.stringContaining("rebuilding the sound host for this version"), UNREACHABLE];
  await expect.poll(e.messages).toEqual(messages);
  expect(await e.lua("return { p1.status() }")).toEqual([false, UNREACHABLE]);
  expect(await e.health()).toContain("There is no host for this version");
  expect(await e.messages()).toEqual(messages);
});

test("a package that is newer than npm's min-release-age allows is named", async () => {
  const root = install();
  appendFileSync(join(root, "package-lock.json"), "\n");
  // npm turns min-release-age into this setting, which older versions have too.
  const output = await buildOutput(root, { npm_config_before: "2015-01-01" }).catch(({ stdout }) => stdout);
  expect(output).toMatch(/failed: \S+@\S+ is newer than your npm's min-release-age or before setting allows/);
}, 200000);
