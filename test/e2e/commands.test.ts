import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { startEditor, startRealTimeEditor, until } from "../support/editor.ts";
import { withHangingSpeech } from "../support/hangs.ts";
import { bursts, decode, heard, peak } from "../support/listen.ts";
import { folderOf, tones } from "../support/packs.ts";

const commandLine = (folder: string, ...args: string[]) =>
  execFileSync("node", [resolve("rplugin/node/player-one/cli.js"), ...args], {
    cwd: folder,
    stdio: "pipe",
    env: { ...process.env, XDG_DATA_HOME: join(folder, "DATA") },
  });

test.each(["x", "<C-c>"])("%s ends a preview at once, and is not executed", async (key) => {
  const e = await startRealTimeEditor({
    setup: `{ output = RECORD, theme = { { signal = "undo", sound = beep(500, 5) }, { signal = "redo", sound = beep(900) } } }`,
  });
  await e.lua(`vim.fn.setline(1, "text")`);
  const x = await e.listen(async () => {
    await e.input(":PlayerOne preview<CR>");
    await until(() => heard(e.recorded(), [500]).length > 0);
    await e.input(key);
  });
  expect([heard(x, [500, 900]), bursts(x)[0].length < 1]).toEqual([[500], true]);
  expect([await e.lua("return vim.fn.getline(1)"), await e.messages()]).toEqual(["text", []]);
});

test("<C-c> ends a preview while its sound is loading", async () => {
  const { e, engines } = await withHangingSpeech(startRealTimeEditor);
  await e.lua(
    `p1.load_theme({ { signal = "undo", sound = { speech = "a" } }, { signal = "redo", sound = beep(900) } })`,
  );
  await e.input(":PlayerOne preview<CR>");
  await until(() => engines().length > 0);
  await e.untilBlocked();
  await e.press(["<C-c>"]);
  await e.listenFor(50);
  expect(peak(e.recorded())).toBe(0);
});

test("a saved name with a dot is no file, in the editor and on the command line", async () => {
  const e = await startEditor();
  await e.lua(`assert(p1.save("build.done", beep(500)))`);
  expect(heard(await e.listen(() => e.nvim.command("PlayerOne play build.done")), [500])).toEqual([500]);
  await e.nvim.command("PlayerOne play build.wav");
  await expect.poll(e.messages).toEqual([expect.stringContaining("build.wav: no such file")]);
  const wav = commandLine(e.folder, "render", "build.done", "-o", "-");
  expect([wav.readUInt32LE(40), heard(decode(wav.subarray(44), 1)[0], [500])]).toEqual([wav.length - 44, [500]]);
  expect(readdirSync(e.folder)).not.toContain("-");
});

test.each([
  [["render", "blip", "-o", "-", "--sample-rate", "1"], "player-one: --sample-rate: "],
  [["play", "blip", "--output", "none", "--volume", "loud"], "player-one: --volume: "],
])("an error on the command line names the flag as it is typed: %j", (args, message) => {
  expect(() => commandLine(scratch(), ...args)).toThrow(message);
});

test("endless standard input is refused", () => {
  const script = `yes | node "${resolve("rplugin/node/player-one/cli.js")}" render - -o out.wav`;
  expect(() => execFileSync("sh", ["-c", script], { cwd: scratch(), stdio: "pipe" })).toThrow("more than 1 MB");
});

test("the command line prints its version", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(commandLine(".", "--version").toString()).toBe(`player-one ${version}\n`);
});

test("the earlier plugin's reload_binary starts a new host", async () => {
  const e = await startEditor();
  const { pid } = await e.status();
  expect(await e.lua("return p1.reload_binary()")).toBe(true);
  expect((await e.status()).pid).not.toBe(pid);
  expect(heard(await e.listen("p1.play(beep(500))"), [500])).toEqual([500]);
});

test.each([
  ["a folder that is no pack", { "notes.txt": "" }, ""],
  [
    "a theme whose only sound is invalid",
    { "bad.lua": `return { { signal = "undo", sound = { tone = "x" } } }` },
    "/bad.lua",
  ],
])("load of %s while the host starts gives only the refusal", async (_, files, name) => {
  const e = await startEditor();
  await e.lua(`vim.cmd("PlayerOne restart") vim.cmd("PlayerOne load " .. ...)`, folderOf(files) + name);
  await e.untilSilent();
  expect(await e.messages()).toEqual([expect.stringMatching(/^player-one: theme/)]);
  await e.lua(`MESSAGES = {} vim.cmd("PlayerOne restart") vim.cmd("PlayerOne load synth")`);
  await expect.poll(e.messages).toEqual(["player-one: loaded synth"]);
});

test(":PlayerOne music plays, pauses, resumes, reports and stops a track", async () => {
  const e = await startEditor({ folder: folderOf({ "song.wav": tones([500], 0.5) }) });
  for (const [command, pitches] of [
    ["loop song.wav", [500]],
    ["pause", []],
    ["resume", [500]],
    ["", [500]],
    ["stop", []],
    ["", []],
  ]) {
    await e.perform(`vim.cmd("PlayerOne music ${command}")`);
    await expect.poll(async () => heard(await e.listenFor(100), [500])).toEqual(pitches);
  }
  expect(await e.messages()).toEqual([expect.stringMatching(/song\S*, \d of \d s/), "player-one: no music"]);
});

test("play and studio complete presets, names, files and the theme's sounds", async () => {
  const e = await startEditor({ folder: folderOf({ "song.wav": "" }), setup: "{ output = RECORD }" });
  await e.lua(`p1.define("lark", beep(500))`);
  const complete = (line: string) => e.lua(`return vim.fn.getcompletion("PlayerOne ${line}", "cmdline")`);
  expect([await complete("play la"), await complete("play ./so"), await complete("studio und")]).toEqual([
    ["lark", "laser"],
    ["./song.wav"],
    ["undo"],
  ]);
});

test(":PlayerOne mute toggle and unmute show in the status", async () => {
  const e = await startEditor({ env: { XDG_STATE_HOME: scratch() } });
  const states = [];
  for (const command of ["mute toggle", "mute toggle", "mute", "unmute"]) {
    await e.perform(`vim.cmd("PlayerOne ${command}")`);
    states.push(await e.lua(`return vim.fn.execute("PlayerOne status"):find("all editors: muted") ~= nil`));
  }
  expect(states).toEqual([true, false, true, false]);
});
