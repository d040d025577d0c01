import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { type Editor, startEditor, startRealTimeEditor, until } from "../support/editor.ts";
import { bursts, cut, heard, level, peak, RATE } from "../support/listen.ts";
import { folderOf, tones, zipOf } from "../support/packs.ts";
import { PRETEND_TO_BUILD } from "../support/shim-internals.ts";

/** The pitches of a, b, e, 1, Space, Esc and Up. `x` is silent. */
const PITCHES = [500, 700, 900, 1100, 1300, 1500, 1700];
const [A, B, E, ONE, SPACE, ESC, UP] = PITCHES;
const CODES = [30, 48, 18, 2, 57, 1, 57416];
const KEYBOARD = {
  "config.json": {
    sound: "all.wav",
    defines: { ...Object.fromEntries(CODES.map((code, i) => [code, [100 * i, 60]])), 45: null },
  },
  "all.wav": tones(PITCHES, 0.1),
};

const LINES = [2000, 2300, 2600, 2900, 3200];
const [START, QUIT, DONE, ERROR, ASK] = LINES;
const CATEGORIES = ["session.start", "session.end", "task.complete", "task.error", "input.required"];
const voices = (seconds: number, names = CATEGORIES) => ({
  "openpeon.json": {
    categories: Object.fromEntries(names.map((name) => [name, { sounds: [{ file: `sounds/${name}.wav` }] }])),
  },
  ...Object.fromEntries(CATEGORIES.map((name, i) => [`sounds/${name}.wav`, tones([LINES[i]], seconds)])),
});

const AS_RECORDED = "packs = { normalize = false }";

async function start(theme: string, options = "") {
  const e = await startEditor({ setup: `{ output = RECORD, theme = ${theme}, ${options} }` });
  await e.untilSilent();
  return e;
}

/** The pitches of each stretch of sound. */
async function keystrokes(e: Editor, keys: string[], pitches = PITCHES) {
  return bursts(await e.listenToKeys(keys)).flatMap(({ samples }) => heard(samples, pitches));
}

test.each([
  ["folder", folderOf],
  ["zip", zipOf],
])("a keyboard pack in a %s sounds each key with its own sample, in any mode", async (_, make) => {
  const e = await start(`[[${make(KEYBOARD)}]]`);
  expect(await keystrokes(e, ["b", "a", "B", "!", " ", "é", "À", "x", "<Up>", "<C-b>", "<Esc>"])).toEqual([
    B,
    A,
    B,
    ONE,
    SPACE,
    E,
    E,
    UP,
    B,
    ESC,
  ]);
  expect(await keystrokes(e, ["d", "b", "f", "a", "v", "b", "<Esc>", ":", "a", "<Esc>"])).toEqual([
    E,
    B,
    E,
    A,
    E,
    B,
    ESC,
    E,
    A,
    ESC,
  ]);
  expect(await e.messages()).toEqual([]);
});

test("in a terminal, each key plays a random letter in the centre, apart from Enter and Backspace", async () => {
  const defines = { ...KEYBOARD["config.json"].defines, 28: [500, 60], 14: [600, 60] };
  const pack = folderOf({ ...KEYBOARD, "config.json": { sound: "all.wav", defines } });
  const e = await start(`[[${pack}]]`, "packs = { stereo = 1 }");
  await e.lua(`vim.cmd("terminal cat") vim.cmd("startinsert") vim.wait(100)`);
  const sounds = bursts(await e.listenToKeys([..."aaaa    1111xx]]"]));
  const pitches = sounds.flatMap(({ samples }) => heard(samples, PITCHES));
  expect(pitches).toEqual(Array(16).fill(expect.toBeOneOf([A, B, E])));
  expect(pitches.filter((hertz, i) => hertz === pitches[i - 1])).toEqual([]);
  const peaks = sounds.map(({ samples }) => peak(samples));
  expect(peaks).toEqual(Array(16).fill(expect.closeTo(peaks[0], 3)));
  await e.lua(`p1.setup({ output = RECORD, theme = [[${pack}]] })`);
  expect(await keystrokes(e, ["<CR>", "<BS>"])).toEqual([ESC, UP]);
});

test("keystrokes overlap, and none is lost at 25 keys a second", async () => {
  const rows = { qwertyuiop: 16, asdfghjkl: 30, zxcvbnm: 44 };
  const codes = Object.entries(rows).flatMap(([keys, first]) => [...keys].map((_, i) => first + i));
  const pitches = codes.map((_, i) => 500 + 300 * i);
  const defines = Object.fromEntries(codes.map((code, i) => [code, [600 * i, 600]]));
  const pack = folderOf({ "config.json": { sound: "all.wav", defines }, "all.wav": tones(pitches, 0.6) });
  const e = await start(`[[${pack}]]`, `master_volume = 0.06, ${AS_RECORDED}`);
  await e.listenToKeys(["i"]);
  const x = await e.listen(async () => {
    for (const key of Object.keys(rows).join("")) {
      await e.press([key], 40);
      // The host drops a key's sound if the machine stalls before it starts, and the next key has come.
      await e.untilMixed();
    }
  });
  expect(x.filter(Boolean).length / RATE).toBeLessThan(0.5 * pitches.length);
  for (const hertz of pitches) {
    const windows = Array.from({ length: Math.floor(x.length / 441) - 2 }, (_, i) => cut(x, i / 100, (i + 2) / 100));
    const seconds = windows.filter((window) => level(window, hertz) > 0.015).length / 100;
    expect(seconds, `${hertz} Hz`).toBeCloseTo(0.6, 1);
  }
});

test("any theme may give keys their own sounds, also through a callback", async () => {
  const sound = `{ by_key = { a = beep(500), A = beep(700), ["<space>"] = beep(900), x = false, other = beep(1100) } }`;
  const e = await start(`{ { signal = "key", sound = ${sound}, callback = function(sound) p1.mix(sound) end } }`);
  expect(await keystrokes(e, ["a", "A", " ", "x", "z"])).toEqual([500, 700, 900, 1100]);
});

test("a CESP pack gives start, the results, the assistant's signals and quit, and nothing for keys", async () => {
  const e = await start(`[[${zipOf(voices(0.1))}]]`);
  await expect.poll(() => heard(e.recorded(), LINES)).toEqual([START]);
  expect(bursts(e.recorded())).toHaveLength(1);
  expect(peak(await e.listenToKeys(["i", "a", "<Esc>", "u"]))).toBe(0);
  const lines = { command_success: DONE, command_failure: ERROR, assistant_done: DONE, attention: ASK };
  for (const [signal, hertz] of Object.entries(lines)) {
    expect(heard(await e.listen(`p1.emit("${signal}")`), LINES), signal).toEqual([hertz]);
  }
  expect(heard(await e.listen(e.quit), LINES)).toEqual([QUIT]);
});

test("a result that comes again soon cuts the last one", async () => {
  const e = await start(`[[${folderOf(voices(5, CATEGORIES.slice(2)))}]]`, AS_RECORDED);
  for (const [signal, hertz] of Object.entries({ command_success: DONE, command_failure: ERROR, attention: ASK })) {
    await e.lua(`p1.emit("${signal}")`);
    await until(() => heard(e.recorded().slice(-2205), [hertz]).length > 0);
  }
  const last = (await e.listenFor(110)).slice(-4410);
  expect([level(last, DONE), level(last, ERROR), level(last, ASK)]).toEqual(
    [0, 0, 0.25].map((value) => expect.closeTo(value, 2)),
  );
});

test("a list joins themes and packs: each keeps what no later one has", async () => {
  const base = `{ { event = "VimEnter", sound = beep(3500) }, { signal = "key_char", sound = beep(3500) },
    { event = "CursorMoved", by_user = true, fallback = true, sound = beep(3500) }, { event = "BufWritePost", sound = beep(3500) },
    { signal = { "undo", "attention", "command_failure" }, sound = beep(3800), callback = "mix" } }`;
  const theme = `{ extends = { ${base}, [[${zipOf(KEYBOARD)}]], [[${folderOf(voices(0.1, ["task.error"]))}]] } }`;
  const e = await startEditor({ setup: false });
  await e.lua(`p1.setup({ output = RECORD, theme = ${theme}, ${AS_RECORDED} })
    vim.cmd("autocmd! PlayerOne BufWritePost")`);
  await e.untilSilent();
  const all = [...PITCHES, ...LINES, 3500, 3800];
  expect(heard(e.recorded(), all)).toEqual([3500]);
  expect(await keystrokes(e, ["a", "b", "b", "<Esc>", "b", "u"], all)).toEqual([A, B, B, ESC, B, E, 3800]);
  expect(heard(await e.listen(`p1.emit("attention") vim.cmd("silent write x")`), all)).toEqual([3800]);
  expect(heard(await e.listen(`p1.emit("command_failure")`), all)).toEqual([ERROR]);
});

test("installed packs are found by name, in completion and in the picker, and outlast the host", async () => {
  const [folder, HOME] = [scratch(), scratch()];
  zipOf(KEYBOARD, join(folder, "DATA/nvim/player-one/packs/cherry mx.zip"));
  folderOf(voices(0.1), join(HOME, ".openpeon/packs/peon"));
  const e = await startRealTimeEditor({ folder, env: { HOME } });
  const complete = (text: string) => e.lua(`return vim.fn.getcompletion(..., "cmdline")`, `PlayerOne load ${text}`);
  expect([await complete("che"), await complete("cherry m"), await complete("p")]).toEqual([
    ["cherry mx"],
    ["mx"],
    ["peon"],
  ]);
  await e.lua(
    `vim.ui.select = function(items, _, choose) ITEMS = items choose("cherry mx") end vim.cmd("PlayerOne load")`,
  );
  expect(await e.lua("return ITEMS")).toEqual(expect.arrayContaining(["cherry mx", "chiptune", "peon"]));
  await e.nvim.command("PlayerOne restart");
  await e.status();
  await e.untilSilent();
  expect(await keystrokes(e, ["b"])).toEqual([B]);
  expect(heard(await e.listen(() => e.nvim.command("PlayerOne preview ~/.openpeon/packs/peon")), LINES)).toEqual(LINES);
  expect(await e.messages()).toEqual(["player-one: loaded cherry mx"]);
});

test("a pack that is refused gets one message, and the theme in use goes on", async () => {
  const bad = folderOf({ "config.json": { defines: { 30: "../a.wav" } } });
  const message = `theme: ${bad}: config.json: defines.30: the path "../a.wav" points outside the pack`;
  const e = await start(`[[${bad}]]`);
  expect([await e.lua("return p1.theme"), await e.messages()]).toEqual(["chiptune", [`player-one: ${message}`]]);
  await e.lua(`assert(p1.load_theme([[${folderOf(KEYBOARD)}]]))`);
  expect(await e.lua(`return { p1.load_theme([[${bad}]]) }`)).toEqual([false, message]);
  expect(await e.lua(`return { p1.load_theme("~/no/such") }`)).toEqual([
    false,
    "theme: ~/no/such: no such file or folder",
  ]);
  expect(await keystrokes(e, ["b"])).toEqual([B]);
});

test("a damaged file costs only its key, and gets one message", async () => {
  const files = {
    "config.json": { defines: { 30: "a.wav", 48: "b.wav" } },
    "a.wav": tones([A]).subarray(0, 99),
    "b.wav": tones([B]),
  };
  const e = await start(`[[${folderOf(files)}]]`);
  expect(await keystrokes(e, ["b", "a", "a", "b"])).toEqual([B, B]);
  expect(await e.messages()).toEqual([expect.stringMatching(/a\.wav: .*truncated/)]);
});

test("a damaged file costs only its key beside a sample that is too long to stay in memory", async () => {
  const files = {
    "config.json": { defines: { 30: "a.wav", 48: "b.wav", 18: "e.wav" } },
    "a.wav": tones([A]).subarray(0, 99),
    "b.wav": tones([B]),
    "e.wav": tones([E], 2.5),
  };
  const e = await start(`[[${folderOf(files)}]]`);
  expect(await keystrokes(e, ["b", "a", "e"])).toEqual([B, E]);
  expect(await e.messages()).toEqual([expect.stringMatching(/a\.wav: .*truncated/)]);
});

test("a mouse pack of MechVibes++ joins a keyboard without replacing it", async () => {
  const mouse = {
    "config.json": { defines: { 1: "down.wav", "01": "up.wav" } },
    "down.wav": tones([START]),
    "up.wav": tones([QUIT]),
  };
  const e = await start(`{ extends = { [[${folderOf(KEYBOARD)}]], [[${folderOf(mouse)}]] } }`);
  expect(await keystrokes(e, ["b", "<LeftMouse><0,0>"], [...PITCHES, ...LINES])).toEqual([B, START, QUIT]);
});

test("a pack with too many lines is refused once, and is never called loaded", async () => {
  const sounds = Array(4200).fill({ file: "a.wav" });
  const pack = folderOf({ "openpeon.json": { categories: { "task.complete": { sounds } } }, "a.wav": tones([DONE]) });
  const e = await start("{}");
  await e.perform(() => e.nvim.command(`PlayerOne load ${pack}`));
  await e.untilSilent();
  expect(await e.messages()).toEqual([expect.stringContaining("task.complete has 4200 sounds; the limit is 4096")]);
});

test("a link may not leave the pack, unless the whole pack is links to one folder", async () => {
  const [real, leaving, linked] = [folderOf(KEYBOARD), folderOf({ "config.json": KEYBOARD["config.json"] }), scratch()];
  symlinkSync(join(real, "all.wav"), join(leaving, "all.wav"));
  for (const name of Object.keys(KEYBOARD)) symlinkSync(join(real, name), join(linked, name));
  const e = await start(`[[${linked}]]`);
  expect(await e.lua(`return { p1.load_theme([[${leaving}]]) }`)).toEqual([
    false,
    expect.stringContaining("all.wav is a link that points outside the pack"),
  ]);
  expect(await keystrokes(e, ["b"])).toEqual([B]);
});

test("an open mixer shows a pack's own sounds once the pack has been read", async () => {
  const e = await startEditor({ setup: false });
  await e.lua(`${PRETEND_TO_BUILD}
    p1.setup({ output = RECORD, theme = [[${folderOf(KEYBOARD)}]] }) vim.cmd("PlayerOne mixer")`);
  const screen = async () => (await e.screen()).join();
  expect(await screen()).toContain("A command fails");
  await e.lua("FINISH()");
  await expect.poll(screen).not.toContain("A command fails");
  expect(await screen()).toContain("Every key");
});
