import { expect, test } from "vitest";
import { type Shim, startShim } from "../../support/editor.ts";

const ENTRY = `{ event = "InsertEnter", sound = beep(500) }`;
const start = (options = "") => startShim({ setup: `{ output = RECORD, theme = { ${ENTRY} }, ${options} }` });
const entering = (e: Shim) => e.tones(() => e.press(["i", "<Esc>"]));

test.each([
  ["vim.g.player_one = false", "vim.g.player_one = nil", "♪ off"],
  ["vim.cmd('let g:player_one = 0')", "vim.cmd('let g:player_one = 1')", "♪ off"],
  ["vim.b.player_one = false", "vim.cmd('new')", "♪ off"],
  ["p1.toggle()", "p1.toggle()", "♪ off"],
  ["p1.volume(0)", "vim.cmd('PlayerOne volume +0.5')", "♪ 0%"],
  ["vim.bo.buftype = 'nofile'", "vim.bo.buftype = ''", "♪ 50%"],
])("%s silences the theme until %s", async (off, on, status) => {
  const e = await start(`quiet = { buftypes = { "nofile" } }`);
  await e.lua(`${off} vim.wait(100)`);
  expect([await entering(e), await e.lua("return p1.statusline()")]).toEqual([[], status]);
  await e.lua(`${on} vim.wait(100)`);
  expect([await entering(e), await e.lua("return p1.statusline()")]).toEqual([[500], "♪ 50%"]);
});

test("with debug, the log names each trigger", async () => {
  const e = await start("debug = true");
  await entering(e);
  await e.nvim.command("PlayerOne log");
  expect(await e.lua("return vim.fn.getline(1, '$')")).toContainEqual(
    expect.stringContaining("trigger: InsertEnter (theme[1])"),
  );
});

test("after its UI has left, an editor plays results and attention, and nothing else", async () => {
  const theme = `{ { signal = { "attention", "command_failure" }, sound = beep(500) }, { signal = "mine", sound = beep(700) } }`;
  const EMIT = `p1.emit("attention") p1.emit("mine") vim.wait(100) p1.emit("command_failure")`;
  const detached = await startShim({ setup: `{ theme = ${theme} }` });
  await detached.nvim.request("nvim_ui_detach", []);
  const headless = await startShim({ setup: `{ theme = ${theme} }`, ui: false });
  expect([await detached.tones(EMIT), await headless.tones(EMIT)]).toEqual([[500, 500], []]);
});

test.each([
  ["a quiet buftype", `vim.bo.buftype = "nofile"`],
  ["a quiet filetype", `vim.bo.filetype = "help"`],
  ["the mixer", `vim.cmd("PlayerOne mixer")`],
])("alerts play while the cursor is in %s, and other sounds do not", async (_, enter) => {
  const theme = `{ { signal = "attention", sound = beep(500) }, { signal = "mine", sound = beep(700) },
    { signal = "command_failure", sound = beep(900), callback = function(sound) p1.play(sound) end } }`;
  const quiet = `{ buftypes = { "nofile" }, filetypes = { "help" } }`;
  const e = await startShim({ setup: `{ output = RECORD, theme = ${theme}, quiet = ${quiet} }` });
  await e.perform(enter);
  expect(await e.tones(`p1.emit("attention") p1.emit("mine") p1.emit("command_failure")`)).toEqual([500, 900]);
});

test("a script's :normal silences the moves that it makes, and not what the script does next", async () => {
  const theme = `{ { event = "CursorMoved", sound = beep(500) }, { signal = "mine", sound = beep(700) },
    { event = "FileType", sound = beep(900) } }`;
  const e = await startShim({
    init: `vim.fn.setline(1, { "a", "b" })`,
    setup: `{ output = RECORD, theme = ${theme} }`,
  });
  expect(await e.tones(`vim.cmd("normal! j") p1.emit("mine") vim.cmd("set filetype=x")`)).toEqual([700, 900]);
});

test("keys that Neovim repeats for more cursors play one sound", async () => {
  // It imitates the variable of Neovim 0.13.
  const init = `local v = vim.v
    vim.v = setmetatable({}, { __index = function(_, name) return name == "cascading" and CASCADING or v[name] end, __newindex = v })
    vim.fn.setline(1, "text")
    vim.cmd([[nnoremap Q yl<Cmd>lua CASCADING = true<CR>ylyl<Cmd>lua CASCADING = false<CR>]])`;
  const theme = `{ { event = "TextYankPost", sound = beep(500) }, { signal = "key", sound = beep(700) } }`;
  const e = await startShim({ init, setup: `{ output = RECORD, min_interval = 0, theme = ${theme} }` });
  expect(await e.tones(() => e.press(["Q"]))).toEqual([700, 500]);
});

test.each([
  ["quiet = { unfocused = true }", []],
  ["", [500]],
])("without the focus, an editor with %j plays %j", async (options, unfocused) => {
  const e = await start(options);
  const heard = [await entering(e)];
  for (const event of ["FocusLost", "FocusGained"]) {
    await e.nvim.command(`doautocmd ${event}`);
    heard.push(await entering(e));
  }
  expect(heard).toEqual([[500], unfocused, [500]]);
});

test("a headless editor greets when a UI attaches, or at once with quiet.headless off", async () => {
  const theme = `theme = { { event = "VimEnter", sound = beep(500) } }`;
  const waiting = await startShim({ setup: `{ ${theme} }`, ui: false });
  expect(await waiting.tones()).toEqual([]);
  expect(await waiting.tones(() => waiting.nvim.request("nvim_ui_attach", [80, 24, {}]))).toEqual([500]);
  expect(await waiting.tones(`p1.disable() p1.enable()`)).toEqual([]);
  const loud = await startShim({ setup: `{ ${theme}, quiet = { headless = false } }`, ui: false });
  expect(await loud.tones()).toEqual([500]);
});
