import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { attach } from "neovim";
import { findNeovim, minorOf } from "../../scripts/current-nvim.mjs";
import { later, scratch } from "./cleanup.ts";
import { needSpeaker, needThat } from "./needs.ts";
import { watchScreen } from "./screen.ts";

export const NVIM = findNeovim();
export const NVIM_MINOR = minorOf(NVIM);

const ignore = () => undefined as never;
export const SILENT_LOGGER = { level: "error", info: ignore, warn: ignore, error: ignore, debug: ignore };

/** The tests may be run in an editor's terminal, over ssh, or from a shell that exports where its files are. */
const NOT_INHERITED = {
  NVIM: undefined,
  SSH_CONNECTION: undefined,
  PLAYER_ONE_SOCKET: undefined,
  LC_PLAYER_ONE_SOCKET: undefined,
  HISTFILE: undefined,
  ZDOTDIR: undefined,
};

/** An editor that builds the plugin needs these from the real home. */
const NPM_FILES = { npm_config_userconfig: join(homedir(), ".npmrc"), npm_config_cache: join(homedir(), ".npm") };

export interface NeovimOptions {
  /** Lua for `setup`'s argument, in which `RECORD` is the file output; or false for no call. */
  setup?: string | false;
  /** Lua that runs before `setup`. */
  init?: string;
  env?: Record<string, string | undefined>;
  /** The plugin's folder. */
  root?: string;
  /** The working folder, which also holds the profile. */
  folder?: string;
  /** The file that `RECORD` names. */
  recording?: string;
  /** More arguments for Neovim's command line. */
  args?: string[];
  ui?: boolean;
  /** Whether to wait for the host and its output. */
  ready?: boolean;
}

/**
 * A real Neovim with a UI attached and a home and profile of its own. `beep(hz, seconds)` is a plain sine.
 * The benchmark uses it as it is. Tests use editor.ts, which adds ways to wait for the editor and the host.
 */
export async function startNeovim(options: NeovimOptions = {}) {
  const { setup = "{ output = RECORD, theme = {} }", root = process.cwd(), folder = scratch(), ui = true } = options;
  needThat(NVIM_MINOR >= 7, `${NVIM} is not installed, or does not start`);
  if (String(setup).includes('output = "speaker"')) needSpeaker();
  const recording = options.recording ?? join(scratch(), "heard.wav");
  const HOME = scratch();
  const init = join(HOME, "init.lua");
  writeFileSync(
    init,
    `vim.opt.runtimepath:prepend([[${root}]])
    vim.o.swapfile, vim.o.cmdheight, vim.o.more = false, 2, false
    MESSAGES, RECORD = {}, { file = [[${recording}]] }
    vim.notify = function(message) table.insert(MESSAGES, message) end
    function beep(hz, seconds) return { tone = hz, duration = seconds or 0.06, waveform = "sine" } end
    ${options.init ?? ""}
    p1 = require("player-one")
    ${setup === false ? "" : `p1.setup(${setup})`}`,
  );
  const homes = Object.fromEntries(
    ["CONFIG", "DATA", "STATE", "CACHE"].map((name) => [`XDG_${name}_HOME`, join(folder, name)]),
  );
  const proc = spawn(
    NVIM,
    ["--embed", ...(ui ? [] : ["--headless"]), "-i", "NONE", "-u", init, ...(options.args ?? [])],
    {
      cwd: folder,
      env: { ...NPM_FILES, ...process.env, ...NOT_INHERITED, HOME, ...homes, ...options.env },
    },
  );
  const exited = once(proc, "exit");
  proc.stdin.on("error", () => {});
  later(() => proc.kill("SIGKILL") && exited);
  const nvim = attach({ proc, options: { logger: SILENT_LOGGER } });
  const grid = watchScreen(nvim);
  if (ui) await nvim.request("nvim_ui_attach", [80, 24, { ext_linegrid: true }]);

  // biome-ignore lint/suspicious/noExplicitAny: Lua returns whatever the test asks for
  const lua = (code: string, ...args: unknown[]): Promise<any> => nvim.request("nvim_exec_lua", [code, args]);
  const status = () => lua("return (p1.status())");

  /** Sends each key, or group of keys, at a steady pace, whatever the editor is doing. */
  async function typeEvery(ms: number, keys: string[]) {
    for (const key of keys) {
      nvim.notify("nvim_input", [key]);
      await sleep(ms);
    }
  }

  /** The rows of the screen. */
  async function screen() {
    await nvim.command("redraw");
    // The UI's events come ahead of the next answer.
    await lua("return");
    return grid.map((row) => row.map(({ text }) => text).join(""));
  }

  if (options.ready ?? setup !== false) await status();
  return { nvim, grid, proc, exited, folder, recording, lua, status, typeEvery, screen };
}

/** What `:UpdateRemotePlugins` has written. It takes a while, and is the same for every profile. */
let manifest: string | undefined;

/** Registers the host as a remote plugin in a profile, and gives the options for an editor with that profile. */
export async function remotePluginProfile(folder = scratch()) {
  const init = `vim.g.node_host_prog = [[${resolve("node_modules/neovim/bin/cli.js")}]]`;
  const path = join(folder, "DATA/nvim/rplugin.vim");
  if (!manifest) {
    await (await startNeovim({ init, folder, setup: false })).nvim.command("silent UpdateRemotePlugins");
    manifest = readFileSync(path, "utf8");
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, manifest);
  return { init, folder };
}

export type Neovim = Awaited<ReturnType<typeof startNeovim>>;
