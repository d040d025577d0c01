import { createHash } from "node:crypto";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  generate,
  PARAMETERS,
  PRESETS,
  Random,
  render,
  soundOfArgument,
  UserError,
} from "../../support/host-internals.ts";
import { bands, bursts, cents, cut, level, mean, peak, pitch, RATE } from "../../support/listen.ts";
import { offline } from "../../support/offline.ts";

test("an .sfs file, Codea's keys and untidy files all give the same sound", async () => {
  const { hear, folder, warnings } = offline();
  const plain = {
    wave_type: 2,
    p_env_sustain: 0.25,
    p_env_decay: 0.125,
    p_base_freq: 0.5,
    p_freq_ramp: 0.25,
    sound_vol: 0.25,
  };
  const sfs = Buffer.alloc(105);
  sfs.writeInt32LE(102, 0);
  sfs.writeInt32LE(2, 4);
  for (const [at, value] of [
    [8, Math.expm1(0.25) / 0.4],
    [12, 0.5],
    [20, 0.25],
    [52, 0.25],
    [56, 0.125],
    [69, 1],
  ])
    sfs.writeFloatLE(value, at);
  const json = JSON.stringify(plain, null, 1);
  const files = [
    ...[
      sfs,
      `\ufeff${json}`,
      Buffer.from(`\ufeff${json}`, "utf16le"),
      Buffer.from(`\ufeff${json}`, "utf16le").swap16(),
      `  ${json.replaceAll("\n", " \r\n")}\n`,
    ],
    ...[
      json.replace(/: ([\d.]+)/g, ': "$1"'),
      `// ours\nconst jump = ${json.replaceAll('"', "").replace("\n}", ",\n}")};`,
    ],
    `\`\`\`json\n${json}\n\`\`\``,
    `return ${json.replaceAll('"', "").replaceAll(":", " =")}`,
    `-- ours\r${json.replaceAll('"', "").replaceAll(":", " =").replaceAll("\n", " -- a line\r")}`,
    Buffer.from(`// café\n${json.replace("{", "{ // thé")}`, "latin1"),
    `{\n-- one\n-- two\n${json.slice(1).replaceAll('"', "").replaceAll(":", " =")}`,
    json.replace(/("\w+"):/g, "[$1] ="),
    // Its first two bytes, read as a number, are the length of the rest.
    JSON.stringify(plain).padEnd(0x7b22 + 2),
  ].map((content, i) => {
    writeFileSync(join(folder, `звук ${i}`), content);
    return { file: join(folder, `звук ${i}`) };
  });
  const codea = { Waveform: 2, SustainTime: 0.25, DecayTime: 0.125, StartFrequency: 0.5, Slide: 0.625, Volume: 0.25 };
  const expected = await hear(plain);
  expect(peak(expected)).toBeGreaterThan(0.5);
  for (const sound of [codea, ...files]) {
    const x = await hear(sound);
    expect(x.length, JSON.stringify(sound)).toBe(expected.length);
    expect(peak(x.map((value, i) => value - expected[i]))).toBeLessThanOrEqual(1 / 32768);
  }
  expect(warnings).toEqual([]);
});

test.each([
  [[{}, { base_freq: "loud" }], 'sound[2].base_freq: expected a number or a note such as "C#5", got "loud"'],
  [{ env_decay: Number.NaN }, "sound.env_decay: expected a number, got NaN"],
  [{ wave_type: 7 }, "sound.wave_type: unknown wave 7"],
  ['{"wave_type": 1,, }', "sound: broken JSON: invalid character ',' at line 1, column 17"],
  [`https://sfxr.me/#${"2".repeat(110)}`, "malformed jsfxr link"],
  [`,0.5${",".repeat(31)}masterVolume`, "bfxr text, a format that player-one does not read"],
  ["lazer", 'unknown sound "lazer"; did you mean "laser"?'],
  ['{ file = "a.wav" }', "sound.file: a path inside a text sound must be absolute"],
  [{ tone: 20 }, "sound.tone: expected 0 (a rest) or 37 to 32767 Hz"],
  [{ tone: 440, volume: 2 }, "sound.volume: expected 0 to 1"],
  [{ tone: 440, waveform: 11 }, "sound.waveform: unknown wave 11"],
  [{ mml: ["C", "CD O9"] }, "sound.mml[2]: expected an octave from 0 to 7, got 9 at character 5"],
  [{ base_freq: { min: 500, max: 400 } }, "min (500) is above max (400)"],
  [{ env_attack: 100, env_decay: 100 }, "the limit is 120 s"],
  [Array(5000).fill({}), "more than 4096 sounds"],
  [
    Array(20)
      .fill(0)
      .reduce((inner) => [inner], {}),
    "nested more than 16 deep",
  ],
])("refuses bad sound %#", async (sound, message) => {
  await expect(offline().hear(sound)).rejects.toThrow(message);
});

test("a seed fixes the ranges in a file's slice, without a warning", async () => {
  const { hear, wav, folder, warnings } = offline();
  await wav({ tone: 500, duration: 0.5 });
  copyFileSync(join(folder, "out.wav"), join(folder, "a.wav"));
  const slice = { file: join(folder, "a.wav"), from: { min: 0, max: 0.4 }, seed: 1 };
  expect(await hear(slice)).toEqual(await hear(slice));
  expect(warnings).toEqual([]);
});

test("a misspelt parameter gets a warning with the nearest name", async () => {
  const { hear, warnings } = offline();
  expect(peak(await hear({ wave_type: 0, base_frq: 440 }))).toBeGreaterThan(0.4);
  expect(warnings).toEqual(['sound.base_frq: unknown key, ignored; did you mean "base_freq"?']);
});

test("a preset's seed gives the same sound in every release", async () => {
  const sliders = PRESETS.flatMap((name) => Array.from({ length: 50 }, (_, seed) => generate(name, new Random(seed))));
  expect(createHash("sha256").update(JSON.stringify(sliders)).digest("hex").slice(0, 16)).toMatchInlineSnapshot(
    `"84b8751ff3effcc6"`,
  );
  const { hear } = offline();
  const lengths = [];
  for (const preset of PRESETS) {
    const x = await hear({ preset, seed: 7 });
    expect(peak(x)).toBeGreaterThan(0.05);
    lengths.push(x.length);
  }
  expect(lengths.join(" ")).toMatchInlineSnapshot(`"12162 6858 32614 22173 4280 11087 3597 520 19144"`);
  expect(await hear({ preset: "shoot", seed: 7 })).toEqual(await hear({ preset: "laser", seed: 7 }));
  expect(await hear({ preset: "jump", seed: 7, mutate: true })).not.toEqual(await hear({ preset: "jump", seed: 7 }));
});

test("ranges and choices are drawn at each play, and a seed repeats them", async () => {
  const { hear } = offline();
  const tone = (tone: unknown) => ({ tone, duration: 0.05, waveform: "sine" });
  const draws = async (sound: unknown, opts?: object) => {
    const pitches = [];
    for (let i = 0; i < 20; i++) pitches.push(Math.round(pitch(cut(await hear(sound, opts), 0.003, 0.047)) / 10) * 10);
    return pitches;
  };
  const ranged = await draws(tone({ min: 400, max: 800 }));
  expect(new Set(ranged).size).toBeGreaterThan(5);
  expect(ranged.every((hertz) => hertz >= 400 && hertz <= 800)).toBe(true);
  const choice = { one_of: [300, 500, 700].map(tone) };
  expect((await draws(choice)).some((hertz, i, all) => hertz === all[i - 1])).toBe(false);
  expect(new Set(await draws({ ...choice, seed: 3 })).size).toBe(1);
  expect(new Set(await draws(tone({ min: 400, max: 800 }), { seed: 3 })).size).toBe(1);
});

test("tones have their waveforms, and noises their slopes", async () => {
  const { hear } = offline();
  for (const [waveform, slope] of [
    ["white", 0],
    ["pink", -3],
    ["brown", -6],
  ]) {
    const [low, high] = bands(await hear({ tone: 440, duration: 4, waveform }), [200, 3200]);
    expect(Math.abs((high - low) / 4 - slope)).toBeLessThan(0.4);
  }
  for (const [waveform, third] of [
    [1, 1 / 3],
    [2, 1 / 3],
    [3, 1 / 9],
    [4, 0],
  ]) {
    const x = await hear({ tone: "A3", ticks: 18.2, waveform });
    expect([x.length, level(x, 660) / level(x, 220)]).toEqual([RATE, expect.closeTo(third, 2)]);
  }
  expect(mean(await hear({ tone: 200, duration: 1, waveform: "pulse", parameter: 0.25 }))).toBeCloseTo(-0.25, 2);
  expect(pitch(await hear({ tone: 440, duration: 4, waveform: "lfsr", parameter: 4000 })) / 1000).toBeCloseTo(1, 1);
  expect(level(await hear({ tone: 200, wave: [1, -1] }), 200)).toBeCloseTo((0.5 * 8) / Math.PI ** 2, 2);
  expect(peak(await hear({ tone: 32767 }))).toBe(0);
});

test("a melody has its pitches and timing, and its parts stay in step", async () => {
  const { hear } = offline();
  const notes = bursts(await hear({ mml: "t120 @4 o2 l8 A >C#4. p8 MS N57 <B-16" }), 0.01);
  const expected = [
    [0, 0.25 * 0.875, 440],
    [0.25, 0.75 * 0.875, 554.37],
    [1.25, 0.25 * 0.75, 880],
    [1.5, 0.125 * 0.75, 466.16],
  ];
  expect(notes.map(({ start, length }) => [start, length])).toEqual(
    expected.map(([a, b]) => [expect.closeTo(a, 3), expect.closeTo(b, 2)]),
  );
  for (const [i, note] of notes.entries()) expect(cents(pitch(note.samples), expected[i][2])).toBeLessThan(3);
  const duet = await hear({
    mml: [`T173 L48 ${"R".repeat(480)} @4 V30 O2 A4,>E4`, `T173 L1 ${"R".repeat(10)} @4 V30 O3 A4`],
  });
  const [{ start, samples }] = bursts(duet);
  expect(start).toBeCloseTo(2400 / 173, 3);
  for (const hertz of [440, 659.26, 880]) expect(level(samples, hertz)).toBeCloseTo(0.3, 2);
});

test("no input makes NaN, a hang, a sample beyond full scale or an unexplained error", async () => {
  const { preparer, folder } = offline();
  const number = (min: number, max: number) =>
    fc.oneof(fc.constantFrom(min, max, 0), fc.double({ min, max, noNaN: true }));
  const table = (fields) => fc.record(Object.fromEntries(fields), { requiredKeys: [] });
  const text = (letters: string, minLength = 0) =>
    fc.string({ unit: fc.constantFrom(...letters), minLength, maxLength: minLength + 30 });
  const specs = Object.entries(PARAMETERS);
  const wave = ["wave_type", fc.nat(3)];
  const sfs = fc
    .tuple(fc.constantFrom(100, 101, 102), fc.uint8Array({ maxLength: 120, size: "max" }))
    .map(([version, bytes]) => {
      const file = join(folder, `${createHash("md5").update(bytes).digest("hex")}.sfs`);
      writeFileSync(file, Buffer.from([version, 0, 0, 0, 1, 0, 0, 0, ...bytes]));
      return { file };
    });
  const anything = fc.oneof(
    table([wave, ...specs.map(([name, { min, max }]) => [name, number(min, name.startsWith("env") ? 0.1 : max)])]),
    table([
      wave,
      ...specs.map(([name]) => [`p_${name}`, name.startsWith("env") ? number(-0.3, 0.3) : number(-10, 10)]),
    ]),
    table([
      ["Slide", fc.double()],
      ["RepeatSpeed", fc.double()],
      ["LowPassFilterCutoff", fc.double()],
    ]),
    fc.record({ mml: text("ABCGNOLTPMVS@YQ/\\^_,.#-<> 0123456789") }),
    fc.record({ tone: number(0, 32767), waveform: fc.nat(11), parameter: fc.double() }),
    ...[text("{}[]=:,\"'ab1 -/\n"), text("0.,-1", 30), text("123ABCxyz", 110), fc.jsonValue(), sfs],
  );
  const property = fc.asyncProperty(anything, async (sound) => {
    try {
      for await (const block of (await render(preparer, sound, { duration: 0.15 })).blocks)
        expect(peak(block)).toBeLessThanOrEqual(1);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

test.each([
  ["{ mml = [[T200 L16 CEG]] }", "T200 L16 CEG"],
  ["return {\n  mml = [[\nT200; L16\nCEG\n]],\n}", "T200 L16 CEG"],
  ["{ --[[ a: { note }\n ]] mml = [==[T200 L16 CEG]==]; }", "T200 L16 CEG"],
  [`{ mml = { [[T200 L16 C]], "T200 L16 E" } }`, ["T200 L16 C", "T200 L16 E"]],
])("Lua's long strings and comments are read in %j", async (text, mml) => {
  const { hear } = offline();
  expect(await hear(text)).toEqual(await hear({ mml }));
});

test.each([
  ["{ mml = [[CEG }", "broken Lua table"],
  ["{ mml = [[\nC\nE]],\n volume = = 1 }", "at line 4"],
])("the error in %j is found", async (text, message) => {
  await expect(offline().hear(text)).rejects.toThrow(message);
});

test.each([
  ["laser", false],
  ["my.sound", false],
  ["ding.wav", true],
  ["[ost] a, b.MP3", true],
  ["sounds/ding", true],
  ["~/ding", true],
  ["C:\\ding", true],
  ['{ file = "a/b.wav" }', false],
  ["0,,0.05,0.4", false],
  ["https://sfxr.me/#abc", false],
])("the argument %s is a file: %s", (text, isFile) => {
  expect(soundOfArgument(text, () => ["my.sound"])).toEqual(isFile ? { file: text } : text);
});

test("a plain word as an argument reads no saved sound", () => {
  expect(soundOfArgument("laser", expect.unreachable)).toBe("laser");
});
