// What a configuration does on the line after `setup` takes effect.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startScene } from "../../support/actions.ts";
import { startShim } from "../../support/editor.ts";

test.each([
  ["CursorMoved", "", "j"],
  ["CursorMoved", "i", "<Down>"],
  ["InsertLeave", "i", "<C-c>"],
  ["TextChangedI", "i", "x"],
  ["CmdlineChanged", ":", "x"],
  ["TextYankPost", "", "y y"],
])("clearing %s on the line after setup silences %s %s", async (event, before, keys) => {
  const e = await startScene();
  await e.lua(`p1.setup({ output = RECORD, theme = THEME }) vim.cmd("autocmd! PlayerOne ${event}") p1.status()`);
  await e.step(before, 0);
  expect(await e.step(keys, 0, 150)).toEqual([]);
  expect(await e.step("<C-c> :w<CR>", 1, 150)).toContain("BufWritePost");
});

test("an autocmd can be cleared after a setup that leaves the plugin disabled", async () => {
  const e = await startShim({ setup: "{ is_enabled = false }", ready: false });
  expect(await e.lua(`return (pcall(vim.api.nvim_clear_autocmds, { group = "PlayerOne" }))`)).toBe(true);
});

const EVENTS = `local events = vim.tbl_map(function(autocmd) return autocmd.event end, vim.api.nvim_get_autocmds({ group = "PlayerOne" }))
  table.sort(events) return events`;

test.each(["chiptune", "crystal", "minimal", "synth", "typewriter"])(
  "%s has all its autocmds when setup returns, and keeps no others",
  async (name) => {
    const e = await startShim({ setup: false });
    const early = await e.lua(`p1.setup({ output = RECORD, theme = "${name}" }) ${EVENTS}`);
    await e.status();
    const later = await e.lua(EVENTS);
    expect(early).toEqual(expect.arrayContaining(later));
    expect(later).toEqual(await e.lua(`p1.load_theme(require("player-one.themes.${name}")) ${EVENTS}`));
  },
);

test.each([
  ["an event", `vim.o.makeprg = "false" vim.cmd("silent make")`, "", true],
  ["a signal", `p1.emit("attention")`, "", true],
  ["a cleared autocmd", `vim.cmd("autocmd! PlayerOne BufWritePost")`, ":w x<CR>", false],
  ["a deleted group", `vim.api.nvim_del_augroup_by_name("PlayerOne")`, ":w x<CR>", false],
  ["disable", "p1.disable()", ":w x<CR>", false],
  ["a second setup", "p1.setup({ output = RECORD, is_enabled = false })", ":w x<CR>", false],
  ["another theme", "p1.load_theme({})", ":w x<CR>", false],
  ["nothing", "", ":w x<CR>", true],
])("with a built-in theme, %s on the line after setup takes effect", async (_, line, keys, sounds) => {
  // With the host running, so that no sound is too old for it.
  const e = await startShim({ setup: false, ready: true });
  await e.lua(`p1.setup({ output = RECORD, theme = "minimal" }) ${line}`);
  await e.lua("p1.play(beep(0)) p1.status()");
  await e.press([keys], 500);
  const fromTheme = (await e.sent()).filter(({ path }) => path);
  expect([fromTheme.length > 0, await e.messages()]).toEqual([sounds, []]);
});

test.each([
  `event = "BufNew"`,
  `event = { "WinNew", "BufNew" }`,
  `event = "WinNew,BufNew"`,
  `event = "BufNew", pattern = "*.txt"`,
])("a theme that extends a built-in one with %s sounds, or is cleared on the next line", async (fields) => {
  for (const [line, expected] of [
    ["", [500]],
    [`vim.cmd("autocmd! PlayerOne BufNew")`, []],
  ]) {
    const e = await startShim({ setup: false });
    await e.lua(`p1.setup({ output = RECORD, extends = "minimal", { ${fields}, sound = beep(500) } }) ${line}`);
    await e.status();
    expect(await e.tones(`vim.cmd("badd a.txt")`)).toEqual(expected);
    expect(await e.messages()).toEqual([]);
  }
});

const ON_TEXT = `{ event = "BufNew", pattern = "*.txt", sound = beep(500) }`;
const ON_LUA = `{ event = "BufNew", pattern = "*.lua", sound = beep(900) }`;

test.each([
  ["a table", `{ ${ON_TEXT}, ${ON_LUA} }`],
  ["a file", `"both.lua"`],
  ["a list of a file and a table", `{ extends = { "minimal", "text.lua", { ${ON_LUA} } } }`],
])("a theme that is %s answers an event, and loses one pattern, on the line after setup", async (_, theme) => {
  const e = await startShim({ setup: false, ready: true });
  writeFileSync(join(e.folder, "both.lua"), `return { ${ON_TEXT}, ${ON_LUA} }`);
  writeFileSync(join(e.folder, "text.lua"), `RUNS = (RUNS or 0) + 1 return { ${ON_TEXT} }`);
  await e.lua(`p1.setup({ output = RECORD, theme = ${theme} })
    vim.cmd("autocmd! PlayerOne BufNew *.lua") vim.cmd("badd a.txt") p1.status()`);
  await e.press([":silent badd a.lua<CR>"], 500);
  expect((await e.tones()).filter((pitch) => [500, 900].includes(pitch))).toEqual([500]);
  expect([await e.lua("return RUNS or 1"), await e.messages()]).toEqual([1, []]);
});

test.each([`p1.setup({ output = RECORD, theme = "mine.lua" })`, "p1.disable() p1.enable()"])(
  "a theme whose file has been spoilt plays on after %s",
  async (line) => {
    const e = await startShim();
    writeFileSync(join(e.folder, "mine.lua"), `return { ${ON_TEXT} }`);
    await e.lua(`p1.load_theme("mine.lua")`);
    writeFileSync(join(e.folder, "mine.lua"), "return {");
    await e.lua(`${line} p1.status()`);
    expect(await e.tones(`vim.cmd("badd a.txt")`)).toEqual([500]);
    expect(await e.messages()).toEqual([expect.stringContaining("mine.lua:1:")]);
  },
);

test("an autocmd that the user adds to the group on the line after setup stays", async () => {
  const e = await startShim({ setup: false });
  await e.lua(`p1.setup({ output = RECORD }) vim.cmd("autocmd PlayerOne User Mine echo")`);
  await e.status();
  expect(await e.lua(EVENTS)).toContain("User");
});

test.each([
  [`"minimal"`, "minimal", []],
  ["7", "chiptune", ["player-one: setup: expected a table, got 7"]],
])("setup(%s) loads %s", async (setup, theme, messages) => {
  const e = await startShim({ setup });
  expect([await e.lua("return p1.theme"), await e.messages()]).toEqual([theme, messages]);
});

test("the earlier plugin's config module reads and sets options", async () => {
  const e = await startShim({ setup: `{ output = RECORD, theme = { ${ON_TEXT} } }` });
  const read = `local config = require("player-one.config") return { config.is_enabled, config.options.master_volume }`;
  expect(await e.lua(read)).toEqual([true, 0.5]);
  expect(await e.tones(`require("player-one.config").is_enabled = false vim.cmd("badd a.txt")`)).toEqual([]);
});

test("emit works in a fast event", async () => {
  const e = await startShim({ setup: `{ output = RECORD, theme = { { signal = "mine", sound = beep(500) } } }` });
  expect(await e.tones(`vim.loop.new_timer():start(1, 0, function() p1.emit("mine") end)`)).toEqual([500]);
});

test("vim.paste is wrapped once, however often the theme is loaded, and pastes while the plugin is off", async () => {
  const e = await startShim({ setup: "{}" });
  const code = `local paste = vim.paste
    p1.load_theme("minimal") p1.disable() vim.api.nvim_paste("text", true, -1)
    return { paste == vim.paste, vim.fn.getline(1) }`;
  expect(await e.lua(code)).toEqual([true, "text"]);
});

test("health forgets the error of an earlier setup", async () => {
  const e = await startShim({ setup: `{ output = RECORD, theme = "nope" }` });
  expect(await e.health()).toContain("nope");
  await e.perform("p1.setup({ output = RECORD })");
  expect(await e.health()).not.toContain("nope");
});
