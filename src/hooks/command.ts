// The command that runs the hook, which is lua/player-one/hook.lua. It names neither the plugin's folder nor Node,
// since updates move those, but a launcher in the shared folder. Each editor points that to its own plugin.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { launcherFolder } from "../base/bundle.ts";
import { UserError } from "../base/errors.ts";
import { lastRecord } from "../shared/editor-record.ts";
import { sharedFolder } from "../shared/folder.ts";

const isWindows = process.platform === "win32";
const withSlashes = (path: string): string => (isWindows ? path.replaceAll("\\", "/") : path);

export const inShim = (path: string): string => join(launcherFolder(), "../../../lua/player-one", path);

export function isOnPath(program: string): boolean {
  const names = isWindows ? [`${program}.exe`, `${program}.cmd`] : [program];
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.some((folder) => names.some((name) => existsSync(join(folder, name))));
}

/** A plain name survives an update of Neovim. A path is for one that the user starts through an alias. */
export const neovim = (): string => (isOnPath("nvim") ? "nvim" : (lastRecord()?.neovim ?? "nvim"));

/** Writes the launcher unless an editor has, and returns its path. */
export function ensureLauncher(): string {
  const launcher = join(sharedFolder(), "hook.lua");
  if (existsSync(launcher)) return launcher;
  mkdirSync(dirname(launcher), { recursive: true, mode: 0o700 });
  writeFileSync(launcher, `pcall(dofile, ${JSON.stringify(withSlashes(inShim("hook.lua")))})\n`, { mode: 0o600 });
  return launcher;
}

/** `+q` ends Neovim if the launcher or the plugin is gone. */
export const hookArguments = (launcher: string, word: string): string[] => [
  "--clean",
  "--headless",
  "-u",
  launcher,
  "+q",
  word,
];

/** Double quotes mean the same to sh, fish, cmd and PowerShell, unless they hold one of these characters. */
function quoted(path: string): string {
  const special = /["$`%\\]/.exec(path);
  if (special) throw new UserError(path, `a hook's command cannot hold the ${special[0]} in this path`);
  return `"${path}"`;
}

/** Neovim expands the `~`, so settings that are shared between machines work on each. */
export function hookCommand(agent: string): string {
  const launcher = withSlashes(ensureLauncher());
  const isAtHome = !isWindows && launcher.startsWith(`${homedir()}/`);
  const portable = isAtHome ? `~${launcher.slice(homedir().length)}` : launcher;
  // PowerShell takes a quoted program for a string.
  const program = isWindows || neovim() === "nvim" ? "nvim" : quoted(neovim());
  return [program, ...hookArguments(quoted(portable), agent)].join(" ");
}

export const isHookCommand = (command: unknown): boolean =>
  typeof command === "string" && command.includes("player-one/hook.lua");
