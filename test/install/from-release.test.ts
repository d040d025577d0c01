import { spawnSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { startEditor } from "../support/editor.ts";
import { heard } from "../support/listen.ts";
import { startServer } from "../support/sound-server.ts";
import { expectSound, HOME, LONG, sh, stock } from "./plugin.ts";

/** Version 1.0.0, which had one build in dist/ and its packages in the root. */
const RELEASE = "2e122f2";

test("an editor of version 1.0.0 keeps its host and addons through an update, and then they go", async ({ skip }) => {
  if (spawnSync("git", ["cat-file", "-e", RELEASE]).status !== 0) skip("this clone's history lacks the release");
  const root = scratch();
  sh(`git clone -q . "${root}"`);
  sh(`git checkout -q ${RELEASE} && node scripts/build.mjs`, root);
  const server = await startServer();
  const ear = await server.record();
  const theme = `{ { event = "User", sound = beep(500, 0.2) } }`;
  const old = await startEditor({ root, env: server.env, setup: `{ output = "miniaudio", theme = ${theme} }` });
  const plays = async () => heard(await ear.listen(() => old.nvim.command("doautocmd User X"), 600), [500]);
  expect(await plays()).toEqual([500]);
  const survey = () => sh(`find node_modules ${HOME}/dist/*.js -type f -printf "%p %i %C@\\n" | sort | cksum`, root);
  const before = survey();

  sh(`git checkout -q ${sh("git rev-parse HEAD")}`, root);
  appendFileSync(join(root, "package-lock.json"), "\n");
  const fresh = await startEditor({ root, ready: false });
  await expectSound(fresh);
  expect(await fresh.messages()).toEqual([
    expect.stringContaining("cannot serve this version"),
    expect.stringContaining("is built"),
  ]);
  expect([survey(), stock(root)]).toEqual([before, { hosts: 2, packages: 2 }]);

  const { pid } = await old.status();
  process.kill(pid, "SIGKILL");
  await expect.poll(async () => (await old.status()).pid ?? pid).not.toBe(pid);
  expect(await plays()).toEqual([500]);
  // Only that version's host knows this message.
  expect(await old.lua(`return { require("player-one.host.request").wait("drain", { 0 }) }`)).toEqual([true]);
  expect(await old.messages()).toEqual([]);

  for (const e of [old, fresh]) await Promise.all([e.press([":q<CR>"]), e.exited]);
  const next = await startEditor({ root });
  await expect.poll(() => stock(root), LONG).toEqual({ hosts: 1, packages: 1 });
  await expectSound(next);
}, 400000);
