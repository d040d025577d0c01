import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { type Editor, startEditor, until } from "../support/editor.ts";
import { bursts, heard, peak } from "../support/listen.ts";
import { folderOf, tones, zipOf } from "../support/packs.ts";

const PITCHES = [2000, 2300, 2600, 2900, 3200, 3500, 3800];
const [CLICK, ENTER, SPACE, SAVE, DONE, MINE, FAILED] = PITCHES;
const OWN = { "click.wav": tones([CLICK]), "Enter.wav": tones([ENTER]), "save.wav": tones([SAVE]) };
const CHERRY = {
  "config.json": { defines: { 30: "a.wav", 28: "enter.wav", 57: "space.wav" } },
  "a.wav": tones([CLICK]),
  "enter.wav": tones([ENTER]),
  "space.wav": tones([SPACE]),
};
const PEON = {
  "openpeon.json": {
    license: "CC-BY-NC-4.0",
    categories: {
      "task.complete": { sounds: [{ file: "sounds/Done.wav" }, { file: "sounds/Annoying.wav" }] },
      "task.error": { sounds: [{ file: "sounds/Failed.wav" }] },
    },
  },
  "sounds/Done.wav": tones([DONE]),
  "sounds/Annoying.wav": tones([MINE]),
  "sounds/Failed.wav": tones([FAILED]),
};

async function start(theme: string, folder = scratch(), options = "") {
  const init = `vim.keymap.set("n", "S", "<Cmd>silent write! saved<CR>")`;
  const e = await startEditor({
    folder,
    init,
    setup: `{ output = RECORD, theme = ${theme}, ${options} }`,
    ready: true,
  });
  await e.untilSilent();
  return e;
}

async function run(e: Editor, command: string) {
  await e.lua(`vim.cmd([[PlayerOne ${command}]])`);
  await e.untilSilent();
}

const pitchesOf = (x: Float32Array) => bursts(x).flatMap(({ samples }) => heard(samples, PITCHES));
const keystrokes = async (e: Editor, keys: string[]) => pitchesOf(await e.listenToKeys(keys));
const emit = async (e: Editor, signal: string) => pitchesOf(await e.listen(`p1.emit("${signal}")`));
/** Installs packs, so that they have names. */
function profileWith(packs: Record<string, Parameters<typeof folderOf>[0]>) {
  const folder = scratch();
  for (const [name, files] of Object.entries(packs)) folderOf(files, join(folder, "DATA/nvim/player-one/packs", name));
  return folder;
}

describe("audio files without a manifest", () => {
  test.each([
    ["folder", folderOf],
    ["zip", zipOf],
  ])("are a pack in a %s", async (_, make) => {
    const e = await start(`[[${make(OWN)}]]`);
    expect(await keystrokes(e, ["i", "x", " ", "<CR>", "<Esc>"])).toEqual([CLICK, CLICK, CLICK, ENTER, CLICK]);
    expect(pitchesOf(await e.listenToKeys(["S"]))).toContain(SAVE);
    expect(await e.messages()).toEqual([]);
  });

  test("are trimmed and normalized", async () => {
    const peaks: number[] = [];
    for (const file of [tones([CLICK]), Buffer.from(tones([CLICK]))]) {
      if (peaks.length > 0)
        for (let at = 44; at < file.length; at += 2) file.writeInt16LE(file.readInt16LE(at) >> 4, at);
      peaks.push(peak(await (await start(`[[${folderOf({ "click.wav": file })}]]`)).listenToKeys(["j"])));
    }
    expect(peaks[1] / peaks[0]).toBeCloseTo(1, 1);
  });

  test("are refused if they are music, and the theme stays", async () => {
    const song = tones([MINE], 5.5);
    const e = await start(`[[${folderOf(OWN)}]]`);
    await run(e, `load ${folderOf({ "Intro.wav": song, "Outro.wav": song })}`);
    expect(await e.messages()).toEqual([expect.stringContaining("not a sound pack: Intro.wav lasts over 5 s")]);
    expect(await keystrokes(e, ["j"])).toEqual([CLICK]);
  });

  test("play a file that has changed, once the folder is loaded again", async () => {
    const folder = folderOf(OWN);
    const e = await start(`[[${folder}]]`);
    folderOf({ "click.wav": tones([MINE], 0.05) }, folder);
    await run(e, `load ${folder}`);
    expect(await keystrokes(e, ["j"])).toEqual([MINE]);
  });

  test("never run a theme.lua beside them", async () => {
    const e = await start(`[[${folderOf({ ...OWN, "theme.lua": "HAS_RUN = true return {}" })}]]`);
    expect([await keystrokes(e, ["j"]), await e.lua("return HAS_RUN == true")]).toEqual([[CLICK], false]);
  });
});

test("a Mechvibes manifest may name its keys as browsers do", async () => {
  const manifest = { sound: "all.wav", defines: { KeyA: [0, 60], Enter: [100, 60] } };
  const e = await start(`[[${folderOf({ "config.json": manifest, "all.wav": tones([CLICK, ENTER], 0.1) })}]]`);
  expect(await keystrokes(e, ["a", "<CR>"])).toEqual([CLICK, ENTER]);
});

describe("over a pack", () => {
  const TYPED = ["i", "<CR>", " ", "a"];

  test("by_key replaces and silences only the keys that it names", async () => {
    const entry = `{ signal = "key", sound = { by_key = { ["<Enter>"] = beep(${MINE}), ["<Space>"] = false } } }`;
    const e = await start(`{ extends = [[${folderOf(CHERRY)}]], ${entry} }`);
    expect(await keystrokes(e, TYPED)).toEqual([CLICK, MINE, CLICK]);
  });

  test("by_key with other = false silences the other keys", async () => {
    const entry = `{ signal = "key", sound = { by_key = { ["<CR>"] = beep(${MINE}), other = false } } }`;
    const e = await start(`{ extends = [[${folderOf(CHERRY)}]], ${entry} }`);
    expect(await keystrokes(e, TYPED)).toEqual([MINE]);
  });

  test("a folder with one key's file replaces only that key", async () => {
    const e = await start(`{ extends = { [[${folderOf(CHERRY)}]], [[${folderOf({ "enter.wav": tones([MINE]) })}]] } }`);
    expect(await keystrokes(e, TYPED)).toEqual([CLICK, MINE, SPACE, CLICK]);
  });

  test("files silences one line and replaces another, and a misspelt name gets a suggestion", async () => {
    const files = `{ ["annoying.wav"] = false, Failed = beep(${SAVE}), Dome = false }`;
    const e = await start(`{ extends = [[${folderOf(PEON)}]], files = ${files} }`, scratch(), "min_interval = 0");
    for (let i = 0; i < 3; i++) expect(await emit(e, "command_success")).toEqual([DONE]);
    expect(await emit(e, "command_failure")).toEqual([SAVE]);
    expect(await e.messages()).toEqual([expect.stringMatching(/no pack of the theme plays "Dome".*"done"/)]);
  });
});

test("by_key over a theme replaces the typing sound of only its keys", async () => {
  const base = `{ { signal = "key_char", sound = beep(${CLICK}) }, { signal = "key_enter", sound = beep(${ENTER}) } }`;
  const e = await start(`{ extends = ${base}, { signal = "key", sound = { by_key = { ["<CR>"] = beep(${MINE}) } } } }`);
  expect(await keystrokes(e, ["i", "a", "<CR>"])).toEqual([CLICK, MINE]);
});

describe("a theme file", () => {
  const themeIn = (text: string) => `[[${join(folderOf({ "t.lua": text, "cherry/a.wav": tones([CLICK]) }), "t.lua")}]]`;

  test("extends what lies beside it, and its levels multiply with theme_config's", async () => {
    const level = async (levels: string, options = "") =>
      peak(
        await (await start(themeIn(`return { extends = "./cherry", ${levels} }`), scratch(), options)).listenToKeys([
          "a",
        ]),
      );
    const usual = await level("");
    expect((await level("levels = { typing = 0.5 }")) / usual).toBeCloseTo(0.5, 2);
    const config = `theme_config = { ["*"] = { typing = 0.5 } }`;
    expect((await level("levels = { typing = 0.5 }", config)) / usual).toBeCloseTo(0.25, 2);
    expect(await level("levels = { key = false }")).toBe(0);
  });

  test.each([
    ["theme_config = {}", "a theme file gives its levels as in levels = { typing = 0.5 }"],
    ["levels = 0.5", "theme.levels: expected a table, got 0.5"],
    ["levels = { tpying = 0.5 }", "typing"],
    ["packs = { stereo = 7 }", "theme.packs.stereo"],
  ])("with %s gets one message, and plays", async (field, message) => {
    const e = await start(themeIn(`return { extends = "./cherry", ${field} }`));
    expect(await keystrokes(e, ["a"])).toEqual([CLICK]);
    expect(await e.messages()).toEqual([expect.stringContaining(message)]);
  });
});

test.each([
  ["a name", () => "chery"],
  ["a path", () => "./gone/pack"],
  ["a damaged pack", () => folderOf({ "config.json": "{" })],
])("if %s cannot be loaded, the rest of the theme plays, with one message", async (_, missing) => {
  const e = await start(`{ extends = { [[${folderOf(CHERRY)}]], [[${missing()}]] }, files = { its_line = false } }`);
  expect(await keystrokes(e, ["a"])).toEqual([CLICK]);
  await run(e, "restart");
  await until(async () => (await e.status()).output);
  const problems = (await e.messages()).filter((text) => !text.includes("restarted"));
  expect(problems).toEqual([expect.stringContaining("The rest of the theme plays")]);
});

describe("joined names", () => {
  test("are loaded and kept, with their levels, also where a path has spaces", async () => {
    const folder = profileWith({ peon: PEON });
    folderOf(CHERRY, join(folder, "my packs/cherry blue"));
    const first = await start(`"chiptune"`, folder);
    await run(first, "load minimal ./my packs/cherry blue peon");
    const usual = peak(await first.listenToKeys(["<Space>"]));
    await first.listen(() => first.press([":PlayerOne mixer typing<CR>", ..."hhhhh", "K", "q"]));
    for (const e of [first, await start(`"chiptune"`, folder)]) {
      await e.lua(`vim.cmd("cd /")`);
      expect([await keystrokes(e, ["<Space>"]), await emit(e, "command_failure")]).toEqual([[SPACE], [FAILED]]);
      expect(peak(await e.listenToKeys(["<Space>"])) / usual).toBeCloseTo(0.5, 2);
      expect(peak(await e.listen(`p1.emit("undo")`))).toBeGreaterThan(0.01);
    }
  });

  test("may include the configuration's table, also when kept", async () => {
    const [folder, table] = [profileWith({ cherry: CHERRY }), `{ { signal = "mine", sound = beep(${MINE}) } }`];
    const first = await start(table, folder);
    await run(first, "load user cherry");
    await run(first, "keep");
    for (const e of [first, await start(table, folder)]) {
      expect([await keystrokes(e, ["<Space>"]), await emit(e, "mine")]).toEqual([[SPACE], [MINE]]);
    }
  });

  test("are completed one by one", async () => {
    const e = await start("{}", profileWith({ peon: PEON, "cherry blue": CHERRY }));
    const complete = (text: string) => e.lua(`return vim.fn.getcompletion([[PlayerOne load ${text}]], "cmdline")`);
    expect(await complete("minimal pe")).toEqual(["peon"]);
    expect(await complete("minimal cherry b")).toEqual(["blue"]);
    expect(await complete("minimal cherry blue cry")).toEqual(["crystal"]);
  });
});

describe("export", () => {
  /** The last three commands' keys are silenced, since the sum of two sounds depends on when each begins. */
  const SESSION = ["i", "a", " ", "<CR>", "<Esc>", "dd", "u", "S"];
  /** Each sound from its start, with the signals that no key causes. */
  async function recordSession(e: Editor) {
    const parts = [];
    for (const key of SESSION) parts.push(await e.listenToKeys([key]));
    for (const signal of ["command_failure", "mine"]) parts.push(await e.listen(`p1.emit("${signal}")`));
    return parts.map((x) => ({ pitches: pitchesOf(x), energy: x.reduce((sum, value) => sum + value * value, 0) }));
  }

  test("sounds the same in a fresh profile, from another path, after the originals are gone", async () => {
    const folder = profileWith({ peon: PEON });
    zipOf(CHERRY, join(folder, "cherry.zip"));
    folderOf({ "ding.wav": tones([SAVE]) }, folder);
    const theme = `{ extends = { "minimal", "./cherry.zip", "peon" }, files = { space = false },
      { event = "BufWritePost", by_user = true, sound = { file = "ding.wav" } }, { signal = "mine", sound = "named" },
      { signal = "key", sound = { by_key = { u = false, S = false, d = false } } },
      { event = "FileType", sound = "blip", callback = function() end } }`;
    const first = await start("{}", folder, `theme_config = { ["*"] = { typing = 0.5 } }`);
    await first.lua(`p1.define("named", beep(${MINE})) p1.load_theme(${theme})`);
    await first.untilSilent();
    await first.listen(() => first.press([":PlayerOne mixer undo<CR>", "h", "h", "h", "q"]));
    const unedited = await first.listen(`p1.emit("delete")`);
    await first.listen(() => first.press([":PlayerOne studio delete<CR>", "o", "1", "a", "q"]));
    expect(peak(await first.listen(`p1.emit("delete")`))).not.toBe(peak(unedited));
    const original = await recordSession(first);
    await run(first, "export for a friend");
    expect((await first.messages()).at(-1)).toMatch(/exported .*\n.*callbacks for FileType\n.*peon: CC-BY-NC-4.0/);

    const moved = join(scratch(), "gift");
    cpSync(join(folder, "for a friend"), moved, { recursive: true });
    await first.quit();
    rmSync(folder, { recursive: true });
    expect(readFileSync(join(moved, "theme.lua"), "utf8")).not.toContain(folder);
    const second = await start(`[[${moved}/theme.lua]]`);
    const copy = await recordSession(second);
    expect(copy.map(({ pitches }) => pitches)).toEqual(original.map(({ pitches }) => pitches));
    const ratios = copy.map(({ energy }, i) => (energy + 1e-6) / (original[i].energy + 1e-6));
    expect(ratios).toEqual(copy.map(() => expect.closeTo(1, 1)));
    expect(original.filter(({ energy }) => energy === 0)).toHaveLength(1);
    expect(await second.messages()).toEqual([]);
  });

  test("overwrites nothing, and leaves nothing after a failure", async () => {
    const folder = folderOf({ "taken/notes.txt": "mine", "ding.wav": tones([SAVE]) });
    const e = await start(`{ { event = "BufWritePost", sound = { file = "ding.wav" } } }`, folder);
    await run(e, "export taken");
    await run(e, "export taken/notes.txt");
    rmSync(join(folder, "ding.wav"));
    await run(e, "export new");
    expect(await e.messages()).toEqual(
      ["it is not empty", "it is not a folder", "ding.wav"].map((text) => expect.stringContaining(text)),
    );
    expect([readdirSync(join(folder, "taken")), existsSync(join(folder, "new"))]).toEqual([["notes.txt"], false]);
  });

  test("copies only a pack's own files, and its folder is refused as a theme", async () => {
    const e = await start(`[[${folderOf({ ...OWN, "diary.txt": "secret", LICENSE: "MIT" })}]]`);
    await run(e, "export gift");
    expect(readdirSync(join(e.folder, "gift/packs/pack")).sort()).toEqual([...Object.keys(OWN), "LICENSE"].sort());
    await run(e, "load ./gift");
    expect(await e.messages()).toEqual([
      expect.stringContaining("see its LICENSE"),
      expect.stringContaining("theme.lua"),
    ]);
  });
});
