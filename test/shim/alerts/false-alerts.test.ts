// The alerts that only an agent's transcript shows to be false.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { agentUser, delivered, runAsHook } from "../../support/agents.ts";
import { need } from "../../support/needs.ts";
import { ATTENTION, DONE, startNotifications } from "../../support/notifications.ts";
import { folderOf } from "../../support/packs.ts";

beforeEach(() => need("setsid"));

const asLines = (items: object[]) => items.map((item) => `${JSON.stringify(item)}\n`).join("");

/** The hook's second process starts its work once the file `ready` exists, so a busy machine changes no result. */
const launcher = (agent: string) => `
  if vim.v.argv[#vim.v.argv] ~= "${agent}" then
    vim.wait(30000, function() return vim.fn.filereadable(vim.env.HOME .. "/ready") == 1 end, 5)
  end
  dofile(vim.env.HOME .. "/.local/state/player-one/hook.lua")`;

const AT_ONCE = "cat ~/after >>~/log; : >~/ready";

/** Returns a function that sends an event between two parts of the transcript, and checks what is reported. */
async function start(agent: string, files: object = {}) {
  const user = agentUser();
  const e = await startNotifications({ env: user });
  await e.elapse(10);
  folderOf({ ...files, log: "", ".local/state/player-one/waiting.lua": launcher(agent) }, user.HOME);
  const hook = `rm -f ~/ready; nvim --clean --headless -u ~/.local/state/player-one/waiting.lua +q ${agent}`;
  const shared = { transcript_path: join(user.HOME, "log"), cwd: join(user.HOME, "project/src") };
  return async (event: object, before: object[], after: object[], expected: string[], rest = AT_ONCE) => {
    appendFileSync(shared.transcript_path, asLines(before));
    writeFileSync(join(user.HOME, "after"), asLines(after));
    const send = (env: object) => runAsHook({ ...user, ...env }, `${hook}; ${rest}`, { ...shared, ...event });
    await e.expectNotifications(() => delivered(send), expected);
    return readFileSync(join(user.XDG_STATE_HOME, "player-one/alerts/last.json"), "utf8");
  };
}

const STOP = { hook_event_name: "Stop" };

test("Claude's answer waits only for the tasks that it has started since the user's last prompt", async () => {
  const check = await start("claude");
  const HUMAN = { type: "user", origin: { kind: "human" } };
  const WOKEN = { type: "user", origin: { kind: "task-notification" }, text: JSON.stringify(HUMAN) };
  const started = (id: string) => ({ toolUseResult: { backgroundTaskId: id } });
  for (const [before, running, expected] of [
    [[HUMAN, started("server")], ["server"], []],
    [[HUMAN], ["server"], DONE],
    [[HUMAN, started("build"), started("tests")], ["server", "build", "tests"], []],
    [[WOKEN], ["server", "tests"], []],
    [[WOKEN], ["server"], DONE],
    [[HUMAN], ["server", "unwritten"], []],
  ] as [object[], string[], string[]][]) {
    await check({ ...STOP, background_tasks: running.map((id) => ({ id, status: "running" })) }, before, [], expected);
  }
});

test("Claude's answer is silent if it goes on after its hooks", async () => {
  const check = await start("claude");
  const REFUSAL = { message: { content: "Stop hook feedback:\ntests fail" } };
  const SUMMARY = { subtype: "stop_hook_summary", hookAdditionalContext: [] };
  const END = { subtype: "turn_duration" };
  await check(STOP, [{ entrypoint: "cli" }], [REFUSAL, SUMMARY], []);
  await check(STOP, [], [SUMMARY, REFUSAL], DONE);
  await check(STOP, [], [{ ...SUMMARY, hookAdditionalContext: ["more"] }], []);
  await check(STOP, [], [REFUSAL, SUMMARY, END], DONE);
  await check(STOP, [], [END], DONE);
  await check(STOP, [], [{ text: "[Request interrupted by user]" }], []);
  await check(STOP, [], [REFUSAL], [], ": >~/ready; sleep 0.6; cat ~/after >>~/log");
});

const [STARTED, COMPLETE] = [{ type: "task_started" }, { type: "task_complete" }];

test("Codex's answer is silent if its turn goes on, or another follows", async () => {
  const check = await start("codex");
  await check(STOP, [{ type: "unknown" }], [], DONE);
  await check(STOP, [STARTED], [COMPLETE], DONE);
  await check(STOP, [STARTED], [{ type: "message", role: "user" }, COMPLETE], []);
  await check(STOP, [STARTED], [{ type: "turn_aborted" }], []);
  await check(STOP, [STARTED], [COMPLETE, STARTED], []);
});

const ASK = { hook_event_name: "PermissionRequest" };

test("Codex's permission is silent while its reviewer decides", async () => {
  const check = await start("codex");
  await check(ASK, [{ approvals_reviewer: "auto_review" }, { text: '"approvals_reviewer":"user"' }], [], []);
  await check(ASK, [{ approvals_reviewer: "user" }], [], ATTENTION);
});

const hookThatRuns = (command: string) => ({ hooks: { PermissionRequest: [{ hooks: [{ command }] }] } });
const plugin = (isEnabled: boolean) =>
  `[hooks.state."a-b@c:hooks/hooks.json:permission_request:0:0"]\n[plugins."a-b@c"]\nenabled = ${isEnabled}`;
const call = (call_id: string) => ({ type: "function_call", arguments: '{"yield_time_ms":10}', call_id });
const output = (call_id: string) => ({ type: "function_call_output", call_id, output: "" });

test.each([
  [".codex/hooks.json", hookThatRuns("check"), []],
  [".codex/config.toml", "[[hooks.PermissionRequest]]", []],
  [".codex/config.toml", plugin(true), []],
  ["project/.codex/hooks.json", hookThatRuns("check"), []],
  [".codex/config.toml", plugin(false), ATTENTION],
  [".codex/hooks.json", hookThatRuns("player-one-hook"), ATTENTION],
  ["other/.codex/hooks.json", hookThatRuns("check"), ATTENTION],
])("Codex's permission waits for the tool only if another hook may grant it: %s, %j", async (file, text, expected) => {
  const check = await start("codex", { [file]: text });
  expect(await check(ASK, [call("a")], [output("a")], expected)).toMatch(
    expected[0] ? /sent to/ : /not waiting for you/,
  );
});

test("neither a parallel tool nor an earlier turn's hides Codex's question, or makes one", async () => {
  const check = await start("codex", { ".codex/hooks.json": hookThatRuns("check") });
  await check(ASK, [STARTED, call("a"), call("b")], [output("a")], ATTENTION);
  await check(ASK, [STARTED, call("c")], [output("c")], []);
});

test("Gemini's answer waits for the hooks beside ours, and is silent if one sends it back", async () => {
  need("ps");
  const check = await start("gemini");
  const [ANSWER, PROMPT] = [{ hook_event_name: "AfterAgent" }, { type: "user" }];
  const SLOW_HOOK = `sh -c ': >~/ready; sleep 1; cat ~/after >>~/log'; true`;
  await check(ANSWER, [PROMPT], [], DONE);
  await check(ANSWER, [], [PROMPT], []);
  await check(ANSWER, [], [PROMPT], [], SLOW_HOOK);
  await check(ANSWER, [], [], DONE, SLOW_HOOK);
});
