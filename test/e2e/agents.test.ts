// Agents' hooks and `player-one alert`, from the installer to the samples.
import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { type AgentUser, agentUser, delivered, SETTINGS, SILENT, setUpAgent } from "../support/agents.ts";
import { later, scratch } from "../support/cleanup.ts";
import { commandLine } from "../support/command-line.ts";
import { type Editor, startEditor, until } from "../support/editor.ts";
import { decibels, peak, pitches, readWav } from "../support/listen.ts";
import { need } from "../support/needs.ts";
import { folderOf, steps } from "../support/packs.ts";
import { CLI } from "../support/remote.ts";

beforeEach(() => need("setsid"));

const THEME = `{ { signal = "assistant_done", sound = beep(500) }, { signal = "attention", sound = beep(700) } }`;
const open = (env: AgentUser, options = `theme = ${THEME}`) =>
  startEditor({ env, setup: `{ output = RECORD, ${options} }` });

/** What an alert adds to the recording of an editor that has quit. */
async function hearWithout(e: Editor, user: AgentUser, alert: string) {
  rmSync(e.recording, { force: true });
  expect(await commandLine(user, "alert", alert)).toEqual(SILENT);
  return existsSync(e.recording) ? readWav(e.recording).left : new Float32Array();
}

const VOICE_PACK = {
  "openpeon.json": {
    cesp_version: "1.0",
    name: "voice",
    categories: { "task.complete": { sounds: [{ file: "a.wav" }] }, "session.start": { sounds: [{ file: "b.wav" }] } },
  },
  "a.wav": steps(600, [0.1, 0], [0.2, 0.1]),
  "b.wav": steps(900, [0.2, 0.9]),
};

test.each([
  ["levels", () => `theme = ${THEME}, master_volume = 0.3, theme_config = { user = { results = 0.5 } }`, "", 500],
  ["a later volume", () => `theme = ${THEME}`, "p1.volume(0.1)", 500],
  ["a normalized pack", () => `theme = "${folderOf(VOICE_PACK)}"`, "", 600],
  [
    "names and a voice",
    () => "theme = {}",
    `p1.define("inner", { tone = 800, duration = 0.1 }) p1.define("outer", { "inner" })
    p1.voice("v", { waveform = "sine", volume = 0.2 })
    p1.load_theme({ { signal = "assistant_done", sound = "outer", voice = "v" } })`,
    800,
  ],
])("with no editor open, an alert sounds as it did in the last one: %s", async (_, options, change, hertz) => {
  const user = agentUser();
  const e = await open(user, options());
  await e.listen(change);
  const inEditor = await e.listen(() => commandLine(user, "alert", "done").then(() => e.elapse(500)));
  await e.quit();
  const alone = await hearWithout(e, user, "done");
  expect([pitches(inEditor), pitches(alone)]).toEqual([[hertz], [hertz]]);
  expect(decibels(peak(alone) / peak(inEditor))).toBeCloseTo(0, 1);
});

test.each([
  ["was disabled", "p1.disable()"],
  ["had vim.g.player_one off", "vim.g.player_one = false"],
  ["has muted all", "p1.mute()"],
  [
    "had that sound off",
    `p1.setup({ output = RECORD, theme = ${THEME}, theme_config = { user = { results = false } } })`,
  ],
  ["had no alerts", `p1.load_theme({ { event = "BufNew", sound = beep(300) } })`],
])("it is silent if that editor %s", async (_, change) => {
  const user = agentUser();
  const e = await open(user);
  await e.listen(change);
  await e.quit();
  expect(peak(await hearWithout(e, user, "done"))).toBe(0);
});

test("a hook is heard in the editor, with none open, and in the next one", async () => {
  const user = agentUser();
  const [first, send] = await Promise.all([open(user), setUpAgent(user, "claude")]);
  const NVIM = await first.lua("return vim.v.servername");
  const heardBy = (e: Editor) => e.elapse(100).then(() => pitches(e.recorded()));
  await send("Stop", {}, { NVIM });
  await expect.poll(() => heardBy(first)).toEqual([500]);
  await first.untilSilent();
  await first.quit();
  await send("Notification", { notification_type: "permission_prompt" }, { NVIM });
  await until(() => readFileSync(join(user.XDG_STATE_HOME, "player-one/alerts/last.json"), "utf8").includes("without"));
  expect(pitches(first.recorded())).toEqual([500, 700]);
  const second = await open(user);
  await send("Stop", {}, { NVIM });
  await expect.poll(() => heardBy(second)).toEqual([500]);
});

test("an editor at a prompt is stood in for, and does not play the alert again", async () => {
  const user = agentUser();
  const e = await open(
    user,
    `theme = { { signal = "attention", sound = beep(700), callback = function() RAN = true end } }`,
  );
  // Without a host, the editor leaves the recording to the command line.
  const { pid } = await e.status();
  process.kill(pid, "SIGSTOP");
  later(() => process.kill(pid, "SIGKILL"));
  await e.input(`:echo "a\\nb\\nc"<CR>`);
  await e.untilPrompt();
  await commandLine(user, "alert", "attention");
  expect(pitches(e.recorded())).toEqual([700]);
  await e.press(["<CR>"], 1000);
  expect(await e.lua("return RAN")).toBe(null);
});

test("player-one play follows the master volume, unless it is given a volume", async () => {
  const user = agentUser();
  async function level(...args: string[]) {
    const file = join(scratch(), "heard.wav");
    await commandLine(user, "play", `{ tone = 500, duration = 0.1, volume = 0.8 }`, "--output", file, ...args);
    return peak(readWav(file).left);
  }
  const [full, byDefault] = [await level("--volume", "1"), await level()];
  await (await open(user, "theme = {}, master_volume = 0.2")).quit();
  expect([byDefault / full, (await level()) / full, (await level("--volume", "1")) / full]).toEqual(
    [0.5, 0.2, 1].map((ratio) => expect.closeTo(ratio, 2)),
  );
});

test("in tmux, another pane's alerts are heard, unless the user has just typed there", async () => {
  need("tmux", "ps");
  const user = agentUser();
  const [recording, socket] = ["heard.wav", "tmux"].map((name) => join(user.HOME, name));
  writeFileSync(
    join(user.HOME, "init.lua"),
    `vim.opt.runtimepath:prepend([[${process.cwd()}]])
    function beep(hz) return { tone = hz, duration = 0.06, waveform = "sine" } end
    p1 = require("player-one")
    function start(present)
      p1.setup({ output = { file = [[${recording}]] }, theme = ${THEME}, quiet = { present = present } }) p1.status()
      vim.fn.writefile({}, "ready-" .. tostring(present))
    end
    vim.schedule(function() start(3600) end)`,
  );
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-S", socket, "-f", "/dev/null", ...args], { env: user, cwd: user.HOME });
  const untilFile = (name: string) => until(() => existsSync(join(user.HOME, name)));
  tmux("new-session", "-d", "exec nvim -n -i NONE -u init.lua");
  later(() => tmux("kill-server"));
  tmux("split-window", "exec sh");
  await untilFile("ready-3600");
  tmux("send-keys", "-t", "%1", `node ${CLI} alert attention; : >sent`, "Enter");
  await untilFile("sent");
  tmux("send-keys", "-t", "%0", ":lua start(false)", "Enter");
  await untilFile("ready-false");
  tmux("send-keys", "-t", "%1", `node ${CLI} alert done`, "Enter");
  await expect.poll(() => pitches(readWav(recording).left)).toEqual([500]);
});

test("the installer changes each installed agent once, and leaves a broken file as it is", async () => {
  const user = agentUser();
  const [claude, codex, gemini] = Object.values(SETTINGS).map((name) => join(user.HOME, name));
  const [linked, original] = [join(user.HOME, "dotfile"), '\ufeff{\r\n  // Mine\r\n  "model": "a"\r\n}\r\n'];
  await expect(commandLine(user, "hooks", "install")).rejects.toThrow("found none of Claude Code");
  folderOf({ [SETTINGS.claude]: "{ broken" }, user.HOME);
  mkdirSync(join(gemini, ".."));
  writeFileSync(linked, original, { mode: 0o600 });
  symlinkSync(linked, gemini);
  const first = await commandLine(user, "hooks", "install").catch((error) => error);
  expect([first.code, first.stdout, first.stderr]).toEqual([
    1,
    `Gemini CLI: added hooks for AfterAgent, Notification to ${gemini}\n`,
    `player-one: Claude Code: ${claude} is left as it is: it is not valid JSON (line 1: invalid symbol)\n`,
  ]);
  expect([readFileSync(claude, "utf8"), existsSync(codex)]).toEqual(["{ broken", false]);
  expect([lstatSync(gemini).isSymbolicLink(), statSync(linked).mode & 0o777]).toEqual([true, 0o600]);
  const installed = statSync(linked).mtimeMs;
  expect((await commandLine(user, "hooks", "install", "gemini")).stdout).toContain("is set up already");
  expect(statSync(linked).mtimeMs).toBe(installed);
  await commandLine(user, "hooks", "uninstall", "gemini");
  expect(readFileSync(linked, "utf8")).toBe(original);
  await expect(commandLine(user, "hooks", "install", "claud")).rejects.toThrow('did you mean "claude"');
});

test("the installer follows an agent's variable, fills an empty file, and points out a pasted script", async () => {
  const [user, CLAUDE_CONFIG_DIR, CODEX_HOME] = [agentUser(), scratch(), scratch()];
  const pasted = { hooks: { Stop: [{ hooks: [{ command: "~/.local/bin/player-one-hook assistant_done" }] }] } };
  folderOf({ "settings.json": pasted }, CLAUDE_CONFIG_DIR);
  folderOf({ "hooks.json": "" }, CODEX_HOME);
  const { stdout } = await commandLine({ ...user, CLAUDE_CONFIG_DIR, CODEX_HOME }, "hooks", "install");
  expect(stdout).toContain("Claude Code: remove the hooks that run player-one-hook");
  const { hooks } = JSON.parse(readFileSync(join(CODEX_HOME, "hooks.json"), "utf8"));
  expect(Object.keys(hooks)).toEqual(["Stop", "PermissionRequest"]);
});

test("Codex's permission is heard if the user's own hook has left it to them", async () => {
  const user = agentUser();
  const call = { type: "function_call", call_id: "a", arguments: JSON.stringify({ yield_time_ms: 10 }) };
  const log = `{"type":"function_call_output"}\n${JSON.stringify(call)}\n`;
  const transcript_path = join(
    folderOf({ ".codex/config.toml": "[[hooks.PermissionRequest]]", log }, user.HOME),
    "log",
  );
  const [e, send] = await Promise.all([open(user), setUpAgent(user, "codex")]);
  const heard = await e.listen(async () => {
    await delivered((env) => send("PermissionRequest", { transcript_path }, env));
    await e.elapse(500);
  });
  expect(pitches(heard)).toEqual([700]);
});

test("an answer that a hook sends back is silent, and the accepted one is heard", async () => {
  const user = agentUser();
  const transcript_path = join(folderOf({ log: `{"entrypoint":"cli"}\n` }, user.HOME), "log");
  const [e, send] = await Promise.all([open(user), setUpAgent(user, "claude")]);
  const answer = (line: object) =>
    e.listen(async () => {
      await delivered(async (env) => {
        const printed = await send("Stop", { transcript_path }, env);
        appendFileSync(transcript_path, `${JSON.stringify(line)}\n`);
        return printed;
      });
      await e.elapse(500);
    });
  expect(peak(await answer({ content: "Stop hook feedback: tests fail" }))).toBe(0);
  expect(pitches(await answer({ subtype: "stop_hook_summary" }))).toEqual([500]);
});
