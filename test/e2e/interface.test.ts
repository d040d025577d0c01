import { expect, test } from "vitest";
import { type Editor, startEditor } from "../support/editor.ts";
import { bursts, heard, peak } from "../support/listen.ts";

const ENTRY = `{ event = "InsertEnter", sound = beep(500) }`;
const start = (options = "") => startEditor({ setup: `{ output = RECORD, theme = { ${ENTRY} }, ${options} }` });
const entering = (e: Editor) => e.listen(() => e.press(["i", "<Esc>"]));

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
  expect([peak(await entering(e)), await e.lua("return p1.statusline()")]).toEqual([0, status]);
  await e.lua(`${on} vim.wait(100)`);
  expect([heard(await entering(e), [500]), await e.lua("return p1.statusline()")]).toEqual([[500], "♪ 50%"]);
});

test.each([
  ["7", "theme[2]: expected a table with an event and a sound, got 7"],
  [`{ event = { 7 }, sound = "hit" }`, "theme[2].event: expected a name or a list of names"],
  [`{ signal = true, sound = "hit" }`, "theme[2].signal: expected a name or a list of names"],
  [`{ event = "BufNew", pattern = 7, sound = "hit" }`, "theme[2].pattern: expected a name or a list of names"],
  [`{ event = "BufNew", pattern = "<buffer=99>", sound = "hit" }`, `theme[2].pattern: "<buffer=99>" is no valid`],
  [`{ event = "BufNew", pattern = { "*.c", "*.{c,h" }, sound = "hit" }`, `pattern: { "*.c", "*.{c,h" } is no valid`],
  [`{ event = "BufNew", optional = 1, sound = "hit" }`, "theme[2].optional: expected true or false, got 1"],
  [`{ sound = "hit" }`, "theme[2]: expected an event or a signal"],
  [`{ event = "BufNew" }`, "theme[2].sound: expected a sound, got nothing"],
  [`{ event = "BufNew", sound = "hit", volum = 1 }`, `theme[2].volum: unknown key, ignored; did you mean "volume"?`],
])("the entry %s gets one message, and the rest plays", async (entry, message) => {
  const e = await start(`theme = { ${ENTRY}, ${entry} }`);
  expect([heard(await entering(e), [500]), await e.messages()]).toEqual([[500], [expect.stringContaining(message)]]);
  expect(await e.lua(`return vim.trim(vim.fn.execute("messages"))`)).toBe("");
});

test.each([
  ["theme = { extends = 7 }", "theme.extends: expected a name or a list of entries, got 7"],
  [`theme = { extends = { "minimal", "nope" } }`, `theme.extends[2]: unknown theme "nope"; the themes are chiptune, `],
  ["theme = CIRCLE", "theme.extends: the themes extend each other in a circle"],
  ["theme = 7", "theme: expected a name or a table, got 7"],
  ["min_interval = -1", "min_interval: expected a number from 0 to 3600, got -1"],
  ["master_volume = 50", "master_volume: expected 0 to 1, got 50; using 1"],
])("with %s there is one message, and the default theme plays", async (option, message) => {
  const e = await startEditor({ init: "CIRCLE = {} CIRCLE.extends = CIRCLE", setup: `{ output = RECORD, ${option} }` });
  await e.listen("", 1000);
  expect(peak(await entering(e))).toBeGreaterThan(0.01);
  expect(await e.messages()).toEqual([expect.stringContaining(message)]);
});

test.each([
  ["p1.play(beep(500)).volum = 1", `handle.volum: cannot be set; did you mean "volume"?`],
  [`p1.play(beep(500)).pan = "left"`, `handle.pan: expected a number, got "left"`],
  [`p1.play(beep(500)):fade_to("0")`, `volume: expected a target and seconds, got "0" and nothing`],
  [`p1.define(7, "hit")`, "name: expected text, got 7"],
  ["p1.voice(true, {})", "voice: expected a number or a name, got true"],
  ["p1.voice(1, 7)", "settings: expected a table, got 7"],
  [`p1.music("hit", 7)`, "opts: expected a table, got 7"],
  ["p1.cache_size(-1)", "cache_size: expected a number from 0 to 4096, got -1"],
  ["vim.cmd('PlayerOne volum')", `unknown command "volum"; did you mean "volume"?`],
])("%s gets one message", async (call, message) => {
  const e = await startEditor();
  await e.lua(call);
  expect(await e.messages()).toEqual([`player-one: ${message}`]);
});

test("the earlier plugin's utils plays, also from a timer, and :PlayerOne stop ends the sound", async () => {
  const e = await startEditor();
  const x = await e.listen(`local timer = (vim.uv or vim.loop).new_timer()
    timer:start(0, 0, function() require("player-one.utils").play(beep(500, 5)) end)
    vim.wait(300, function() end, 5) vim.cmd("PlayerOne stop")`);
  expect([heard(x, [500]), bursts(x)[0].length]).toEqual([[500], expect.closeTo(0.3, 1)]);
});

test("a saved name is taken until it is unsaved", async () => {
  const e = await startEditor();
  await e.lua(`assert(p1.save("mine", beep(500)))`);
  expect(await e.lua(`return (p1.save("mine", beep(700)))`)).toBe(false);
  await e.lua(`assert(p1.unsave("mine")) assert(p1.save("mine", beep(900)))`);
  expect(heard(await e.listen(`p1.play("mine")`), [500, 700, 900])).toEqual([900]);
});

test("the cache fills, empties, and takes a new limit", async () => {
  const e = await startEditor();
  await e.lua(`p1.play_async({ preset = "hit", seed = 1 })`);
  const [limit, used] = await e.lua("return { p1.cache_size() }");
  expect([limit, used > 0]).toEqual([8, true]);
  await e.nvim.command("PlayerOne clear-cache");
  expect(await e.lua("return { p1.cache_size(2) }")).toEqual([2, 0]);
  expect((await e.status()).cache.limit).toBe(2);
});

test("with debug, the log names each trigger", async () => {
  const e = await start("debug = true");
  await entering(e);
  await e.nvim.command("PlayerOne log");
  expect(await e.lua("return vim.fn.getline(1, '$')")).toContainEqual(
    expect.stringContaining("trigger: InsertEnter (theme[1])"),
  );
});
