import { describe, expect, test } from "vitest";
import { keyPosition, readPack } from "../../support/host-internals.ts";
import { bursts, cut, decibels, jump, peak, RATE, rms } from "../../support/listen.ts";
import { offline } from "../../support/offline.ts";
import { type Files, folderOf, steps } from "../../support/packs.ts";

/** Reads a pack, and renders its sounds as they are and as they are adjusted. */
async function open(files: Files, options: object) {
  const { preparer, hear, folder } = offline();
  const ignore = () => {};
  const { keys, categories } = await readPack(folderOf(files), { cache: folder, warn: ignore, log: ignore }, {});
  const sounds = keys ?? categories;
  const kind = keys ? "keys" : "lines";
  const all = (keys ? [{ by_key: keys }] : Object.values(categories)).map((sound) => preparer.parse(sound, "sound"));
  return {
    normalize: () => preparer.normalizePack({ path: "p", kind }, all, new AbortController().signal),
    plain: (name: string) => hear(sounds[name]),
    adjusted: (name: string) => hear(sounds[name], { pack: { path: "p", kind, ...options } }),
  };
}

const keyboard = (defines: object, files: Files) => ({ "config.json": { sound: "a.wav", defines }, ...files });
const voice = (files: Files) => ({
  "openpeon.json": { categories: Object.fromEntries(Object.keys(files).map((file) => [file, { sounds: [{ file }] }])) },
  ...files,
});
const onset = (x: Float32Array) => bursts(x, 0.02, 0.1 * peak(x))[0].start;

describe("trimming", () => {
  const TRIM = { trim: true };

  test.each([
    ["silence", 0],
    ["noise 26 dB below the peak", 0.025],
  ])("skips %s without a click, and leaves every sample of the attack as it was", async (_, noise) => {
    const pack = await open(keyboard({ 30: "a.wav" }, { "a.wav": steps(100, [0.06, noise], [0.05, 0.5]) }), TRIM);
    const [plain, trimmed] = [await pack.plain("a"), await pack.adjusted("a")];
    expect(onset(trimmed)).toSatisfy((time) => time > 0.001 && time < 0.0025);
    expect(jump(Float32Array.of(0, ...cut(trimmed, 0, 0.001)))).toBeLessThan(0.001);
    const attack = (x: Float32Array) => cut(x, onset(x)).subarray(0, 0.05 * RATE);
    expect(attack(trimmed)).toEqual(attack(plain));
  });

  test.each([
    ["starts at once", steps(500, [0.05, 0.5])],
    ["is silent", steps(500, [0.05, 0])],
  ])("does not change a sample that %s", async (_, sample) => {
    const pack = await open(keyboard({ 30: "a.wav" }, { "a.wav": sample }), TRIM);
    expect(await pack.adjusted("a")).toEqual(await pack.plain("a"));
  });

  const files = {
    "a.wav": steps(500, [0.04, 0], [0.02, 0.5], [0.07, 0], [0.02, 0.3]),
    "soft.wav": steps(500, [0.04, 0], [0.02, 0.02]),
    "up.wav": steps(700, [0.03, 0], [0.02, 0.5]),
  };
  test.each([
    ["in its press's file", { 30: "a.wav" }],
    ["in the next slice", { 30: [0, 80], "30-up": [80, 70] }],
    ["in a later slice", { 30: [0, 70], "30-up": [100, 50] }],
    ["in its own file, and far louder than the press", { 30: "soft.wav", "30-up": "up.wav" }],
  ])("keeps the timing of a release that is %s", async (_, defines) => {
    const pack = await open(keyboard(defines, files), TRIM);
    const [[press, release], [trimmedPress, trimmedRelease]] = [
      bursts(await pack.plain("a")),
      bursts(await pack.adjusted("a")),
    ];
    expect(trimmedPress.start).toBeLessThan(0.0025);
    expect(trimmedRelease.start - trimmedPress.start).toBeCloseTo(release.start - press.start, 4);
  });

  test.each([
    ["keeps a word's quiet first consonant", 0.06, 0.06],
    ["skips a short noise before a word", 0.01, 0],
  ])("%s", async (_, quiet, kept) => {
    const pack = await open(voice({ "task.error": steps(3000, [0.2, 0], [quiet, 0.03], [0.3, 0.5]) }), TRIM);
    expect(onset(await pack.adjusted("task.error")) - kept).toSatisfy((time) => time > 0 && time < 0.0025);
  });

  test("plays the rest of a line that is too long to stay in memory", async () => {
    const pack = await open(voice({ "task.error": steps(500, [0.3, 0], [11.5, 0.5]) }), TRIM);
    const [line, ...others] = bursts(await pack.adjusted("task.error"));
    expect([line.start, line.length, others]).toEqual([expect.closeTo(0.002, 2), expect.closeTo(11.5, 2), []]);
  });
});

describe("normalizing", () => {
  const NORMALIZE = { normalize: true };
  const loudness = (x: Float32Array, window = 0.05) => decibels(rms(cut(x, 0, window)));
  const withSpace = (letter: number, space: number) =>
    keyboard(
      { 30: "a.wav", 57: "space.wav", 28: "space.wav", 14: "space.wav" },
      { "a.wav": steps(500, [0.1, letter]), "space.wav": steps(500, [0.1, space]) },
    );

  test.each([0.003, 0.04, 0.45])(
    "brings letters of amplitude %d to the target, and keeps Space twice as loud",
    async (letter) => {
      const pack = await open(withSpace(letter, 2 * letter), NORMALIZE);
      await pack.normalize();
      expect(loudness(await pack.adjusted("a"))).toBeCloseTo(-27.5, 1);
      expect(loudness(await pack.adjusted("<Space>"))).toBeCloseTo(-21.5, 1);
    },
  );

  test("brings a sound to the target by itself while its pack is not measured", async () => {
    const pack = await open(withSpace(0.45, 0.9), NORMALIZE);
    expect(loudness(await pack.adjusted("<Space>"))).toBeCloseTo(-27.5, 1);
  });

  test("gives the whole pack less gain if one key's peak would be too high", async () => {
    const pack = await open(withSpace(0.005, 0.9), NORMALIZE);
    await pack.normalize();
    expect(decibels(peak(await pack.adjusted("a")) / 0.005)).toBeCloseTo(3 - decibels(0.9), 1);
  });

  test("raises a pack by at most 40 dB", async () => {
    const pack = await open(withSpace(0.0001, 0.0001), NORMALIZE);
    await pack.normalize();
    expect(peak(await pack.adjusted("a")) / peak(await pack.plain("a"))).toBeCloseTo(100, 0);
  });

  test("gives all categories of a voice one gain, and passes over a damaged line", async () => {
    const lines = { "task.complete": 0.2, "task.error": 0.4, "input.required": 0.8 };
    const files = Object.entries(lines).map(([name, amplitude]) => [name, steps(500, [0.5, amplitude])]);
    const damaged = steps(500, [0.5, 1]).subarray(0, 99);
    const pack = await open(voice({ "session.start": damaged, ...Object.fromEntries(files) }), NORMALIZE);
    await pack.normalize();
    const levels = [];
    for (const name of Object.keys(lines)) levels.push(Math.round(loudness(await pack.adjusted(name), 0.4)));
    expect(levels).toEqual([-24, -18, -12]);
  });
});

test("keys lie from left to right as on the keyboard, whatever their modifiers", () => {
  const positions = ["<Esc>", "q", "A", "<C-f>", "g", " ", "h", "*", "p", "<CR>", "<Up>"].map(keyPosition);
  expect(positions).toEqual([...new Set(positions)].sort((a, b) => a - b));
  expect([positions[0] >= -1, keyPosition(" "), keyPosition("é"), positions.at(-1)]).toEqual([true, 0, 0, 1]);
});
