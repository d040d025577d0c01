import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startEditor, startRealTimeEditor } from "../support/editor.ts";
import { bursts, cents, heard, loudness, peak, pitch, readWav } from "../support/listen.ts";
import { AUGROUPS, PRETEND_TO_BUILD } from "../support/shim-internals.ts";

const SINE = "{ wave_type = 2, base_freq = 440, env_attack = 0, env_sustain = 0.1, env_decay = 0.02 }";
const pitchOf = (x: Float32Array) => pitch(bursts(x).at(-1).samples);

test("the studio is heard, fits the screen, exports, and leaves nothing behind", async () => {
  const e = await startEditor();
  const traces = () =>
    e.lua(
      `vim.wait(50) return { #vim.api.nvim_list_bufs(), #vim.api.nvim_list_wins(), vim.fn.exists("#${AUGROUPS.studio}"), tostring(vim.paste) }`,
    );
  const screen = async () => (await e.screen()).join("\n");
  const before = await traces();
  await e.listen(() => e.nvim.command(`PlayerOne studio ${SINE}`));
  expect(await screen()).toMatch(/⣿.*Wave .* sine.*Frequency .* 440 Hz.*Sample size.*q quit/s);
  expect(pitchOf(await e.listenToKeys(["jjjjj", "L"]))).toBeGreaterThan(650);
  expect(cents(pitchOf(await e.listenToKeys(["u"])), 440)).toBeLessThan(5);
  expect(cents(pitchOf(await e.listenToKeys(["i", "A5<CR>"])), 880)).toBeLessThan(5);
  await e.press(["y"]);
  expect(await e.lua(`return loadstring("return " .. vim.fn.getreg())()`)).toMatchObject({
    wave_type: 2,
    base_freq: 880,
  });
  await e.listen(() => e.press(["U", "3", "m", "r", "w", "x.wav<CR>", "p"]));
  expect(await screen()).toContain("880 Hz");
  expect(readWav(join(e.folder, "x.wav")).left.length).toBeGreaterThan(1000);
  await e.nvim.request("nvim_paste", ['{"wave_type": 3}', true, -1]);
  await expect.poll(screen).toContain("noise");
  await e.nvim.request("nvim_ui_try_resize", [48, 16]);
  await expect.poll(screen).toMatch(/>Frequency.*q quit/s);
  await e.press(["q", "y"]);
  expect([await traces(), await e.messages()]).toEqual([before, []]);
});

test("saved sounds outlive the editor, two editors lose nothing, and a damaged file stays", async () => {
  const a = await startEditor();
  const b = await startEditor({ folder: a.folder });
  await a.nvim.command(`PlayerOne studio ${SINE}`);
  await a.press(["s", "Мой/звук<CR>"]);
  await Promise.all([a, b].map((e, n) => e.lua(`for i = 1, 10 do assert(p1.save("s${n}-" .. i, beep(500))) end`)));
  const later = await startEditor({ folder: a.folder });
  expect(await later.lua("return vim.tbl_count(p1.sounds())")).toBe(21);
  expect(cents(pitchOf(await later.listen(`p1.play("Мой/звук")`)), 440)).toBeLessThan(5);
  const file = join(a.folder, "DATA/nvim/player-one/sounds/sound-s0-1.json");
  writeFileSync(file, '{"format": ');
  expect(await later.lua(`return { p1.save("s0-1", "hit", { replace = true }) }`)).toEqual([
    false,
    expect.stringContaining("left as it is"),
  ]);
  expect(readFileSync(file, "utf8")).toBe('{"format": ');
});

const note = (hertz: string) =>
  `{ wave_type = 2, base_freq = ${hertz}, env_attack = 0, env_sustain = 0.06, env_decay = 0.01 }`;
const REST = "{ tone = 0, duration = 0.05 }";
const JINGLE = `{ sequence = { ${note(`"B4"`)}, ${REST}, { one_of = { ${note("700")}, ${note("{ min = 900, max = 901 }")} } }, ${REST}, beep(1100) } }`;
const tune = (x: Float32Array) => bursts(x).flatMap(({ samples }) => heard(samples, [494, 700, 900, 1100, 1300]));

test("a theme's sound is edited note by note, heard whole, and put back with nothing dropped", async () => {
  const e = await startEditor({
    setup: `{ output = RECORD, theme = { { event = "BufWritePost", sound = ${JINGLE} } } }`,
  });
  const hear = async (...keys: string[]) => tune(await e.listen(() => e.press(keys)));
  await hear(":PlayerOne studio save<CR>");
  expect(await hear("n")).toEqual([494, 700, 1100]);
  expect(await hear("jjjjj", "i", "1300<CR>")).toEqual([494, 1300, 1100]);
  expect(await hear("n")).toEqual([494, 900, 1100]);
  expect((await e.screen()).join()).toMatch(/Note 3 of 3.*a apply to save/);
  await hear("k", "l", "y", "a", "q");
  expect(await e.lua(`return loadstring("return " .. vim.fn.getreg())().sequence`)).toMatchObject([
    { base_freq: "B4" },
    { tone: 0 },
    { one_of: [{ base_freq: 1300 }, { base_freq: { min: 900, max: 901 }, env_decay: expect.not.closeTo(0.01, 3) }] },
    { tone: 0 },
    { tone: 1100 },
  ]);
  const saves = [await hear(":silent w x<CR>"), await hear(":silent w<CR>")];
  expect(saves.sort()).toEqual([
    [494, 1300, 1100],
    [494, 900, 1100],
  ]);
  expect(await e.messages()).toEqual([]);
});

test.each([
  ["a name", `p1.define("two", { ${note("700")}, ${note("900")} })`, "two"],
  [
    "a file",
    `vim.fn.writefile({ [[{ "chord": [{ "p_base_freq": 0.3 }, { "wave_type": 2 }] }]] }, "two.json")`,
    "two.json",
  ],
  ["text", "", `{ chord = { "pickup", ${note("900")} } }`],
])("the notes behind %s are all there", async (_, given, sound) => {
  const e = await startEditor({ setup: "{ output = RECORD }" });
  await e.lua(given);
  await e.nvim.command(`PlayerOne studio ${sound}`);
  await e.press(["n"]);
  await expect.poll(async () => (await e.screen()).join()).toContain("Note 2 of 2");
  await e.press(["o"]);
  await expect.poll(async () => (await e.screen()).join()).not.toContain("Note ");
  expect(await e.messages()).toEqual([]);
});

test("edits are not discarded unasked, nor lost with the window", async () => {
  const e = await startEditor();
  const isOpen = () => e.lua(`return vim.bo.filetype == "player-one-studio"`);
  await e.press([`:PlayerOne studio ${SINE}<CR>`, "jjjjj", "i", "880<CR>", "<Esc>", "n"]);
  expect(await isOpen()).toBe(true);
  await e.press([":q<CR>"]);
  expect([await isOpen(), await e.messages()]).toEqual([false, [expect.stringContaining("restores them")]]);
  await e.untilSilent();
  expect(cents(pitchOf(await e.listen(() => e.press([":PlayerOne studio<CR>"]))), 880)).toBeLessThan(5);
  await e.press(["u", "q"]);
  expect(await isOpen()).toBe(false);
});

test("the theme is silent in the studio's prompts, whatever window they are in", async () => {
  const init = `vim.ui.input = function(_, answer)
    local window = vim.api.nvim_open_win(vim.api.nvim_create_buf(false, true), true, { relative = "editor", row = 0, col = 0, width = 9, height = 1 })
    vim.cmd("startinsert")
    vim.keymap.set("i", "<CR>", function() vim.cmd("stopinsert") vim.api.nvim_win_close(window, true) answer(nil) end, { buffer = 0 })
  end`;
  const e = await startEditor({
    init,
    setup: `{ output = RECORD, theme = { { signal = "key_char", sound = beep(500) } } }`,
  });
  await e.listen(() => e.nvim.command(`PlayerOne studio ${SINE}`));
  expect(peak(await e.listen(() => e.press(["s", "a", "b", "<CR>"])))).toBe(0);
  expect(heard(await e.listen(() => e.press(["q", "i", "a"])), [500])).toEqual([500]);
});

test("during the first build the studio holds nothing up, and starts when the host does", async () => {
  const e = await startEditor({ setup: false });
  await e.lua(`${PRETEND_TO_BUILD}
    p1.setup({ output = RECORD, theme = {} }) vim.cmd([[PlayerOne studio ${SINE}]])`);
  expect((await e.screen()).join()).toContain("is being built");
  await e.lua("FINISH() p1.status()");
  await e.elapse(500);
  await expect.poll(async () => (await e.screen()).join()).toContain("440 Hz");
  await expect.poll(() => heard(e.recorded(), [440])).toEqual([440]);
});

test("each key is one request, and a file is replaced only after asking", async () => {
  const e = await startEditor();
  writeFileSync(join(e.folder, "x.wav"), "old");
  await e.listen(() => e.nvim.command(`PlayerOne studio ${SINE}`));
  await e.lua("RPC.methods = {}");
  await e.press([..."jlLum3y"]);
  expect(await e.lua("return RPC.methods")).toEqual(Array(7).fill("studio"));
  await e.press(["w", "x.wav<CR>", "n"]);
  expect(readFileSync(join(e.folder, "x.wav"), "utf8")).toBe("old");
  await e.press(["w", "x.wav<CR>", "y"]);
  expect(peak(readWav(join(e.folder, "x.wav")).left)).toBeGreaterThan(0.05);
});

test("edits and their history survive a crash of the host", async () => {
  const e = await startRealTimeEditor();
  await e.press([`:PlayerOne studio ${SINE}<CR>`, "jjjjj", "i", "880<CR>"]);
  const { pid } = await e.status();
  process.kill(pid, "SIGKILL");
  await expect.poll(async () => (await e.status()).pid ?? pid).not.toBe(pid);
  expect(cents(pitchOf(await e.listenToKeys(["<Space>"])), 880)).toBeLessThan(5);
  expect(cents(pitchOf(await e.listenToKeys(["u"])), 440)).toBeLessThan(5);
  expect(await e.messages()).toEqual([]);
});

test.each([
  ["a theme's sound", `"chiptune"`],
  ["a tone, which has no sliders", `{ { signal = "undo", sound = { tone = 500, volume = 0.05 } } }`],
])("a preset or a link for %s is about as loud as what it replaces", async (_, theme) => {
  const e = await startEditor({ setup: `{ output = RECORD, min_interval = 0, theme = ${theme} }` });
  await e.lua(`vim.fn.setreg('"', p1.encode({ preset = "powerup", seed = 1 }))`);
  await e.untilSilent();
  const hear = async () => loudness(await e.listen(`p1.emit("undo")`), 0.1);
  const before = await hear();
  async function differenceAfter(...keys: string[]) {
    await e.press([":PlayerOne studio undo<CR>", ...keys, "a", "q"]);
    await e.untilSilent();
    return (await hear()) - before;
  }
  // The click in between is held down by its peak, and must not pull the next sound down with it.
  expect(Math.abs(await differenceAfter("o", "8", "p"))).toBeLessThan(1.5);
  // A preset is random, and may be held down likewise.
  expect(await differenceAfter("4")).toSatisfy((decibels) => decibels > -12 && decibels < 1.5);
});
