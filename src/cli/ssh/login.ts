// `player-one ssh`: runs the user's ssh with a forwarded socket, and serves sound on it until the logout.
// A server that refuses the socket must cost the user only the sound: neither the login nor a second prompt.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { desktopId, randomId } from "../../remote/desktop-id.ts";
import type { DesktopSettings } from "../../remote/permissions.ts";
import { whileServing } from "../serve.ts";
import { control, startMaster, untilListening } from "./master.ts";
import { runUntilLogout, startSsh } from "./process.ts";
import { resolveSettings, runsShell, type SshSettings } from "./settings.ts";

/** Tells an editor which socket is its own login's. Many servers accept variables that start with `LC_`. */
const SOCKET_VARIABLE = "LC_PLAYER_ONE_SOCKET";
const REFUSED = "player-one: no sound, because the server has refused to forward its socket\n";

interface Login {
  /** The user's arguments, after the option that sends `SOCKET_VARIABLE`. */
  args: string[];
  settings: SshSettings;
  remotePath: string;
  /** The argument of `-R`. */
  forward: string;
  /** Lets go of the editors, so that ssh does not wait for them. */
  disconnectEditors(): void;
}

/**
 * The editor looks for this name; see the shim's remote/socket_file.lua. sshd never removes a socket's file, so each
 * connection needs a new name. It makes the socket private, and /tmp is the one folder that every server has.
 */
const newRemotePath = (): string => `/tmp/player-one-${desktopId()}${randomId()}.sock`;

/** A socket's path is short, and ssh gives `:`, `%` and `$` a meaning in it. */
const temporaryFolder = (): string => (/^[\w./-]{1,50}$/.test(tmpdir()) ? tmpdir() : "/tmp");

/** One ssh that asks for the socket itself, and only warns if that is refused. */
async function logInDirectly({ args, settings, forward, disconnectEditors }: Login): Promise<number> {
  const allArgs = ["-R", forward, ...args];
  const status = await (runsShell(settings) ? runUntilLogout(allArgs, disconnectEditors) : startSsh(allArgs).status);
  // It may have left a master behind.
  const masterPath = settings.get("controlpath");
  if (masterPath) await control(masterPath, "cancel", "-R", forward);
  return status;
}

/** Asks the master for the socket separately. If a session's own request is refused, ssh logs in again. */
async function logInThrough(masterPath: string, { forward }: Login, args: string[]): Promise<number | undefined> {
  const isForwarded = await control(masterPath, "forward", "-R", forward);
  if (!isForwarded && !(await control(masterPath, "check"))) return undefined;
  if (!isForwarded) process.stderr.write(REFUSED);
  const status = await startSsh(args).status;
  if (isForwarded) await control(masterPath, "cancel", "-R", forward);
  return status;
}

/** With `ExitOnForwardFailure`, only a socket that is asked of a master can be refused without ending the login. */
async function logInWithNewMaster(login: Login, folder: string): Promise<number> {
  const { args, settings, remotePath, disconnectEditors } = login;
  const usersPath = settings.get("controlmaster") === "false" ? undefined : settings.get("controlpath");
  const path = usersPath ?? join(folder, "master");
  const pathOptions = usersPath ? [] : ["-o", `ControlPath=${path}`, "-o", "ControlPersist=no"];
  // A master misreads the replies to the user's own -R if it gets ours meanwhile. With -f, it exits when it has them.
  const hasRemoteForward = settings.has("remoteforward");
  const master = startMaster([...(hasRemoteForward ? ["-f"] : []), ...pathOptions, ...args], remotePath);
  if (hasRemoteForward) await master.status;
  if (!(await untilListening(master, path))) return master.status;
  // The master has made the user's own forwardings.
  const sessionOptions = ["-o", "ControlMaster=no", "-o", "ClearAllForwardings=yes", ...pathOptions];
  const status = await logInThrough(path, login, [...sessionOptions, ...args]);
  disconnectEditors();
  const persists = usersPath !== undefined && settings.get("controlpersist") !== "no";
  if (!persists) await control(path, "stop");
  const masterStatus = await master.status;
  return status ?? masterStatus;
}

/** `folder` is private. */
async function logIn(login: Login, folder: string): Promise<number> {
  const { settings, args } = login;
  const masterPath = settings.get("controlpath");
  const usesMaster = masterPath !== undefined && !["true", "ask"].includes(settings.get("controlmaster") ?? "");
  const status = usesMaster ? await logInThrough(masterPath, login, args) : undefined;
  if (status !== undefined) return status;
  if (settings.get("exitonforwardfailure") !== "yes") return logInDirectly(login);
  return runsShell(settings) ? logInWithNewMaster(login, folder) : startSsh(args).status;
}

/** Windows' ssh has no master process, and draws on the console only through its own standard output. */
function logInOnWindows({ args, forward }: Login): Promise<number> {
  return startSsh(["-R", forward, "-o", "ExitOnForwardFailure=no", ...args]).status;
}

/** Resolves to ssh's exit status. */
export async function runSsh(usersArgs: string[], desktop: DesktopSettings): Promise<number> {
  // Windows would otherwise prefer an ssh.exe in the working folder.
  if (process.platform === "win32") process.env.NoDefaultCurrentDirectoryInExePath = "1";
  const settings = await resolveSettings(usersArgs);
  const endsAtOnce = settings.size === 0 || settings.get("forkafterauthentication") === "yes";
  if (endsAtOnce) return startSsh(usersArgs).status;
  const remotePath = newRemotePath();
  process.env[SOCKET_VARIABLE] = remotePath;
  const args = ["-o", `SendEnv=${SOCKET_VARIABLE}`, ...usersArgs];
  const loginFor = (address: string, disconnectEditors: () => void): Login => {
    return { args, settings, remotePath, forward: `${remotePath}:${address}`, disconnectEditors };
  };
  if (process.platform === "win32") {
    const restricted = { ...desktop, socketName: basename(remotePath) };
    return whileServing({ port: 0 }, restricted, (...served) => logInOnWindows(loginFor(...served)));
  }
  const folder = mkdtempSync(join(temporaryFolder(), "player-one-"));
  try {
    const path = join(folder, "sound");
    return await whileServing({ path }, desktop, (...served) => logIn(loginFor(...served), folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
