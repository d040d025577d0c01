import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { type Editor, startEditor } from "../support/editor.ts";
import { bursts, cut, loudness, peak, pitch } from "../support/listen.ts";
import { folderOf, steps } from "../support/packs.ts";
import { halve, profileFor } from "../support/profile.ts";

/** The peak of a sine that has been normalized as a key, at the default volume. */
const NORMALIZED = 0.0298;

/** A pack named `keys`. Its letters are 60 ms of noise, and then a sine. Space is twice as loud. */
function keyboard(amplitude: number) {
  const sample = (gain: number) => steps(500, [0.06, 0.06 * gain], [0.06, gain]);
  const files = { "a.wav": sample(amplitude), "space.wav": sample(2 * amplitude) };
  return folderOf({ "config.json": { defines: { 30: "a.wav", 57: "space.wav" } }, ...files }, join(scratch(), "keys"));
}

const start = (options: string) => startEditor({ setup: `{ output = RECORD, ${options} }` });
const configure = (e: Editor, options: string) => e.lua(`p1.setup({ output = RECORD, ${options} })`);
const peakOf = async (e: Editor, key = "b") => peak(await e.listenToKeys([key]));
const near = (value: number) => expect.closeTo(value, 3);

test("loud and quiet keyboards match the default theme's typing, and keep the difference between their keys", async () => {
  const e = await start("");
  await e.listenToKeys(["i"]);
  const typing = loudness(await e.listenToKeys(["b"]), 0.05);
  for (const amplitude of [0.45, 0.005]) {
    await e.lua(`assert(p1.load_theme([[${keyboard(amplitude)}]]))`);
    expect(Math.abs(loudness(await e.listenToKeys(["b"]), 0.05) - typing)).toBeLessThan(1.5);
    expect(await peakOf(e, " ")).toEqual(near(2 * NORMALIZED));
  }
});

test("a voice matches the default theme's results, and starts without its lead", async () => {
  const e = await start("");
  await e.untilSilent();
  const result = loudness(await e.listen(`p1.emit("command_success")`), 0.4);
  const manifest = { categories: { "task.complete": { sounds: [{ file: "a.wav" }] } } };
  const pack = folderOf({ "openpeon.json": manifest, "a.wav": steps(500, [0.2, 0.03], [0.4, 0.95]) });
  await e.lua(`assert(p1.load_theme([[${pack}]]))`);
  await e.untilSilent();
  const x = await e.listen(`p1.emit("command_success")`);
  expect(Math.abs(loudness(x, 0.4) - result)).toBeLessThan(1.5);
  expect(bursts(x).map(({ length }) => length)).toEqual([expect.closeTo(0.4, 2)]);
});

test("trimming and normalizing can be switched off, and never apply to a file that is played as such", async () => {
  const [e, pack] = [await start("theme = {}"), keyboard(0.4)];
  const describe = (x: Float32Array) => [bursts(x, 0.02, 0.001)[0].length, peak(x)];
  for (const [packs, length, level] of [
    ["{ trim = false }", 0.12, NORMALIZED],
    ["{ normalize = false }", 0.06, 0.2],
    ["{}", 0.06, NORMALIZED],
  ]) {
    await configure(e, `theme = [[${pack}]], packs = ${packs}`);
    expect(describe(await e.listenToKeys(["b"])), packs).toEqual([expect.closeTo(length, 2), near(level)]);
  }
  const file = await e.listen(`p1.play({ file = [[${pack}/a.wav]], from = 0 })`);
  expect(describe(file)).toEqual([expect.closeTo(0.12, 2), near(0.2)]);
});

test.each([0.4, 0.005])("a level multiplies what a pack of amplitude %d plays without it", async (amplitude) => {
  const [e, pack] = [await start("theme = {}"), keyboard(amplitude)];
  for (const [config, level] of [
    [`["*"] = { typing = 0.5 }`, 0.5],
    ["keys = { key = true }, user = { save = 0.5 }", 1],
    ["keys = { key = 0.5 }", 0.5],
    ["keys = { typing = 2 }", 2],
    ["user = { TextChangedI = 0.5 }", 0.5],
  ] as const) {
    await configure(e, `theme = { extends = [[${pack}]] }, theme_config = { ${config} }`);
    expect(await peakOf(e), config).toEqual(near(NORMALIZED * level));
  }
});

test("a pack's recommended volume counts only if the pack is not normalized", async () => {
  const manifest = { definitions: { KeyA: { audio_file: "a.wav" } }, options: { recommended_volume: 0.5 } };
  const theme = `theme = [[${folderOf({ "config.json": manifest, "a.wav": steps(500, [0.06, 0.4]) })}]]`;
  const e = await start(theme);
  expect(await peakOf(e)).toEqual(near(NORMALIZED));
  await configure(e, `${theme}, packs = { normalize = false }`);
  expect(await peakOf(e)).toEqual(near(0.1));
});

test.each([{}, { normalized: true }])("a kept level with %j multiplies a normalized pack too", async (mark) => {
  const { start, file } = profileFor(startEditor);
  const changes = [{ kind: "level", theme: "keys", name: "key", value: 0.8, ...mark }];
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify({ format: "player-one-kept", version: 1, changes }));
  const e = await start(`theme = [[${keyboard(0.4)}]]`);
  expect([await peakOf(e), await e.messages()]).toEqual([near(0.8 * NORMALIZED), []]);
});

test("a normalized pack sounds the same in the mixer, after keeping, and with the options that the mixer yanks", async () => {
  const { start } = profileFor(startEditor);
  const theme = `theme = [[${keyboard(0.4)}]]`;
  const first = await start(theme);
  await first.press([...halve("key"), ":PlayerOne keep<CR>", ":PlayerOne mixer key<CR>"]);
  const inMixer = await peakOf(first, " ");
  await first.press(["y", "q"]);
  const yanked = await first.lua(`return vim.fn.getreg('"')`);
  const configured = await startEditor({ setup: `vim.tbl_extend("force", ${yanked}, { output = RECORD })` });
  const peaks = [inMixer, await peakOf(first), await peakOf(await start(theme)), await peakOf(configured)];
  expect(peaks).toEqual(Array(4).fill(near(NORMALIZED / 2)));
});

test("pitch_variation gives each keystroke another pitch, within its range", async () => {
  const [e, pack] = [await start("theme = {}"), keyboard(0.4)];
  async function pitchesWith(packs: string) {
    await configure(e, `theme = [[${pack}]], packs = ${packs}`);
    return bursts(await e.listenToKeys([..."bbbbbb"])).map(({ samples }) => pitch(cut(samples, 0.005, 0.05)));
  }
  expect(await pitchesWith("{}")).toEqual(Array(6).fill(expect.closeTo(500, 0)));
  const varied = await pitchesWith("{ pitch_variation = true }");
  expect(varied.filter((hertz) => Math.abs(hertz - 500) < 15.5)).toHaveLength(6);
  expect(Math.max(...varied) - Math.min(...varied)).toBeGreaterThan(0.5);
});

test("with stereo, the left channel has all of a key at the left, and less of one at the right", async () => {
  const [e, pack] = [await start("theme = {}"), keyboard(0.4)];
  for (const [packs, share] of Object.entries({ "{}": 1, "{ stereo = true }": 0.5, "{ stereo = 0.2 }": 0.8 })) {
    await configure(e, `theme = [[${pack}]], packs = ${packs}`);
    const peaks = [await peakOf(e, "<Esc>"), await peakOf(e, "<Up>")];
    expect(peaks, packs).toEqual([near(NORMALIZED), near(NORMALIZED * share)]);
  }
});

test("each bad option gets one message, and the pack plays", async () => {
  const theme = `theme = [[${keyboard(0.4)}]]`;
  const e = await start(`${theme}, packs = { stereo = 2, normalize = "yes", trimm = false }`);
  expect(await peakOf(e)).toEqual(near(NORMALIZED));
  await configure(e, `${theme}, packs = false`);
  expect(await peakOf(e)).toEqual(near(NORMALIZED));
  expect((await e.messages()).sort()).toEqual([
    expect.stringContaining(`Unknown option packs.trimm; did you mean "trim"?`),
    expect.stringContaining(`packs.normalize: expected a boolean, got "yes"`),
    expect.stringContaining("packs.stereo: expected true, false or a number from 0 to 1, got 2"),
    expect.stringContaining("packs: expected a table, got false"),
  ]);
});

test("a file that replaces one of a pack's is normalized by itself", async () => {
  const mine = join(folderOf({ "mine.wav": steps(500, [0.06, 0.4]) }), "mine.wav");
  const e = await start(`theme = { extends = [[${keyboard(0.005)}]], files = { space = { file = [[${mine}]] } } }`);
  expect([await peakOf(e), await peakOf(e, " ")]).toEqual([near(NORMALIZED), near(NORMALIZED)]);
});
