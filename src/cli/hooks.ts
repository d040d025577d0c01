// `player-one hooks install` and `uninstall`: finds the coding agents, and rewrites their settings.
import { isUtf8 } from "node:buffer";
import { accessSync, constants, existsSync, mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { errorMessage, show, UserError } from "../base/errors.ts";
import { suggest } from "../base/suggest.ts";
import { writeAtomically } from "../files/write.ts";
import { hookCommand, inShim, isOnPath } from "../hooks/command.ts";
import { withHooks } from "../hooks/settings.ts";
import { printMessage } from "./play.ts";

type Action = "install" | "uninstall";

/** A row of agents.json, which the shim reads too. */
interface Agent {
  name: string;
  folder: { variable: string; default: string };
  file: string;
  events: string[];
  advice?: string;
}

const BYTE_ORDER_MARK = "\ufeff";
/** The name that the manual once gave a script for users to paste. */
const PASTED_SCRIPT = "player-one-hook";

const fileOf = ({ folder, file }: Agent): string =>
  join(process.env[folder.variable] || join(homedir(), folder.default), file);

function readSettings(file: string): string {
  const bytes = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  if (!isUtf8(bytes)) throw new Error("it is not in UTF-8");
  return bytes.toString();
}

async function writeSettings(file: string, text: string): Promise<void> {
  // Renaming would replace even a file that the user has protected.
  if (existsSync(file)) accessSync(file, constants.W_OK);
  mkdirSync(dirname(file), { recursive: true });
  await writeAtomically(file, (write) => write(text));
}

/** Resolves to what it has done. */
async function change(action: Action, command: string, agent: Agent): Promise<string[]> {
  const file = fileOf(agent);
  const original = readSettings(file);
  const mark = original.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  const before = original.trim() === "" ? "{}\n" : original.slice(mark.length);
  const after =
    action === "install" ? withHooks(before, agent.events, hookCommand(command)) : withHooks(before, [], "");
  if (after !== before) await writeSettings(file, mark + after);
  if (action === "uninstall") return [after === before ? "has none of our hooks" : `removed the hooks from ${file}`];
  const lines = [`is set up already, in ${file}`];
  if (after !== before) lines[0] = `added hooks for ${agent.events.join(", ")} to ${file}`;
  if (after !== before && agent.advice) lines.push(agent.advice);
  if (after.includes(PASTED_SCRIPT)) lines.push(`remove the hooks that run ${PASTED_SCRIPT}, which these replace`);
  return lines;
}

function chooseAgents(chosen?: string): [string, Agent][] {
  const agents: [string, Agent][] = Object.entries(
    JSON.parse(readFileSync(inShim("features/alerts/agents.json"), "utf8")),
  );
  const commands = agents.map(([command]) => command);
  if (chosen === undefined) {
    return agents.filter(([command, agent]) => isOnPath(command) || existsSync(dirname(fileOf(agent))));
  }
  if (commands.includes(chosen)) return agents.filter(([command]) => command === chosen);
  throw new UserError(
    "agent",
    `expected one of ${commands.join(", ")}, got ${show(chosen)}${suggest(chosen, commands)}`,
  );
}

/** Resolves to the exit status. A file that cannot be changed does not keep the other agents from being set up. */
export async function runHooks(
  action: Action,
  chosen: string | undefined,
  print: (line: string) => void,
): Promise<number> {
  const agents = chooseAgents(chosen);
  if (agents.length === 0) throw new UserError("", "found none of Claude Code, Codex and Gemini CLI");
  let status = 0;
  for (const [command, agent] of agents) {
    try {
      for (const line of await change(action, command, agent)) print(`${agent.name}: ${line}`);
    } catch (error) {
      printMessage(`${agent.name}: ${fileOf(agent)} is left as it is: ${errorMessage(error)}`);
      status = 1;
    }
  }
  return status;
}
