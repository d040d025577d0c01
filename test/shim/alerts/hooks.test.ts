// What the installed hooks make of agents' events, and which editor gets the alert.
import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { type AgentUser, agentUser, delivered, runAsHook, SETTINGS, SILENT, setUpAgent } from "../../support/agents.ts";
import { scratch } from "../../support/cleanup.ts";
import { commandLine } from "../../support/command-line.ts";
import { startShim } from "../../support/editor.ts";
import { onlyPrograms } from "../../support/fake-programs.ts";
import { need } from "../../support/needs.ts";
import { NVIM } from "../../support/neovim.ts";
import { ATTENTION, DONE, FAILURE, SUCCESS, startNotifications } from "../../support/notifications.ts";

beforeEach(() => need("setsid"));

const HOOK = `nvim --clean --headless -u ~/.local/state/player-one/hook.lua +q`;
const lastFile = (user: AgentUser) => join(user.XDG_STATE_HOME, "player-one/alerts/last.json");

async function openEditor(user: AgentUser, options = "", folder = user.HOME) {
  mkdirSync(folder, { recursive: true });
  const e = await startNotifications({ env: user, options, given: `vim.cmd("cd ${folder}")` });
  await e.elapse(10);
  return { ...e, server: await e.lua("return vim.v.servername") };
}

const RUNNING = { background_tasks: [{ id: "a", type: "shell", status: "running" }] };
const HOSTILE = `'); os.exit() --" $(false) \`false\` <CR>:q!`;

test.each([
  [
    "claude",
    [
      ["Stop", { last_assistant_message: HOSTILE, background_tasks: [] }, DONE, HOSTILE],
      ["Stop", { last_assistant_message: `\ud83d ${"a".repeat(2e6)}` }, DONE, `\ufffd ${"a".repeat(496)}`],
      ["Stop", RUNNING, []],
      ["Stop", { background_tasks: [{ status: "completed" }] }, DONE],
      ["Stop", { agent_id: "a1" }, []],
      ["SubagentStop", {}, []],
      ["StopFailure", { error: "rate_limit", last_assistant_message: null }, FAILURE, "rate_limit"],
      ["StopFailure", { agent_id: "a1" }, []],
      ["PermissionRequest", { tool_name: "Bash" }, []],
      ["Notification", { notification_type: "permission_prompt", message: "May I?" }, ATTENTION, "May I?"],
      ["Notification", { notification_type: "elicitation_dialog" }, ATTENTION],
      ["Notification", { notification_type: "idle_prompt" }, []],
    ],
  ],
  [
    "codex",
    [
      ["Stop", { last_assistant_message: null, transcript_path: null }, DONE],
      ["PermissionRequest", { tool_name: "Bash", tool_input: { description: "May I?" } }, ATTENTION, "May I?"],
      ["PermissionRequest", { tool_name: "Bash", tool_input: { description: null }, agent_id: "a" }, ATTENTION, "Bash"],
    ],
  ],
  [
    "gemini",
    [
      ["AfterAgent", { prompt: '"prompt_response":"[no response text]"', prompt_response: "Yes" }, DONE, "Yes"],
      ["AfterAgent", { prompt_response: "[no response text]" }, FAILURE],
      ["Notification", { notification_type: "ToolPermission", message: "Run it?" }, ATTENTION, "Run it?"],
    ],
  ],
] as const)("the events of %s", async (agent, cases) => {
  const user = agentUser();
  const [e, send] = await Promise.all([openEditor(user), setUpAgent(user, agent)]);
  for (const [name, fields, expected, text] of cases) {
    const data = await e.expectNotifications(() => delivered((env) => send(name, fields, env)), [...expected]);
    expect(data.map((each) => [each.source, each.text])).toEqual(expected.map(() => ["agent", text]));
  }
});

test.each(["", "not JSON", "[]", "null", '{"hook_event_name": "Stop", "cwd": 1, "background_tasks": [1]}'])(
  "the input %j neither prints nor fails",
  async (input) => {
    const user = agentUser();
    const e = await openEditor(user);
    await e.expectNotifications(() => delivered((env) => runAsHook({ ...user, ...env }, `${HOOK} claude`, input)), []);
  },
);

test("the command line takes an alert or a status", async () => {
  const user = agentUser();
  const e = await openEditor(user);
  for (const [args, expected, status] of [
    ["attention", ATTENTION],
    ["done", DONE],
    ["success", SUCCESS, 0],
    ["failure", FAILURE, 1],
    ["--status 0", SUCCESS, 0],
    ["--status 2", FAILURE, 2],
    ["--status -1", FAILURE, 2 ** 32 - 1],
    ["--status 130", []],
  ] as [string, string[], number?][]) {
    const data = await e.expectNotifications(() => commandLine(user, "alert", ...args.split(" ")), expected);
    expect(data).toEqual(expected.map(() => ({ source: "cli", status })));
  }
});

test.each([
  ["", /expected one of attention, done, success, failure, or else --status/],
  ["done --status 0", /or else --status/],
  ["finished", /Allowed choices are attention, done/],
  ["--status x", /--status: expected/],
  ["done", /no editor has run the plugin yet/],
])("player-one alert %s gets one message", async (args, message) => {
  const failure = await commandLine(agentUser(), "alert", ...args.split(" ").filter(Boolean)).catch((error) => error);
  expect([failure.code, failure.stderr.trim().split("\n")]).toEqual([1, [expect.stringMatching(message)]]);
});

test("of three editors, the caller's own gets it, then one in its project, then the last one used", async () => {
  const user = agentUser();
  const [site, tool, other] = ["site", "tool", "other"].map((name) => join(user.HOME, name));
  for (const folder of [`${site}/.git`, `${site}/docs`, `${tool}/src`, other]) mkdirSync(folder, { recursive: true });
  const editors = [];
  for (const folder of [`${site}/src`, `${site}/src`, tool, user.HOME])
    editors.push(await openEditor(user, "", folder));
  const [claude, codex] = [await setUpAgent(user, "claude"), await setUpAgent(user, "codex")];
  async function receivers(send: typeof claude, cwd: string, NVIM?: string) {
    await delivered((env) => send("Stop", { cwd }, { ...env, NVIM }));
    const counts = editors.map((e) =>
      e.elapse(1000).then(() => e.lua("local n = #NOTIFICATIONS NOTIFICATIONS = {} return n")),
    );
    return (await Promise.all(counts)).flatMap((count, i) => Array(count).fill(i));
  }
  const focus = (i: number) => editors[i].nvim.command("doautocmd FocusGained");
  expect(await receivers(claude, `${site}/docs`)).toEqual([1]);
  await focus(0);
  expect(await receivers(claude, site)).toEqual([0]);
  expect(await receivers(claude, `${tool}/src`)).toEqual([2]);
  expect(await receivers(claude, other)).toEqual([0]);
  await editors[1].press(["j"]);
  await editors[1].nvim.command("doautocmd CursorHold");
  expect(await receivers(claude, other)).toEqual([1]);
  expect(await receivers(claude, tool, editors[0].server)).toEqual([0]);
  expect(await receivers(claude, tool, join(scratch(), "gone"))).toEqual([2]);
  expect(await receivers(codex, tool, editors[0].server)).toEqual([2]);
  const [killed] = editors.splice(2, 1);
  killed.proc.kill("SIGKILL");
  await killed.exited;
  expect(await receivers(claude, tool)).toEqual([1]);
});

test("a headless editor gets no alert", async () => {
  const user = agentUser();
  const e = await openEditor(user);
  await (await startShim({ env: user, ui: false, ready: false, setup: "{}" })).lua("vim.wait(10)");
  await e.expectNotifications(() => commandLine(user, "alert", "done"), DONE);
});

test("the hooks follow a plugin that has moved, and are harmless without it", async () => {
  const user = agentUser();
  const send = await setUpAgent(user, "claude");
  const root = scratch();
  for (const name of ["lua", "themes"]) cpSync(name, join(root, name), { recursive: true });
  const moved = await startShim({ env: user, root, ready: false, setup: "{ is_enabled = false, output = RECORD }" });
  await moved.elapse(10);
  expect(readFileSync(join(user.XDG_STATE_HOME, "player-one/hook.lua"), "utf8")).toContain(root);
  await delivered((env) => send("Stop", {}, env));
  expect(readFileSync(lastFile(user), "utf8")).toContain("sent to the editor");
  rmSync(join(root, "lua"), { recursive: true });
  expect(await send("Stop")).toEqual(SILENT);
});

test("only the user can read the records, and an alert's text is not left behind", async () => {
  const user = agentUser();
  const [e, send] = await Promise.all([openEditor(user), setUpAgent(user, "claude")]);
  await e.expectNotifications(() => delivered((env) => send("Stop", { last_assistant_message: "secret" }, env)), DONE);
  const folder = join(user.XDG_STATE_HOME, "player-one");
  const files = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  expect(files.filter((file) => statSync(file).mode & 0o077)).toEqual([]);
  expect(files.filter((file) => statSync(file).isFile() && readFileSync(file, "utf8").includes("secret"))).toEqual([]);
});

test(":PlayerOne hooks sets up the installed agents, and health reports them and the last alert", async () => {
  const user = agentUser();
  mkdirSync(join(user.HOME, ".codex"));
  const e = await startShim({ env: user, setup: "{ output = RECORD }" });
  expect(await e.lua(`return vim.fn.getcompletion("PlayerOne hooks install c", "cmdline")`)).toEqual([
    "claude",
    "codex",
  ]);
  await e.nvim.command("PlayerOne hooks");
  await expect
    .poll(e.messages)
    .toEqual([expect.stringMatching(/Codex: added hooks for Stop, PermissionRequest.*trust/s)]);
  await delivered((env) => runAsHook({ ...user, ...env }, `${HOOK} codex`, { hook_event_name: "Stop" }));
  expect(await e.health()).toMatch(
    /Claude Code: not set up.*Codex: set up in.*The last alert was assistant_done from Codex, at .*: sent to the editor/,
  );
  await e.lua(`MESSAGES = {} vim.cmd("PlayerOne hooks uninstall")`);
  await expect.poll(e.messages).toEqual([expect.stringContaining("Codex: removed the hooks")]);
});

test("without Node, :PlayerOne hooks shows what the installer would write", async () => {
  const user = agentUser();
  const e = await startShim({ env: { ...user, PATH: onlyPrograms(NVIM) }, setup: false });
  await e.nvim.command("PlayerOne hooks install gemini");
  const [heading, ...json] = await e.lua("return vim.fn.getline(1, '$')");
  await setUpAgent(user, "gemini");
  const file = join(user.HOME, SETTINGS.gemini);
  expect([heading, JSON.parse(json.join("\n"))]).toEqual([
    `Gemini CLI: add this to ${file}`,
    JSON.parse(readFileSync(file, "utf8")),
  ]);
});

test("quiet.present silences alerts after a key, until the user has left", async () => {
  const user = agentUser();
  const e = await openEditor(user, "quiet = { present = true }");
  const alert = () => commandLine(user, "alert", "done");
  await e.expectNotifications(alert, DONE);
  await e.press(["j"]);
  await e.expectNotifications(alert, []);
  await e.elapse(15000);
  await e.expectNotifications(alert, DONE);
  await e.press(["j"]);
  await e.nvim.command("doautocmd FocusLost");
  await e.expectNotifications(alert, DONE);
});

test("reminders repeat attention until there is a key, the agent goes on, or they run out", async () => {
  const user = agentUser();
  const [e, send] = await Promise.all([openEditor(user, "reminders = 2"), setUpAgent(user, "codex")]);
  const transcript_path = join(scratch(), "rollout.jsonl");
  writeFileSync(transcript_path, "");
  const ask = () => delivered((env) => send("PermissionRequest", { transcript_path }, env));
  const stop = (session_id: string) => () => delivered((env) => send("Stop", { session_id }, env));
  for (const [answer, expected] of [
    [() => {}, ["attention", "attention"]],
    [() => e.press(["j"]), []],
    [() => appendFileSync(transcript_path, "{}\n"), []],
    [stop("one"), ["assistant_done"]],
    [stop("another"), ["assistant_done", "attention", "attention"]],
  ] as [() => unknown, string[]][]) {
    await e.expectNotifications(ask, ATTENTION);
    await e.expectNotifications(async () => {
      await answer();
      await e.elapse(200000);
    }, expected);
  }
});

test("there is no reminder by default", async () => {
  const user = agentUser();
  const e = await openEditor(user);
  await e.expectNotifications(() => commandLine(user, "alert", "attention").then(() => e.elapse(200000)), ATTENTION);
});
