import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { type Editor, startEditor, until } from "../support/editor.ts";
import { bursts, heard, level, peak } from "../support/listen.ts";
import { need } from "../support/needs.ts";
import { offline } from "../support/offline.ts";
import { folderOf, tones } from "../support/packs.ts";

const SECTIONS = readFileSync("docs/guide.md", "utf8").split(/^## /m).slice(1);

/** The keys of a task, and its configuration. */
function examplesOf(title: string) {
  const section = SECTIONS.find((text) => text.startsWith(title));
  const block = (language: string) => new RegExp(`\`\`\`${language}\\n(.*?)\\n\`\`\``, "s").exec(section)[1];
  const keys = block("vim").split("\n");
  return { keys: keys.map((line) => (line.startsWith(":") ? `${line}<CR>` : line)), configuration: block("lua") };
}

const [KEYSTROKE, DING] = [3000, 3500];

/** Editors of one user, who has a keyboard pack, a WAV file and a project. */
function user() {
  const [folder, HOME] = [scratch(), scratch()];
  const pack = { "packs/cherry/config.json": { defines: { 30: "a.wav" } }, "packs/cherry/a.wav": tones([KEYSTROKE]) };
  folderOf({ ...pack, "ding.wav": tones([DING]) }, HOME);
  folderOf({ "thock.wav": tones([KEYSTROKE]), "save.wav": tones([DING]) }, join(HOME, "my-sounds"));
  folderOf({ Makefile: "test: ; @until rm go 2>/dev/null; do sleep 0.01; done; false\n" }, folder);
  return async function start(configuration = "p1.setup({})") {
    const init = `p1 = { setup = function(options) options.output = RECORD require("player-one").setup(options) end }
      ${configuration}
      vim.keymap.set("n", "S", "<Cmd>silent write! saved<CR>")
      JOBS = 0
      vim.cmd("autocmd TermOpen * lua JOBS = JOBS + 1")
      vim.cmd("autocmd TermClose * lua JOBS = JOBS - 1")`;
    const e = await startEditor({ folder, env: { HOME }, init, setup: false, ready: true });
    // The start-up sound.
    await e.untilSilent();
    return e;
  };
}

async function space(e: Editor) {
  await e.listenToKeys(["i"]);
  const x = await e.listenToKeys([" "]);
  await e.listenToKeys(["<Esc>"]);
  return x;
}
const save = (e: Editor) => e.listenToKeys(["S"]);

/** Types the keys of a task, and waits for their sounds. A job that they start fails after those. */
async function follow(e: Editor, keys: string[]) {
  await e.listen(() => e.press(keys));
  if (await e.lua("return JOBS > 0")) writeFileSync(join(e.folder, "go"), "");
  await until(() => e.lua("return JOBS == 0"));
  await e.elapse(500);
  await e.untilSilent();
}

/** The peak of one of the default theme's sounds, at the default volume. */
async function usualPeak(e: Editor, name: string): Promise<number> {
  const entries = await e.lua(`return require("player-one.themes.chiptune")`);
  return 0.5 * peak(await offline().hear(entries.find(({ event, signal }) => name === (signal ?? event)).sound));
}

/** The last note of its tune for saving, and that of its tune for a failure. */
const [G5, F_SHARP_3] = [784, 185];

type Check = (e: Editor, way: "keys" | "configuration") => Promise<void>;

async function hearsOwnSounds(e: Editor) {
  expect([heard(await space(e), [KEYSTROKE]), heard(await save(e), [DING])]).toEqual([[KEYSTROKE], [DING]]);
}

const TASKS: Record<string, Check> = {
  async "Quieter typing"(e) {
    expect([
      peak(await space(e)) / (await usualPeak(e, "key_space")),
      peak(await save(e)) / (await usualPeak(e, "BufWritePost")),
    ]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(1, 1)]);
    await e.lua(`p1.load_theme("synth")`);
    await space(e);
    expect(await e.lua("return RPC.sounds[#RPC.sounds - 1].gain")).toBe(0.5);
  },
  async "Only the signals"(e) {
    expect(peak(await e.listenToKeys(["i", "a", "b", "<Esc>", "0"]))).toBe(0);
    expect(peak(await save(e))).toBeGreaterThan(0.05);
  },
  async "A keyboard pack"(e, way) {
    expect(heard(await space(e), [KEYSTROKE])).toEqual([KEYSTROKE]);
    // The key's own sound may end before that of the save begins.
    expect(bursts(await save(e)).some(({ length }) => length > 0.1)).toBe(way === "configuration");
  },
  "My own sounds": hearsOwnSounds,
  "Sharing a theme": hearsOwnSounds,
  async "Hearing tests and agents"(e, way) {
    await e.listenToKeys([":new<CR>"]);
    const x = await e.listen(() => follow(e, examplesOf("Hearing tests").keys));
    const { samples } = bursts(x).at(-1);
    expect(level(samples.slice(-12000), F_SHARP_3)).toBeGreaterThan(0.01);
    expect(peak(samples) / (await usualPeak(e, "command_failure"))).toBeCloseTo(way === "keys" ? 1 : 1.5, 1);
  },
  async "Editing a sound"(e, way) {
    const x = await save(e);
    if (way === "configuration") return expect(heard(x, [G5, DING])).toEqual([DING]);
    const kept = JSON.parse(readFileSync(join(e.folder, "DATA/nvim/player-one/kept.json"), "utf8"));
    const [coin] = bursts(await offline().hear(kept.changes[0].value, { volume: 0.5 }));
    const [saved] = bursts(x);
    expect(peak(coin.samples.subarray(0, 900).map((value, i) => value - saved.samples[i]))).toBeLessThan(0.01);
  },
  async "No sound at all"(e) {
    expect([peak(await space(e)), peak(await save(e))]).toEqual([0, 0]);
  },
};

test("every task of the guide is tried", () => {
  expect(SECTIONS.map((text) => text.split("\n")[0])).toEqual(Object.keys(TASKS));
});

describe.each(Object.entries(TASKS))("%s", (title, check) => {
  test("done with keys is heard, also after a restart", async () => {
    need("make");
    const start = user();
    const first = await start();
    await follow(first, examplesOf(title).keys);
    await check(first, "keys");
    const later = await start();
    await check(later, "keys");
    expect(await later.messages()).toEqual([]);
  });

  test("done in the configuration is heard", async () => {
    need("make");
    const start = user();
    if (title === "Sharing a theme") await follow(await start(), examplesOf(title).keys.slice(0, -1));
    const e = await start(examplesOf(title).configuration);
    await check(e, "configuration");
    expect(await e.messages()).toEqual([]);
  });
});
