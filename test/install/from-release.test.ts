import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { startRealTimeEditor } from "../support/editor.ts";
import { needThat } from "../support/needs.ts";
import { crash, expectSound, LONG, recordedSound, sh, stock } from "./plugin.ts";

/** The first had one build in dist/, and its packages in the root. */
const [FIRST_RELEASE, LAST_RELEASE] = ["2e122f2", "3a78de2"];

function needRelease(commit: string) {
  needThat(spawnSync("git", ["cat-file", "-e", commit]).status === 0, "this clone's history lacks the release");
}

function installRelease(commit: string) {
  needRelease(commit);
  const root = scratch();
  sh(`git clone -q . "${root}"`);
  sh(`git checkout -q ${commit} && node scripts/build.mjs`, root);
  return { root, update: () => sh(`git checkout -q ${sh("git rev-parse HEAD")}`, root) };
}

describe("an update", { timeout: 400000 }, () => {
  test("from the first release, by lazy.nvim, plays after a restart", async () => {
    const { root, update } = installRelease(FIRST_RELEASE);
    const old = await startRealTimeEditor({ root });
    update();
    await old.lua("dofile(...)", join(root, "build.lua"));
    expect(stock(root).hosts).toBe(1);
    await old.quit();
    const next = await startRealTimeEditor({ root });
    await expectSound(next, recordedSound());
    expect(await next.messages()).toEqual([]);
  });

  test("from the last release builds in the next editor, while an open one keeps its host", async () => {
    const { root, update } = installRelease(LAST_RELEASE);
    const old = await startRealTimeEditor({ root });
    await old.elapse(500);
    update();
    const fresh = await startRealTimeEditor({ root, ready: false });
    await expectSound(fresh, recordedSound());
    expect((await fresh.messages()).at(-1)).toContain("is built");

    await crash(old);
    expect(await old.lua("return { (p1.play_async(beep(500))) ~= false }")).toEqual([true]);
    expect([await old.messages(), stock(root).hosts]).toEqual([[], 2]);
    await Promise.all([old.quit(), fresh.quit()]);
    await startRealTimeEditor({ root });
    await expect.poll(() => stock(root), LONG).toEqual({ hosts: 1, packages: 1 });
  });
});

test.each([FIRST_RELEASE, LAST_RELEASE])("the version is not that of the release %s", (commit) => {
  needRelease(commit);
  const versionIn = (text: string) => JSON.parse(text).version;
  expect(versionIn(readFileSync("package.json", "utf8"))).not.toBe(versionIn(sh(`git show ${commit}:package.json`)));
});
