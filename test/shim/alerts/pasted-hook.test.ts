// Users have pasted the script test/fixtures/player-one-hook from the manual, and it has to keep working.
import { join } from "node:path";
import { expect, test } from "vitest";
import { agentUser, runAsHook, SILENT } from "../../support/agents.ts";
import { scratch } from "../../support/cleanup.ts";
import { startShim, until } from "../../support/editor.ts";
import { need } from "../../support/needs.ts";
import { ATTENTION, DONE, FAILURE, startNotifications } from "../../support/notifications.ts";

const TMUX_WARNING = /Neovim runs in tmux.*player-one-agents/;

function runHook(command: string, NVIM?: string, event: object = {}) {
  need("setsid");
  return runAsHook({ ...agentUser(), NVIM }, command, event);
}

/** A command that runs the script, and waits for what that has left in the background. */
const toItsEnd = (signal: string) => `set -- ${signal}; . ~/.local/bin/player-one-hook; wait`;

async function start(env: Record<string, string> = {}) {
  const e = await startNotifications({ env: { ...agentUser(), ...env } });
  const server: string = await e.lua("return vim.v.servername");
  const untilNotified = () => until(() => e.elapse(100).then(() => e.lua("return #NOTIFICATIONS > 0")));
  return { ...e, server, untilNotified };
}

test.each([
  ["assistant_done", { last_assistant_message: "a".repeat(200_000) }, DONE],
  ["command_failure", {}, FAILURE],
  ["attention", { tool_input: { command: "'; $(false)" } }, ATTENTION],
  ["assistant_done", { prompt: '"prompt_response":"[no response text]"', prompt_response: "Yes" }, DONE],
  ["assistant_done", { prompt_response: "[no response text]" }, FAILURE],
])("the script reports %s, case %#", async (signal, event, expected) => {
  const e = await start();
  const data = await e.expectNotifications(async () => {
    expect(await runHook(`~/.local/bin/player-one-hook ${signal}`, e.server, event)).toEqual(SILENT);
    await e.untilNotified();
  }, expected);
  expect(data).toEqual([expected === FAILURE ? { source: "agent", status: 1 } : { source: "agent" }]);
});

test("the script is harmless outside Neovim, and after the editor has quit", async () => {
  expect(await runHook(toItsEnd("attention"))).toEqual(SILENT);
  expect(await runHook(toItsEnd("attention"), join(scratch(), "gone"))).toEqual(SILENT);
});

test.each([
  ["lacks the plugin", { setup: false, after: `vim.o.runtimepath = vim.env.VIMRUNTIME` }],
  ["has not set it up", { setup: false, after: "" }],
  ["has disabled it", { setup: `{ output = RECORD, theme = "chiptune" }`, after: "p1.disable()" }],
] as const)("the script is harmless in an editor that %s", async (_, { after, ...options }) => {
  const e = await startShim(options);
  await e.sent(after);
  const server = await e.lua("return vim.v.servername");
  expect(await e.sent(async () => expect(await runHook(toItsEnd("attention"), server)).toEqual(SILENT))).toEqual([]);
  expect([await e.messages(), await e.lua("return vim.fn.execute('messages')")]).toEqual([[], ""]);
});

test("an agent does not wait for a busy editor, which plays the sound when it can", async () => {
  const e = await start();
  await e.expectNotifications(async () => {
    await e.input(`:echo "a\\nb\\nc"<CR>`);
    await e.untilPrompt();
    expect(await runHook("~/.local/bin/player-one-hook assistant_done", e.server)).toEqual(SILENT);
    expect((await e.nvim.mode).mode).toBe("r");
    await e.input("<CR>");
    await e.untilNotified();
  }, DONE);
});

test("a misspelt signal gets one message in the editor", async () => {
  const e = await start();
  expect(await runHook(toItsEnd("atention"), e.server)).toEqual(SILENT);
  expect(await e.messages()).toEqual([
    'player-one: agent hook: expected assistant_done, attention or command_failure, got "atention"; did you mean "attention"?',
  ]);
});

test("health warns in tmux, until a hook has reported", async () => {
  expect(await (await start()).health()).not.toMatch(TMUX_WARNING);
  const e = await start({ TMUX: join(scratch(), "socket,1,0") });
  expect(await e.health()).toMatch(TMUX_WARNING);
  await runHook(toItsEnd("attention"), e.server);
  const report = await e.health();
  expect(report).not.toMatch(TMUX_WARNING);
  expect(report).toContain("The last alert was attention from a script");
});
