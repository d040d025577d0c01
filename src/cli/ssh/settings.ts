// Asks ssh which settings it would use for the user's arguments.
import { spawn } from "node:child_process";
import { text } from "node:stream/consumers";

/** A `Match exec` command that takes this long may be waiting for the user, who must then see what it has printed. */
const SHOW_MESSAGES_MS = 1000;

/** By their names in lower case. */
export type SshSettings = Map<string, string>;

/** Empty if ssh rejects the arguments. Its messages are left to the real run, which prints them again. */
export async function resolveSettings(args: string[]): Promise<SshSettings> {
  const ssh = spawn("ssh", ["-G", ...args], { stdio: ["ignore", "pipe", "pipe"] }).on("error", () => {});
  const timer = setTimeout(() => ssh.stderr.pipe(process.stderr), SHOW_MESSAGES_MS);
  const printed = await text(ssh.stdout);
  clearTimeout(timer);
  ssh.stderr.destroy();
  return new Map([...printed.matchAll(/^(\w+) (.*?)\r?$/gm)].map(([, name, value]) => [name, value]));
}

/** False for `-N`, `-W` and `-s`. Before OpenSSH 8.7, the settings do not show those. */
export const runsShell = (settings: SshSettings): boolean => (settings.get("sessiontype") ?? "default") === "default";
