// ssh's master processes, which share one connection between sessions, and take commands on a control socket.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { type Ssh, startSsh } from "./process.ts";

const COMMAND_TIMEOUT_MS = 5000;
const POLL_MS = 10;

/** Sends a master a command such as `check`. Resolves to whether that has succeeded. */
export function control(path: string, ...command: string[]): Promise<boolean> {
  const args = ["-F", "none", "-S", path.replaceAll("%", "%%"), "-O", ...command, "host"];
  return promisify(execFile)("ssh", args, { timeout: COMMAND_TIMEOUT_MS }).then(
    () => true,
    () => false,
  );
}

/** Logs in without a session, with ssh's own prompts. Its messages that name `ownName` are left out. */
export function startMaster(args: string[], ownName: string): Ssh {
  const master = startSsh(["-N", "-o", "ControlMaster=auto", ...args], ["inherit", "inherit", "pipe"]);
  master.child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    const lines = text.split(/(?<=\n)/);
    process.stderr.write(lines.filter((line) => !line.includes(ownName)).join(""));
  });
  return master;
}

/** Resolves to false if the login fails. A master with `ControlPersist` goes on in the background, and exits with 0. */
export async function untilListening({ child }: Ssh, path: string): Promise<boolean> {
  for (;;) {
    const hasExited = child.exitCode !== null || child.signalCode !== null;
    if (existsSync(path) && (await control(path, "check"))) return true;
    if (hasExited) return false;
    await sleep(POLL_MS);
  }
}
