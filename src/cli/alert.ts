// `player-one alert`, which runs the same hook as coding agents do, and the playing of an alert that no editor takes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, UserError } from "../base/errors.ts";
import { toNumber } from "../describe/fields.ts";
import { CLOSING_MARGIN_MS } from "../engine/waiting.ts";
import { ensureLauncher, hookArguments, neovim } from "../hooks/command.ts";
import { NO_BUILD } from "../install/installation.ts";
import type { Emit, Events, Requests, Status } from "../rpc/messages.ts";
import { Session } from "../rpc/session.ts";
import { readRecord } from "../shared/editor-record.ts";

export const ALERTS = ["attention", "done", "success", "failure"];

const POLL_MS = 20;
/** An entry may loop, and nothing would stop it. */
const MAX_PLAYING_MS = 30000;

/** Resolves to the exit status. */
export async function runAlert(alert?: string, status?: string): Promise<number> {
  if ((alert === undefined) === (status === undefined)) {
    throw new UserError("alert", `expected one of ${ALERTS.join(", ")}, or else --status`);
  }
  // Windows' statuses may be negative, which Neovim would take for an option.
  const word =
    alert ?? String(toNumber(status, { min: -(2 ** 31), max: 2 ** 32 - 1, integer: true }, "--status") >>> 0);
  const hook = spawn(neovim(), hookArguments(ensureLauncher(), word), { stdio: ["ignore", "ignore", "inherit"] });
  const [code] = await once(hook, "exit").catch((error) => {
    throw new UserError("", `cannot run ${neovim()}: ${errorMessage(error)}`);
  });
  return code ?? 1;
}

function problemIn(event: keyof Events, args: unknown[]): string | undefined {
  if (event === "error") return (args as Events["error"])[0];
  if (event === "entry_problem" && args[1] === "error") return (args as Events["entry_problem"])[2];
  if (event === "no_output") return "no audio output works; see :checkhealth player-one";
}

/** Sends a session of its own what the editor would have sent its host, so the mute and the turns apply as usual. */
export async function playAlert(signal: string, recordFile: string): Promise<void> {
  const { settings, alerts } = readRecord(recordFile);
  const triggers = alerts?.triggers.filter((trigger) => trigger.signal === signal) ?? [];
  if (!alerts || triggers.length === 0) return;
  let problem: string | undefined;
  const emit: Emit = (event, ...args) => {
    problem ??= problemIn(event, args);
  };
  const session = new Session(emit, alerts.saved_folder, NO_BUILD);
  const ask = async (method: keyof Requests, ...args: unknown[]): Promise<unknown> => session.ask(method, args);
  try {
    await ask("configure", { ...settings, continues_recording: true });
    for (const [name, sound] of Object.entries(alerts.names)) await ask("define", name, sound);
    for (const [name, timbre] of Object.entries(alerts.voices)) await ask("voice", name, timbre);
    await ask("theme", alerts.entries);
    const { output } = (await ask("status")) as Status;
    for (const { entry, gain } of triggers) await ask("trigger", entry, Date.now(), null, gain, true);
    const deadline = performance.now() + MAX_PLAYING_MS;
    while (session.isBusy && performance.now() < deadline) await sleep(POLL_MS);
    await sleep((output?.latency ?? 0) * 1000 + CLOSING_MARGIN_MS);
  } finally {
    session.close();
  }
  if (problem) throw new UserError("", problem);
}
