// A user with coding agents. The agents are imitated: their hooks are run with events like those that they send.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "vitest";
import { scratch } from "./cleanup.ts";
import { commandLine } from "./command-line.ts";
import { until } from "./editor.ts";
import { pathOf } from "./fake-programs.ts";
import { NVIM } from "./neovim.ts";

export const SETTINGS = {
  claude: ".claude/settings.json",
  codex: ".codex/hooks.json",
  gemini: ".gemini/settings.json",
};
export const SILENT = { stdout: "", stderr: "" };

/** The environment of a new user, whose `nvim` is the one under test. */
export function agentUser() {
  const HOME = scratch();
  const bin = join(HOME, ".local/bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(pathOf(NVIM), join(bin, "nvim"));
  symlinkSync(process.execPath, join(bin, "node"));
  copyFileSync("test/fixtures/player-one-hook", join(bin, "player-one-hook"));
  const unset = { NVIM: undefined, CLAUDE_CONFIG_DIR: undefined, CODEX_HOME: undefined, GEMINI_CLI_HOME: undefined };
  return { ...unset, HOME, XDG_STATE_HOME: join(HOME, ".local/state"), PATH: `${bin}:/usr/bin:/bin`, TMUX: "" };
}

export type AgentUser = ReturnType<typeof agentUser>;

/** Runs a command as agents do: with no terminal, and an event on its input. It throws unless the status is 0. */
export function runAsHook(env: object, command: string, event: object | string = {}) {
  const hook = promisify(execFile)("setsid", ["--wait", "sh", "-c", command], { env: { ...env } });
  hook.child.stdin.on("error", () => {}).end(typeof event === "string" ? event : JSON.stringify(event));
  return hook;
}

/** Sets up an agent, and returns a function that sends one of its events to whichever hooks it has for that. */
export async function setUpAgent(user: AgentUser, agent: keyof typeof SETTINGS) {
  await commandLine(user, "hooks", "install", agent);
  const { hooks } = JSON.parse(readFileSync(join(user.HOME, SETTINGS[agent]), "utf8"));
  return (name: string, fields: object = {}, env: object = {}) => {
    const event = { hook_event_name: name, session_id: "one", cwd: user.HOME, ...fields };
    return runAsHook({ ...user, ...env }, hooks[name]?.at(-1).hooks[0].command ?? "true", event);
  };
}

/** Runs `send`, and waits until the hook's second process has ended. It is marked by a variable. */
export async function delivered(send: (env: object) => Promise<unknown>) {
  const mark = `MARK=${scratch()}`;
  expect(await send({ MARK: mark.slice(5) })).toEqual(SILENT);
  const hasMark = (pid: string) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, "utf8").includes(mark);
    } catch {
      return false;
    }
  };
  await until(() => !readdirSync("/proc").some(hasMark));
}
