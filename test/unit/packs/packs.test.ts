import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { parse, pathSegments, readManifest, readPack, UserError } from "../../support/host-internals.ts";
import { bursts, cents, cut, heard, pitch } from "../../support/listen.ts";
import { offline } from "../../support/offline.ts";
import { type Files, folderOf, tones, zipOf } from "../../support/packs.ts";

const PITCHES = [500, 700, 900, 1100, 1300];
const PLAIN = { soundNames: [], lastsLonger: async () => false };

async function read(path: string, cache = scratch()) {
  const log: string[] = [];
  const pack = await readPack(path, { ...PLAIN, cache, log: (text) => log.push(text) }, {});
  const { hear } = offline();
  /** The pitch of each part of a keystroke. */
  async function press(name: string) {
    const sound = pack.keys[name] ?? pack.keys.other;
    return sound && bursts(await hear(sound)).flatMap(({ samples }) => heard(samples, PITCHES));
  }
  return { pack, log, hear, press };
}

describe.each([
  ["a folder", folderOf],
  ["a zip", zipOf],
])("in %s", (_, make) => {
  test("Mechvibes 1 with one file: slices, releases, null, and a letter for the rest", async () => {
    const defines = { 30: [0, 60], "30-up": [100, 60], 18: ["200", "60"], 48: null, 103: [300, 60], 57416: null };
    const { press } = await read(make({ "config.json": { sound: "s.wav", defines }, "s.wav": tones(PITCHES, 0.1) }));
    expect(await press("b")).toBe(false);
    expect([await press("a"), await press("z"), await press("<Up>")]).toEqual([[500, 700], [900], [1100]]);
  });

  test("Mechvibes 1 with many files, whatever it calls itself: a missing file costs only its key", async () => {
    const manifest = {
      key_define_type: "single",
      sound: "unused.ogg",
      defines: { 30: "a.wav", 48: "gone.wav", 18: "e.wav" },
    };
    const { press, log } = await read(make({ "config.json": manifest, "a.wav": tones([500]), "e.wav": tones([700]) }));
    expect([await press("a"), await press("b")]).toEqual([[500], [700]]);
    expect(log).toEqual([expect.stringContaining("missing: gone.wav")]);
  });

  test("Mechvibes 2: general sounds, ranges, and a release of one name with its press", async () => {
    const defines = { 14: "press/BS.wav", "14-up": "release/BS.wav", 28: "press/gone.wav", 57: "press/BS.wav" };
    const { pack, press } = await read(
      make({
        "config.json": { version: 2, sound: "press/R{0-2}.wav", soundup: "release/any.wav", defines },
        ...{ "press/R0.wav": tones([500]), "press/R2.wav": tones([500]), "release/any.wav": tones([700]) },
        ...{ "press/BS.wav": tones([900]), "release/BS.wav": tones([1100]) },
      }),
    );
    const all = [await press("a"), await press("<BS>"), await press("<CR>"), await press("<Space>")];
    expect(all).toEqual([
      [500, 700],
      [900, 1100],
      [500, 700],
      [900, 700],
    ]);
    expect(pack.keys.other.chord[0].one_of).toHaveLength(2);
  });

  test("Mechvibes DX: one or two timings, a key's own file, the volume and the mouse", async () => {
    const definitions = {
      KeyA: {
        timing: [
          [0, 30],
          [30, 60],
        ],
      },
      KeyB: {
        timing: [
          [100, 160],
          [300, 360],
        ],
      },
      Digit1: { audio_file: "one.wav" },
      ArrowUp: { audio_file: "one.wav", timing: [[0, 40]] },
      KeyC: { timing: [[5]] },
      MouseLeft: { timing: [[200, 260]] },
    };
    const manifest = { config_version: "2", audio_file: "s.wav", definitions, options: { recommended_volume: 0.8 } };
    const { pack, press, log, hear } = await read(
      make({ "config.json": manifest, "s.wav": tones(PITCHES, 0.1), "one.wav": tones([1300]) }),
    );
    const all = [await press("a"), await press("b"), await press("1"), await press("<Up>"), await press("c")];
    expect(all).toEqual([[500], [700, 1100], [1300], [1300], [500]]);
    expect([pack.volume, heard(await hear(pack.buttons["<LeftMouse>"]), PITCHES)]).toEqual([0.8, [900]]);
    expect(log).toContainEqual(expect.stringContaining("definitions.KeyC.timing[1]: expected two times"));
  });

  test("CESP: a choice that does not repeat, old names, and missing categories", async () => {
    const sounds = (...files: string[]) => ({ sounds: files.map((file) => ({ file, label: "x" })) });
    const categories = {
      "task.complete": sounds("a.wav", "b.wav", "gone.wav"),
      error: sounds("b.wav"),
      "session.end": sounds(),
    };
    const manifest = { categories, category_aliases: { error: "task.error" } };
    const { pack, hear } = await read(
      make({ "openpeon.json": manifest, "a.wav": tones([500]), "b.wav": tones([700]) }),
    );
    expect(Object.keys(pack.categories)).toEqual(["task.complete", "task.error"]);
    const played = [];
    for (let i = 0; i < 4; i++) played.push(...heard(await hear(pack.categories["task.complete"]), PITCHES));
    expect(played.join()).toMatch(/^(500,700,500,700|700,500,700,500)$/);
  });

  test("CESP: a name without a folder is also looked for in sounds/", async () => {
    const categories = {
      "task.complete": { sounds: [{ file: "a.wav" }] },
      "task.error": { sounds: [{ file: "b.wav" }] },
    };
    const files = { "sounds/a.wav": tones([500]), "b.wav": tones([700]), "sounds/b.wav": tones([900]) };
    const { pack, hear, log } = await read(make({ "openpeon.json": { categories }, ...files }));
    const [complete, error] = [await hear(pack.categories["task.complete"]), await hear(pack.categories["task.error"])];
    expect([heard(complete, PITCHES), heard(error, PITCHES), log]).toEqual([[500], [700], []]);
  });

  test("MechVibes++: a mouse's buttons with their releases, and an empty file as silence", async () => {
    const defines = { 1: "a.wav", "01": "b.wav", 2: "b.wav", "02": "a.wav", 3: "empty.wav", "03": "empty.wav" };
    const files = { "a.wav": tones([500]), "b.wav": tones([700]), "empty.wav": tones([]) };
    const { pack, hear } = await read(make({ "config.json": { defines }, ...files }));
    const click = async (name: string) =>
      bursts(await hear(pack.buttons[name])).flatMap(({ samples }) => heard(samples, PITCHES));
    expect(pack.keys).toBeUndefined();
    expect([await click("<LeftMouse>"), await click("<RightMouse>"), await click("<MiddleMouse>")]).toEqual([
      [500, 700],
      [700, 500],
      [],
    ]);
  });

  test("MechVibes++: a keyboard's presses and releases, unless it has the whole keystroke", async () => {
    const defines = { "030": "a.wav", "0030": "b.wav", 1: "c.wav", "01": "a.wav", "001": "b.wav" };
    const files = { "a.wav": tones([500]), "b.wav": tones([700]), "c.wav": tones([900]) };
    const { press } = await read(make({ "config.json": { compatibility: true, defines }, ...files }));
    expect([await press("a"), await press("<Esc>")]).toEqual([[500, 700], [900]]);
  });

  const TEXT = JSON.stringify({ defines: { 30: ".\\Sounds\\É.WAV" } }, null, 2);
  test.each([
    ["a byte-order mark and CRLF", "config.json", `\ufeff${TEXT.replaceAll("\n", "\r\n")}`],
    ["UTF-16", "config.json", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["a comment and a last comma", "config.json", `// mine\n${TEXT.replace('WAV"', 'WAV",')}`],
    ["capitals", "Config.JSON", TEXT],
    ["a folder around it", "My Pack/config.json", TEXT],
  ])("a manifest with %s loads, and finds a file in another case", async (_, name, manifest) => {
    const sound = name.replace(/[^/]*$/, "sounds/é.wav".normalize("NFD"));
    const { pack, hear } = await read(make({ [name]: manifest, [sound]: tones([500]) }));
    expect(cents(pitch(cut(await hear(pack.keys.a), 0, 0.06)), 500)).toBeLessThan(10);
  });

  test.each<[Files, string]>([
    [{ "a.txt": "" }, "it is not a sound pack"],
    [{ "a/config.json": {}, "b/config.json": {} }, "it holds 2 packs; give the folder of one, such as a/"],
    [{ "config.json": "{ broken" }, "config.json: broken JSON"],
    [{ "config.json": { name: "x" } }, 'config.json: expected "defines"'],
    [{ "config.json": " ".repeat(2 ** 20 + 1) }, "config.json is larger than 1 MB"],
    [{ "config.json": { defines: { 30: "a.wav" } } }, 'its sounds are missing, such as "a.wav"'],
    [
      { "config.json": { defines: { 30: [0, 9] } } },
      "sound: expected an audio file, because defines.30 is a time range",
    ],
    [{ "config.json": { version: 2, sound: "R{0-999999999}.wav" } }, "sound: a range may name at most 100 files"],
    [
      { "config.json": { defines: { 999: "a/../../b.wav" } } },
      'defines.999: the path "a/../../b.wav" points outside the pack',
    ],
    [
      { "config.json": { sound: "/etc/a.wav", defines: { 30: [0, 9] } } },
      'sound: the path "/etc/a.wav" points outside',
    ],
    [{ "config.json": { definitions: { F20: { audio_file: "C:\\a.wav" } } } }, "definitions.F20.audio_file: the path"],
    [
      { "openpeon.json": { categories: { "user.spam": { sounds: [{ file: "..\\a.wav" }] } } } },
      "sounds[1].file: the path",
    ],
  ])("refusal %#: its message has the cause", async (files, cause) => {
    await expect(read(make(files))).rejects.toThrow(cause);
  });
});

const ONE_KEY = { "config.json": { defines: { 30: "a.wav" } }, "a.wav": tones([500]) };

test("a pack's file is audio, and never text that names another", async () => {
  const outside = join(folderOf(ONE_KEY), "a.wav");
  const { press } = await read(folderOf({ "config.json": { defines: { 30: "a.txt" } }, "a.txt": { file: outside } }));
  await expect(press("a")).rejects.toThrow("a.txt: it is not in a supported audio format");
});

test("in a zip, a file is found by its base name too, and a Mac's litter is not", async () => {
  const files = { "__MACOSX/config.json": "", "p/config.json": ONE_KEY["config.json"], "x/A.wav": tones([500]) };
  expect(await (await read(zipOf(files))).press("a")).toEqual([500]);
});

test.each([
  ["866", "щелчок", "e9a5abe7aeaa"],
  ["437", "täste", "7484737465"],
  ["936, though it is also valid UTF-8", "一", "d2bb"],
  ["932, with the byte of a backslash", "ソフト", "835c83748367"],
])("a zip is refused if its manifest needs a name in code page %s", async (_, name, hex) => {
  const files = { [`hex:${hex}2e776176`]: tones([500]), "b.wav": tones([700]) };
  const needing = zipOf({ ...files, "config.json": { defines: { 30: `${name}.wav`, 48: "b.wav" } } });
  await expect(read(needing)).rejects.toThrow(`so "${name}.wav" cannot be found; unpack it`);
  const other = await read(zipOf({ ...files, "config.json": { defines: { 48: "b.wav" } } }));
  expect(await other.press("b")).toEqual([700]);
});

test("a zip's UTF-8 names need no flag, and a folder's name may be in any code page", async () => {
  const inFolder = (name: string) => `hex:e9e02f${Buffer.from(name).toString("hex")}`;
  const manifest = { defines: { 30: "a.wav" } };
  const codePage = {
    [inFolder("config.json")]: manifest,
    "hex:e9e12f612e776176": "",
    [inFolder("a.wav")]: tones([500]),
  };
  expect(await (await read(zipOf(codePage))).press("a")).toEqual([500]);
  const unflagged = { "config.json": { defines: { 30: "é.wav" } }, "hex:c3a92e776176": tones([700]) };
  expect(await (await read(zipOf(unflagged))).press("a")).toEqual([700]);
});

test("a pack is refused exactly when the parser would refuse one of its sounds", async () => {
  const lines = (count: number) =>
    folderOf({
      ...ONE_KEY,
      "openpeon.json": { categories: { "task.error": { sounds: Array(count).fill({ file: "a.wav" }) } } },
    });
  parse((await read(lines(4096))).pack.categories["task.error"], "sound", expect.unreachable);
  await expect(read(lines(4097))).rejects.toThrow("openpeon.json: task.error has 4097 sounds; the limit is 4096");

  const defines = Object.fromEntries(Array.from({ length: 53 }, (_, i) => [i + 1, "{0-99}.wav"]));
  const files = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`${i}.wav`, ""]));
  await expect(read(folderOf({ "config.json": { defines }, ...files }))).rejects.toThrow(/the keyboard has \d+ sounds/);
});

test("a zip past a limit, or one with false sizes or an outside path, is refused and unpacks nothing", async () => {
  const cache = scratch();
  const many = Object.fromEntries(Array.from({ length: 4097 }, (_, i) => [i, ""]));
  const refusals: [string, string][] = [
    [zipOf(many), "the zip holds 4097 files; the limit is 4096"],
    [zipOf(ONE_KEY, undefined, 2 ** 30), "the zip unpacks to 1025 MB; the limit is 256 MB"],
    [zipOf(ONE_KEY, undefined, 10), "a.wav cannot be unpacked"],
    [zipOf({ ...ONE_KEY, "../b.wav": "" }), 'the path "../b.wav" points outside the pack'],
    [join(folderOf({ "a.zip": "<html>" }), "a.zip"), "neither a folder nor a complete zip file"],
  ];
  for (const [zip, cause] of refusals) await expect(read(zip, cache)).rejects.toThrow(cause);
  expect(readdirSync(cache, { recursive: true }).filter((name) => /wav/.test(name))).toEqual([]);
});

test("a zip that has changed is unpacked again, and unused copies are deleted", async () => {
  const [cache, zip] = [scratch(), zipOf(ONE_KEY)];
  await read(zip, cache);
  const [old] = readdirSync(cache);
  mkdirSync(join(cache, "mine"));
  for (const name of [old, "mine"]) utimesSync(join(cache, name), 1, 1);
  zipOf({ ...ONE_KEY, "a.wav": tones([700]) }, zip);
  expect(await (await read(zip, cache)).press("a")).toEqual([700]);
  expect([readdirSync(cache).length, readdirSync(cache).includes(old)]).toEqual([2, false]);
});

const SEEDED = { seed: 12, numRuns: 300 };
const path = fc.array(fc.constantFrom("..", ".", "", "a", "C:", "~", "b.wav", "R{0-2}"), { maxLength: 5 });
const name = fc.tuple(path, fc.constantFrom("/", "\\")).map(([steps, slash]) => steps.join(slash));

test("a path that is accepted stays in the pack", () => {
  const check = (text: string) => {
    let steps: string[];
    try {
      steps = pathSegments(text, "file");
    } catch (error) {
      return expect(error).toBeInstanceOf(UserError);
    }
    expect(relative("/pack/in", join("/pack/in", ...steps))).not.toMatch(/^\.\./);
  };
  fc.assert(
    fc.property(name, (text) => void check(text)),
    SEEDED,
  );
});

test("any manifest gives sounds that are valid, or an error", async () => {
  const time = fc.oneof(fc.nat(9000), fc.double());
  const pair = fc.tuple(time, time);
  const or = (likely: fc.Arbitrary<unknown>) =>
    fc.oneof({ weight: 6, arbitrary: likely }, fc.jsonValue({ maxDepth: 2 }));
  const file = or(fc.oneof({ weight: 5, arbitrary: fc.constant("a.wav") }, name));
  const table = (keys: string[], value: fc.Arbitrary<unknown>) =>
    or(fc.dictionary(fc.constantFrom(...keys), or(value)));
  const manifest = fc.oneof(
    fc.record({
      version: or(fc.constant(2)),
      sound: file,
      soundup: file,
      defines: table(["30", "30-up", "1", "57"], fc.oneof(pair, file)),
    }),
    fc.record({
      audio_file: file,
      definitions: table(["KeyA", "MouseLeft"], fc.record({ timing: or(fc.array(or(pair))) })),
    }),
    fc.record({
      categories: table(
        ["task.error", "old"],
        fc.record({ sounds: or(fc.array(or(fc.record({ file })), { maxLength: 3 })) }),
      ),
      category_aliases: table(["old"], fc.constant("task.complete")),
    }),
  );
  const files = { find: async (text: string, field: string) => pathSegments(text, field).join("/"), log() {} };
  let loaded = 0;
  const check = async (given: unknown) => {
    const pack = await (async () => readManifest(given, files))().catch(
      (error) => void expect(error).toBeInstanceOf(UserError),
    );
    const sounds = [pack?.keys, pack?.buttons, pack?.categories].flatMap((each) => Object.values(each ?? {}));
    for (const sound of sounds.filter(Boolean)) parse(sound, "sound", expect.unreachable);
    if (sounds.length > 0) loaded++;
  };
  await fc.assert(fc.asyncProperty(manifest, check), SEEDED);
  expect(loaded).toBeGreaterThan(50);
});

test("a zip with any byte changed, or cut anywhere, gives its own sound or an error", async () => {
  const zip = zipOf(ONE_KEY);
  const whole = readFileSync(zip);
  const check = async (at: number, byte: number, cuts: boolean) => {
    const bytes = Buffer.from(whole);
    bytes[at] = byte;
    writeFileSync(zip, cuts ? bytes.subarray(0, at) : bytes);
    const packOptions = { ...PLAIN, cache: scratch(), log() {} };
    const pack = await readPack(zip, packOptions, {}).catch((error) => void expect(error).toBeInstanceOf(UserError));
    if (pack) expect(readFileSync(pack.keys.a.file).equals(ONE_KEY["a.wav"])).toBe(true);
  };
  const place = fc.oneof(fc.nat(whole.length - 1), fc.integer({ min: whole.length - 130, max: whole.length - 1 }));
  await fc.assert(fc.asyncProperty(place, fc.nat(255), fc.constantFrom(false, false, true), check), {
    ...SEEDED,
    numRuns: 100,
  });
});
