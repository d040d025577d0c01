// Runs ssh in the user's terminal, as a shell would.
import { type ChildProcess, execFile, type StdioOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { errorCode, errorMessage, UserError } from "../../base/errors.ts";
import { waitAtMost } from "../../base/timeout.ts";
import { STOP_SIGNALS } from "../serve.ts";

/** A program that ssh has left in the background may keep its output open. */
const FLUSH_TIMEOUT_MS = 1000;
/** Long enough for the signal about the end of `ps` to have arrived. */
const PS_PAUSE_MS = 20;

export interface Ssh {
  child: ChildProcess;
  /** As a shell gives it. */
  status: Promise<number>;
}

/** ssh's escape `~^Z` stops only ssh, and the user's shell takes the terminal back only when we stop too. */
function stopWith(ssh: ChildProcess): void {
  let isChecking = false;
  process.on("SIGCHLD", () => {
    if (isChecking) return;
    isChecking = true;
    execFile("ps", ["-o", "stat=", "-p", String(ssh.pid)], (_, state) => {
      if (state.trim().startsWith("T")) process.kill(process.pid, "SIGTSTP");
      setTimeout(() => {
        isChecking = false;
      }, PS_PAUSE_MS).unref();
    });
  });
}

export function startSsh(args: string[], stdio: StdioOptions = "inherit"): Ssh {
  const child = spawn("ssh", args, { stdio });
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.kill(signal));
  const status = once(child, "exit").then(
    ([code, signal]) => code ?? 128 + constants.signals[signal as NodeJS.Signals],
    (error) => {
      const cause = errorCode(error) === "ENOENT" ? "it was not found; install OpenSSH" : errorMessage(error);
      throw new UserError("ssh", cause);
    },
  );
  return { child, status };
}

/**
 * At logout, ssh waits for forwarded connections, and an editor in tmux never closes its own. The only sign that ssh
 * gives of the logout is to close its standard output. That therefore goes through `cat`, which then exits.
 */
export async function runUntilLogout(args: string[], onLogout: () => void): Promise<number> {
  const cat = spawn("cat", { stdio: ["pipe", "inherit", "ignore"] }).on("error", () => {});
  if (cat.pid === undefined) return startSsh(args).status;
  const copied = once(cat, "exit").then(onLogout);
  const ssh = startSsh(args, ["inherit", cat.stdin, "inherit"]);
  cat.stdin.destroy();
  cat.unref();
  stopWith(ssh.child);
  const status = await ssh.status;
  await waitAtMost(FLUSH_TIMEOUT_MS, copied);
  return status;
}
