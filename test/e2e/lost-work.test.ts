// Sounds and recordings outlast an import, a second `setup` and a restart.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { type Editor, startEditor } from "../support/editor.ts";
import { heard, pitches, readWav } from "../support/listen.ts";

function writeSet(e: Editor, sounds: object) {
  writeFileSync(join(e.folder, "set.json"), JSON.stringify({ format: "player-one-sounds", version: 1, sounds }));
}

const countSounds = (e: Editor) => e.lua("return vim.tbl_count(assert(p1.sounds()))");

test("10,000 imported sounds are all defined, exported and restored, and the theme plays on", async () => {
  const e = await startEditor({ setup: `{ output = RECORD, theme = { { signal = "mine", sound = beep(700) } } }` });
  const sounds = Object.fromEntries(Array.from({ length: 10000 }, (_, i) => [`s${i}`, { tone: 500, duration: 0.06 }]));
  writeSet(e, sounds);
  await e.lua(`assert(#p1.import_sounds("set.json") == 10000) assert(p1.export_sounds("set.json"))`);
  expect(JSON.parse(readFileSync(join(e.folder, "set.json"), "utf8")).sounds).toEqual(sounds);
  await e.nvim.command("PlayerOne restart");
  expect(await countSounds(e)).toBe(10000);
  expect(pitches(await e.listen(`p1.emit("mine")`))).toEqual([700]);
  expect(await e.messages()).toEqual([]);
});

test("an import with one sound that is too large defines none", async () => {
  const e = await startEditor();
  writeSet(e, { a: { tone: 500 }, b: { tone: 500, unknown: Array(200000).fill([]) } });
  expect(await e.lua(`return { p1.import_sounds("set.json") }`)).toEqual([false, expect.stringContaining("sounds.b")]);
  expect(await countSounds(e)).toBe(0);
});

test("a recording goes on through a crash, a restart and new options, and the next editor renames it", async () => {
  const e = await startEditor();
  const changes = [
    async () => {
      const { pid } = await e.status();
      process.kill(pid, "SIGKILL");
      await expect.poll(async () => (await e.status()).pid ?? pid).not.toBe(pid);
    },
    () => e.nvim.command("PlayerOne restart"),
    () => e.lua("p1.setup({ output = RECORD, theme = {}, release_after = 5 })"),
  ];
  await e.listen("p1.play(beep(500))");
  for (const [i, change] of changes.entries()) {
    await change();
    await e.status();
    await e.listen(`p1.play(beep(${700 + 200 * i}))`);
  }
  await e.quit();
  const next = await startEditor({ recording: e.recording });
  await next.listen("p1.play(beep(1300))");
  const folder = dirname(e.recording);
  const recordings = readdirSync(folder).map((name) => [name, pitches(readWav(join(folder, name)).left)]);
  expect(recordings).toEqual([
    ["heard.1.wav", [500, 700, 900, 1100]],
    ["heard.wav", [1300]],
  ]);
});

test("a sound that the studio has applied outlasts a second setup", async () => {
  const sine = "{ wave_type = 2, base_freq = 500, env_attack = 0, env_decay = 0.1 }";
  const setup = `{ output = RECORD, theme = { { signal = "mine", sound = ${sine} } } }`;
  const e = await startEditor({ setup });
  await e.press([":PlayerOne studio mine<CR>", "jjjjj", "i", "900<CR>", "a", "q"]);
  await e.lua(`p1.setup(${setup})`);
  await e.untilSilent();
  expect(heard(await e.listen(`p1.emit("mine")`), [500, 900])).toEqual([900]);
});
