import { expect, test } from "vitest";
import { startShim } from "../../support/editor.ts";

test("music completes its subcommands and files, and files after loop", async () => {
  const e = await startShim();
  await e.lua(`vim.fn.writefile({}, "song.wav")`);
  const complete = (text: string) => e.lua(`return vim.fn.getcompletion(..., "cmdline")`, `PlayerOne music ${text}`);
  expect([await complete("s"), await complete("loop so")]).toEqual([["stop", "song.wav"], ["song.wav"]]);
});

test("a command that fails twice says so twice", async () => {
  const e = await startShim();
  await e.press([":PlayerOne load nope<CR>", ":PlayerOne load nope<CR>"]);
  expect(await e.messages()).toEqual(Array(2).fill(expect.stringContaining('unknown theme "nope"')));
});

test.each([
  ["20%", 0.2, "volume 0.2"],
  ["100 %", 1, "volume 1"],
  ["+10%", 0.6, "volume 0.6"],
  ["-60%", 0, "volume 0"],
  ["120%", 0.5, "master_volume: expected a number from 0 to 1, got 1.2"],
  ["%", 0.5, 'master_volume: expected a number from 0 to 1, got "%"'],
])("volume %s leaves the volume at %s", async (text, volume, message) => {
  const e = await startShim();
  await e.nvim.command(`PlayerOne volume ${text}`);
  expect([await e.lua("return p1.volume()"), await e.messages()]).toEqual([volume, [`player-one: ${message}`]]);
});
