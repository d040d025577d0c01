import { cpSync, existsSync, lstatSync, mkdirSync, readdirSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Editor, startEditor, startRealTimeEditor } from "../support/editor.ts";
import { bursts, heard, peak } from "../support/listen.ts";
import { folderOf } from "../support/packs.ts";
import { halve, profileFor } from "../support/profile.ts";

/** The pitch and the level of a signal. */
async function hear(e: Editor, signal = "attention") {
  await e.untilSilent();
  const [burst] = bursts(await e.listen(`vim.cmd("new") p1.emit("${signal}") vim.cmd("close")`));
  return burst && [heard(burst.samples, [500, 700, 900])[0], Math.round(peak(burst.samples) * 200) / 100];
}

test("nothing is stored unasked; keep lasts, and forget drops it", async () => {
  const { start, file } = profileFor(startEditor);
  const first = await start();
  await first.press([":PlayerOne load mid<CR>", ":PlayerOne volume 0.8<CR>", ...halve("results")]);
  expect([await hear(first), existsSync(file), await hear(await start())]).toEqual([[700, 0.4], false, [500, 0.5]]);
  await first.press([":PlayerOne keep<CR>"]);
  const later = await start();
  expect([await hear(later), await hear(later, "undo")]).toEqual([
    [700, 0.4],
    [700, 0.8],
  ]);
  expect(await later.health()).toMatch(/mid: results = 0.5.*theme = mid.*volume = 0.8/);
  await later.nvim.command("PlayerOne forget");
  expect([await hear(later), existsSync(file), await hear(await start())]).toEqual([[500, 0.5], false, [500, 0.5]]);
});

test("two editors that keep at once lose nothing, and a link stays a link", async () => {
  const { start, file } = profileFor(startRealTimeEditor);
  const target = join(folderOf({ "mine.json": { format: "player-one-kept", version: 1, changes: [] } }), "mine.json");
  mkdirSync(`${file}.lock`, { recursive: true });
  utimesSync(`${file}.lock`, 1, 1);
  symlinkSync(target, file);
  const [a, b] = [await start(), await start()];
  await a.press([":PlayerOne volume 0.8<CR>", ...halve("undo")]);
  await b.press(halve("results"));
  await Promise.all([a, b].map((e) => e.lua(`for _ = 1, 30 do vim.cmd("PlayerOne keep") end`)));
  const later = await start();
  expect([await hear(later), await hear(later, "undo")]).toEqual([
    [500, 0.4],
    [500, 0.4],
  ]);
  expect([lstatSync(file).isSymbolicLink(), readdirSync(join(file, ".."))]).toEqual([true, ["kept.json"]]);
});

test("a file of version 1, as its first release wrote it, opens whole", async () => {
  const { start, file } = profileFor(startEditor);
  cpSync("test/fixtures/kept-1.json", file);
  const e = await start();
  expect([await hear(e), await hear(e, "undo"), await e.messages()]).toEqual([[700, 0.4], [900, 0.8], []]);
});

test("a configured theme with a relative path is previewed, and returns with forget, after a :cd", async () => {
  const folder = folderOf({ "mine.lua": `return { { event = "InsertEnter", sound = beep(700) } }` });
  const e = await startRealTimeEditor({ folder, setup: `{ output = RECORD, theme = "mine.lua" }` });
  expect(heard(await e.listen(`vim.cmd("cd /") vim.cmd("PlayerOne preview")`), [700])).toEqual([700]);
  await e.lua(`p1.load_theme({}) vim.cmd("PlayerOne forget") p1.status()`);
  expect(heard(await e.listen(() => e.press(["i"])), [700])).toEqual([700]);
  expect(await e.messages()).toEqual([expect.stringContaining("your configuration applies")]);
});

test("an open editor follows what another keeps, without getting the focus", async () => {
  const { start } = profileFor(startEditor);
  const [first, second] = [await start(), await start()];
  await first.press([":PlayerOne load mid<CR>", ":PlayerOne keep<CR>"]);
  await expect.poll(() => second.lua("return p1.theme")).toBe("mid");
  expect(heard(await second.listen(`p1.emit("attention")`), [500, 700])).toEqual([700]);
});
