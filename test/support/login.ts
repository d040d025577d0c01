// A user at a desktop with a recorded sound server, a server to log in to, and `player-one ssh` between them.
import { execFileSync, spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { attach } from "neovim";
import { later, scratch } from "./cleanup.ts";
import { SILENT_LOGGER, startNeovim } from "./neovim.ts";
import { newDesktopUser, startCommand } from "./remote.ts";
import { startServer } from "./sound-server.ts";
import { startSshd } from "./sshd.ts";

/** The environment of a new user at a desktop. sshd leaves their sockets in /tmp, and the test's end removes those. */
export function desktopEnvironment() {
  const env = { ...newDesktopUser(), TMPDIR: scratch(), TERM: "xterm" };
  const idFile = join(env.XDG_STATE_HOME, "player-one/desktop-id");
  later(() => {
    const prefix = existsSync(idFile) && `player-one-${readFileSync(idFile, "utf8").trim()}`;
    for (const name of readdirSync("/tmp"))
      if (prefix && name.startsWith(prefix)) rmSync(join("/tmp", name), { force: true });
  });
  return env;
}

export async function startRemoteUser() {
  const sound = await startServer();
  const env = { ...sound.env, ...desktopEnvironment() };
  const openLocalEditor = (options: string) => startNeovim({ env, setup: `{ ${options} }` });
  return { env, ear: await sound.record(), openLocalEditor };
}

/** An sshd with tmux. `lua` reaches an editor that listens on a socket in the home folder, without going through ssh. */
export async function startRemoteServer(options: Parameters<typeof startSshd>[0]) {
  const sshd = await startSshd({ programs: ["tmux"], ...options });
  const tmuxSocket = join(sshd.home, "tmux");
  later(() => {
    if (existsSync(tmuxSocket)) execFileSync("sh", ["-c", `tmux -S ${tmuxSocket} kill-server 2>/dev/null || true`]);
  });
  function editorAt(name: string) {
    const socket = connect(join(sshd.home, name)).on("error", () => {});
    later(() => socket.destroy());
    // The client would throw when the socket is destroyed.
    return attach({ reader: socket.pipe(new PassThrough()), writer: socket, options: { logger: SILENT_LOGGER } });
  }
  const lua = (name: string, code: string) => editorAt(name).request("nvim_exec_lua", [code, []]);
  return { ...sshd, editorAt, lua };
}

export type RemoteServer = Awaited<ReturnType<typeof startRemoteServer>>;

/** Runs a command in the server's home folder, in a terminal. */
export function login({ env }: { env: object }, server: RemoteServer, command: string, options: string[] = []) {
  const session = startCommand(env, ["ssh", "-F", server.config, "-tt", ...options, "server", `cd; ${command}`]);
  return { ...session, type: (keys: string) => session.proc.stdin.write(keys) };
}

/** As `login`, with plain ssh. */
export function plainLogin(server: RemoteServer, command: string) {
  const env = { ...process.env, TERM: "xterm" };
  const proc = spawn("ssh", ["-F", server.config, "-tt", "server", `cd; ${command}`], { env });
  later(() => proc.kill());
  proc.stdout.resume();
  return { type: (keys: string) => proc.stdin.write(keys) };
}
