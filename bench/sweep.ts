// Times each feature through the Lua API, the commands and the command line, on a small input and on one that is ten
// times as large.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { cleanUp, scratch } from "../test/support/cleanup.ts";
import { startNeovim } from "../test/support/neovim.ts";
import { type Files, folderOf, tones, zipOf } from "../test/support/packs.ts";
import { startServer } from "../test/support/sound-server.ts";

interface Case {
  /** The small size, which Lua gets as `N`. */
  size: number;
  /** Makes files in the editor's folder. */
  files?(size: number, folder: string): unknown;
  /** Starts a sound server, and gives the editor's environment for it. */
  server?(): Promise<Record<string, string>>;
  /** Lua that is not timed, and Lua that is. */
  given?: string;
  run: string;
}

const command = (text: string): string => `vim.cmd([[PlayerOne ${text}]])`;
const keys = (text: string): string => `vim.api.nvim_feedkeys("${text}", "mtx", false)`;
const cli = (args: string): string => `vim.fn.system("node " .. CLI .. " ${args}") assert(vim.v.shell_error == 0)`;
/** The host answers this once it has read the theme's packs. */
const UNTIL_READ = `assert(vim.wait(60000, function() return #require("player-one.theme").current().unread_packs == 0 end, 1))`;

const clicks = (count: number): Files =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`click${i}.wav`, tones([500 + i], 0.02)]));
const pack = (size: number, folder: string): unknown => folderOf(clicks(size), join(folder, "pack"));

function oggOf(seconds: number, folder: string): void {
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", `anoisesrc=d=${seconds}`, join(folder, "long.ogg")]);
}
const slices = (order: string): Case => ({
  size: 40,
  files: (size, folder) => oggOf(size / 4, folder),
  given: `SLICES = {} for i = 1, N do SLICES[${order}] = { file = "long.ogg", from = (i - 1) / 4, to = i / 4 - 0.1 } end`,
  run: `assert(p1.render({ sequence = SLICES }, "out.wav"))`,
});

const SAVED = `local long = p1.buffer({ sound = beep(440, 10) }) for i = 1, N do assert(p1.save("s" .. i, long)) end`;
const DEFINED = `for i = 1, N do p1.define("s" .. i, { preset = "pickup", seed = i }) end`;
const NOTE = `{ wave_type = "square", base_freq = 440, env_sustain = N }`;
const STUDIO = `p1.define("note", ${NOTE}) ${command("studio note")}`;
const ENTRIES = `THEME = {} for i = 1, N do THEME[i] = { signal = "s" .. i, desc = "s", sound = beep(200 + i) } end`;
const MELODY = `MELODY = { mml = "T255 L64 " .. ("CDEF"):rep(N / 4) }`;

const WORDS = `WORDS = { speech = ("the build has failed. "):rep(N / 4) }`;
const AGENT = `vim.env.CLAUDE_CONFIG_DIR = vim.fn.getcwd()
  vim.env.PATH = vim.fn.fnamemodify(vim.v.progpath, ":h") .. ":" .. vim.env.PATH
  local hook = { "nvim", "--clean", "--headless", "-u", vim.env.XDG_STATE_HOME .. "/player-one/hook.lua", "+q" }
  function run_hook(event) vim.fn.system(vim.list_extend(hook, { "claude" }), vim.json.encode(event)) end`;
/** The editor has to be free to take the alert. */
const UNTIL_TAKEN = `assert(vim.wait(9000, function() return package.loaded["player-one.agent"] end, 1))`;

async function serverWithMicrophone(): Promise<Record<string, string>> {
  const server = await startServer();
  await server.addMicrophone();
  return server.env;
}

const CASES: Record<string, Case> = {
  "play: notes of a melody": { size: 2000, given: MELODY, run: "p1.play(MELODY)" },
  "append: calls": { size: 400, run: "for _ = 1, N do p1.append(beep(440)) end" },
  "render: notes of a melody": { size: 2000, given: MELODY, run: `assert(p1.render(MELODY, "out.wav"))` },
  "render: seconds of sfxr": { size: 11, run: `assert(p1.render(${NOTE}, "out.wav"))` },
  "render: Ogg slices, forward": slices("i"),
  "render: Ogg slices, backward": slices("N + 1 - i"),
  "music: seconds of Ogg, until it has loaded": {
    size: 60,
    files: oggOf,
    run: `assert(p1.music({ file = "long.ogg" }).duration)`,
  },
  "speech: words, until they have loaded": { size: 40, given: WORDS, run: "assert(p1.play(WORDS).duration > 1)" },
  "mic: starts and stops": {
    size: 1,
    server: serverWithMicrophone,
    run: `for _ = 1, N do assert(p1.mic.start({ device = "mic" })) p1.mic.stop() end`,
  },
  "mute and unmute: calls": { size: 1, run: "for _ = 1, N do assert(p1.mute()) assert(p1.unmute()) end" },
  "buffer: seconds": { size: 15, run: "assert(p1.buffer({ sound = beep(440, N) }))" },
  "define: sounds": { size: 1000, run: DEFINED },
  "save: sounds": { size: 20, run: `for i = 1, N do assert(p1.save("s" .. i, "blip")) end` },
  "export_sounds: sounds": { size: 1000, given: DEFINED, run: `assert(p1.export_sounds("all.json"))` },
  "import_sounds: sounds": {
    size: 1000,
    given: `${DEFINED} p1.export_sounds("all.json")`,
    run: `assert(p1.import_sounds("all.json"))`,
  },
  "load_theme: entries": { size: 100, given: ENTRIES, run: "assert(p1.load_theme(THEME))" },
  ":load: files in a folder": { size: 400, files: pack, run: `${command("load ./pack")} ${UNTIL_READ}` },
  ":load: files in a zip": {
    size: 400,
    files: (size, folder) => zipOf(clicks(size), join(folder, "pack.zip")),
    run: `${command("load ./pack.zip")} ${UNTIL_READ}`,
  },
  ":export: files of a pack": {
    size: 100,
    files: pack,
    given: `${command("load ./pack")} ${UNTIL_READ} vim.wait(3000)`,
    run: command("export gift"),
  },
  "Tab after :play: saved buffers": {
    size: 3,
    given: SAVED,
    run: `vim.fn.getcompletion("PlayerOne play ", "cmdline")`,
  },
  ":play a preset: saved buffers": { size: 3, given: SAVED, run: command("play blip") },
  "j in the studio: seconds of the note": { size: 11, given: STUDIO, run: keys("j") },
  "l in the studio: seconds of the note": { size: 11, given: STUDIO, run: keys("l") },
  "h in the mixer: entries": {
    size: 100,
    given: `${ENTRIES} p1.load_theme(THEME) ${command("mixer")}`,
    run: keys("h"),
  },
  ":keep: levels": {
    size: 3,
    given: `${command("mixer")} for _ = 1, N do ${keys("hj")} end ${keys("q")}`,
    run: command("keep"),
  },
  ":why: keys": { size: 20, given: `for _ = 1, N do ${keys("j")} end`, run: `vim.fn.execute("PlayerOne why")` },
  "a hook, until it returns: kB of the answer": {
    size: 100,
    given: AGENT,
    run: `run_hook({ hook_event_name = "Stop", last_assistant_message = ("word "):rep(200 * N) })`,
  },
  "a hook, until the editor has its alert: MB of transcript": {
    size: 5,
    given: `${AGENT} local line = '{"origin":{"kind":"human"},"task":"server","text":"' .. ("x"):rep(950) .. '"}'
      vim.fn.writefile(vim.fn["repeat"]({ line }, 1000 * N), "log")`,
    run: `local tasks = { { id = "server", status = "running" } }
      run_hook({ hook_event_name = "Stop", transcript_path = "log", background_tasks = tasks }) ${UNTIL_TAKEN}`,
  },
  "player-one alert, until the editor has it: records of editors": {
    size: 10,
    given: `${AGENT} vim.wait(100) local own = vim.fn.glob(vim.env.XDG_STATE_HOME .. "/player-one/editors/*")
      for i = 2, N do vim.loop.fs_copyfile(own, vim.fn.fnamemodify(own, ":h") .. "/elsewhere-" .. i .. ".msgpack") end`,
    run: `vim.fn.jobstart({ "node", CLI, "alert", "done" }) ${UNTIL_TAKEN}`,
  },
  "player-one hooks install: rules in the settings": {
    size: 1000,
    given: `${AGENT} vim.fn.writefile({ vim.json.encode({ allow = vim.fn.range(N) }) }, "settings.json")`,
    run: cli("hooks install claude"),
  },
  "player-one render: notes": {
    size: 2000,
    given: `${MELODY} vim.fn.writefile({ vim.json.encode(MELODY) }, "tune.json")`,
    run: cli("render tune.json -o out.wav"),
  },
  "player-one render a preset: saved buffers": { size: 3, given: SAVED, run: cli("render blip -o out.wav") },
};

/** The time includes whatever the host does before it answers again. */
async function time({ files, server, given = "", run }: Case, size: number): Promise<number> {
  const folder = scratch();
  files?.(size, folder);
  const init = `N, CLI = ${size}, [[${process.cwd()}/rplugin/node/player-one/cli.js]]`;
  const e = await startNeovim({ folder, init, env: await server?.(), setup: `{ output = "none" }` });
  await e.lua(`${given} p1.status() vim.wait(500)`);
  const ms = await e.lua(`local start = vim.loop.hrtime() ${run} p1.status() return (vim.loop.hrtime() - start) / 1e6`);
  const problems = (await e.lua("return MESSAGES")).filter((text: string) => !/loaded|exported|kept/.test(text));
  if (problems.length > 0) throw new Error(problems.join("\n"));
  await cleanUp();
  return ms;
}

/** For each case, its small size, and the milliseconds for that and for ten times as much. */
export async function sweep(): Promise<Record<string, number[]>> {
  const results: Record<string, number[]> = {};
  for (const [name, each] of Object.entries(CASES)) {
    if (!name.includes(process.env.SWEEP ?? "")) continue;
    results[name] = [each.size, await time(each, each.size), await time(each, 10 * each.size)];
  }
  return results;
}
