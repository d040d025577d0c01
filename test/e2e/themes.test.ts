import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { sleep, startEditor } from "../support/editor.ts";
import { bursts, cut, decibels, heard, level, mean, peak, pitch, RATE, readWav, rms } from "../support/listen.ts";
import { offline } from "../support/offline.ts";

test("a newcomer hears start-up, typing, moving, yanking, saving and quitting, one sound for each", async () => {
  const e = await startEditor({ setup: "{ output = RECORD }" });
  await expect.poll(() => peak(readWav(e.recording).left)).toBeGreaterThan(0.05);
  await sleep(1000);
  for (const key of ["i", "a", "b", "<Space>", "a", "<C-n>", "b", "<Esc>", "0", "yy", "p", "u", ":"]) {
    expect(bursts(await e.listen(() => e.press([key]), 200)).length, key).toBe(1);
  }
  expect(peak(await e.listen(() => e.press(["w x.txt<CR>"]), 500))).toBeGreaterThan(0.05);
  const quit = await e.listen(() => Promise.all([e.press([":q<CR>"]), e.exited]), 0);
  for (const hertz of [784, 587, 392]) expect(level(bursts(quit).at(-1).samples, hertz)).toBeGreaterThan(0.003);
  expect(peak(quit.slice(-20))).toBeLessThan(0.002);
});

test.each(["chiptune", "crystal", "synth", "minimal", "typewriter"])(
  "%s stays in its loudness window",
  async (name) => {
    const e = await startEditor({ setup: false });
    const { hear, warnings } = offline();
    const loudness: Record<string, number> = {};
    for (const { event, signal, sound } of await e.lua(`return require("player-one.themes.${name}")`)) {
      const part = signal ?? [event].flat()[0];
      for (const variant of sound.one_of ?? [sound]) {
        const x = await hear(variant, { seed: 1 });
        expect(peak(x), part).toBeLessThan(0.7);
        expect(Math.abs(mean(x)), part).toBeLessThan(0.003);
        expect(Math.max(Math.abs(x[0]), Math.abs(x.at(-1))), part).toBeLessThan(0.005);
        expect(bursts(x)[0].start, part).toBeLessThan(0.01);
        if (/^key_char|Moved|Changed/.test(part)) expect(x.length / RATE, part).toBeLessThan(0.06);
        if (part === "VimLeavePre") expect(x.length / RATE).toBeLessThan(0.22);
        loudness[part] = Math.max(loudness[part] ?? -99, decibels(rms(x.subarray(0, 0.1 * RATE))));
      }
    }
    const of = (pattern: RegExp) =>
      Object.entries(loudness).flatMap(([part, value]) => (pattern.test(part) ? [value] : []));
    expect(Math.max(...of(/^key_|Moved|Changed/)) + 6).toBeLessThan(
      Math.min(...of(/^diagnostic|^command|^attention|^assistant|^debug|Write/)),
    );
    expect(Math.min(...of(/./))).toBeGreaterThan(-46);
    expect(warnings).toEqual([]);
  },
);

test.each(["chiptune", "crystal", "synth", "minimal", "typewriter"])(
  "in %s, success, failure and attention differ in rhythm and in contour",
  async (name) => {
    const e = await startEditor({ setup: false });
    const entries = await e.lua(`return require("player-one.themes.${name}")`);
    const { hear } = offline();
    async function shapeOf(signal: string) {
      const { sound } = entries.find((entry) => entry.signal === signal);
      const notes = [];
      for (const note of sound.sequence) notes.push(await hear(note, { seed: 1 }));
      const pitches = notes.filter((x) => peak(x) > 0.01).map((x) => pitch(cut(x, 0.005, 0.045)));
      return {
        contour: pitches
          .slice(1)
          .map((hertz, i) => (hertz > pitches[i] ? "/" : "\\"))
          .join(""),
        rests: bursts(await hear(sound, { seed: 1 }), 0.1).length - 1,
        firstNote: notes[0].length / RATE,
      };
    }
    const success = await shapeOf("command_success");
    const failure = await shapeOf("command_failure");
    const attention = await shapeOf("attention");
    expect([success.contour, failure.contour, attention.contour]).toEqual([
      expect.stringMatching(/^\/+$/),
      "\\\\",
      "\\/\\/\\",
    ]);
    expect([success.rests, failure.rests, attention.rests]).toEqual([0, 0, 2]);
    expect(failure.firstNote).toBeGreaterThan(2 * success.firstNote);
  },
);

test("each fault in a theme is told once, when it loads, and the rest plays", async () => {
  const e = await startEditor({
    setup: `{ output = RECORD, binary = {}, theme = {
      { event = "InsertEntr", sound = beep(300) },
      { event = "InsertEnter", sound = beep(300), callback = "apend" },
      { event = "InsertEnter", sound = { {}, { base_freq = true } } },
      { event = "InsertEnter", sound = beep(500), callback = function(sound) p1.play(sound) sound.tone = 900 return true end },
      { event = "InsertLeave", callback = function() error("mine") end },
    } }`,
  });
  await expect
    .poll(e.messages)
    .toEqual([
      'player-one: theme[1].event: unknown event "InsertEntr"; did you mean "InsertEnter"?',
      expect.stringMatching(/theme\[2\].callback: .* did you mean "append"/),
      expect.stringContaining("theme[3].sound[2].base_freq: expected a number"),
    ]);
  await e.lua(`p1.load_theme("cristal") p1.load_theme({ { event = "InsertEnter", sound = "{broken" } }) vim.wait(300)`);
  const x = await e.listen(() => e.press(["i", "<Esc>", "i", "<Esc>"], 150));
  expect([bursts(x).length, heard(x, [300, 500, 900])]).toEqual([2, [500]]);
  expect((await e.messages()).slice(3)).toEqual([
    'player-one: theme: unknown theme "cristal"; did you mean "crystal"?',
    expect.stringContaining("theme[1].sound: broken"),
    expect.stringMatching(/theme\[5\].callback: .*mine/),
  ]);
  await e.nvim.command("checkhealth player-one");
  await expect
    .poll(() => e.lua("return table.concat(vim.fn.getline(1, '$'), ' ')"))
    .toMatch(/Node.js v.*In use: file.*Unknown option binary/);
});

test("setup twice, the switches, min_interval and the earlier plugin's commands", async () => {
  const e = await startEditor({ setup: false });
  await e.lua(`for _ = 1, 2 do require("player-one.config").setup({ output = RECORD, min_interval = 0.6, theme_config = { user = { InsertLeave = false } },
    theme = { { event = { "InsertEnter", "InsertLeave" }, sound = beep(500), callback = "mix" }, { event = "TextChangedI", sound = beep(900) } } }) end p1.status()`);
  const x = await e.listen(() => e.press(["i", "x", "<Esc>", "i", "<Esc>"], 80), 700);
  expect([bursts(x, 0.005).length, heard(x, [500, 900])]).toEqual([2, [500, 900]]);
  expect(peak(bursts(x, 0.005)[0].samples)).toBeCloseTo(0.25, 2);
  for (const [command, sounds] of [
    ["PlayerOneDisable", false],
    ["PlayerOneToggle", true],
    ["let b:player_one = v:false", false],
  ]) {
    await e.nvim.command(command);
    expect(peak(await e.listen(() => e.press(["i", "<Esc>"]), 600)) > 0, command).toBe(sounds);
  }
  await e.lua(
    `vim.ui.select = function(items, _, choose) choose(items[2]) end vim.cmd("PlayerOneLoad") vim.cmd("PlayerOneClearCache")`,
  );
  expect(
    await e.lua(
      `return { p1.theme, vim.fn.getcompletion("PlayerOne load s", "cmdline"), vim.fn.getcompletion("PlayerOne st", "cmdline") }`,
    ),
  ).toEqual(["crystal", ["synth"], ["status", "stop", "studio"]]);
});

test("a theme from the runtimepath extends another, finds its files, and can be previewed", async () => {
  const plugin = scratch();
  const folder = join(plugin, "lua/player-one/themes");
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, "base.lua"),
    `return { { event = "InsertEnter", sound = beep(300) }, { event = "InsertLeave", sound = beep(500) } }`,
  );
  writeFileSync(
    join(folder, "mine.lua"),
    `return { extends = "base", { event = "InsertEnter", sound = { file = "in.json" } } }`,
  );
  writeFileSync(join(folder, "in.json"), '{ tone: 900, duration: 0.06, waveform: "sine" }');
  const e = await startEditor({
    init: `vim.opt.runtimepath:append([[${plugin}]])`,
    setup: `{ output = RECORD, theme = "mine" }`,
  });
  expect(heard(await e.listen(() => e.press(["i", "<Esc>"], 150)), [300, 500, 900])).toEqual([500, 900]);
  expect(heard(await e.listen(() => e.nvim.command("PlayerOne preview base")), [300, 500, 900])).toEqual([300, 500]);
});

test("loaded after VimEnter, it plays the start-up sound once", async () => {
  const e = await startEditor({ setup: false });
  const setup = `p1.setup({ output = RECORD, theme = { { event = "VimEnter", sound = beep(500) } } })`;
  expect(bursts(await e.listen(`vim.wait(100) ${setup} vim.wait(700) ${setup}`, 500)).length).toBe(1);
});

test("with no UI, no host starts", async () => {
  const e = await startEditor({ setup: "", ui: false, ready: false });
  await e.press(["i", "x", "<Esc>"]);
  expect(await e.lua("return { vim.fn.getline(1), vim.api.nvim_get_proc_children(vim.fn.getpid()) }")).toEqual([
    "x",
    [],
  ]);
});
