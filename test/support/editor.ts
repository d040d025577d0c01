import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { attach } from "neovim";
import { later, scratch } from "./cleanup.ts";
import { readWav } from "./listen.ts";
import { need, needSpeaker } from "./needs.ts";
import { watchScreen } from "./screen.ts";

export { sleep };
export const NVIM = process.env.PLAYER_ONE_NVIM ?? "nvim";
/** 12 for Neovim 0.12, and NaN if there is none. */
export const NVIM_MINOR = Number(
  /v0\.(\d+)/.exec(spawnSync(NVIM, ["--version"], { encoding: "utf8" }).stdout ?? "")?.[1],
);

interface Options {
  /** Lua for `setup`'s argument, in which `RECORD` is the file output; or false for no call. */
  setup?: string | false;
  init?: string;
  env?: Record<string, string | undefined>;
  root?: string;
  folder?: string;
  ui?: boolean;
  /** Whether to wait for the host and its output. */
  ready?: boolean;
}

/** A real Neovim with a UI attached and a profile of its own. `beep(hz, seconds)` is a plain sine. */
export async function startEditor(options: Options = {}) {
  const { setup = "{ output = RECORD, theme = {} }", root = process.cwd(), folder = scratch(), ui = true } = options;
  need(NVIM);
  if (String(setup).includes('output = "speaker"')) needSpeaker();
  const recording = join(scratch(), "heard.wav");
  const init = join(scratch(), "init.lua");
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
  const proc = spawn(NVIM, ["--embed", ...(ui ? [] : ["--headless"]), "-i", "NONE", "-u", init], {
    cwd: folder,
    env: { ...process.env, ...homes, ...options.env },
  });
  const exited = once(proc, "exit");
  proc.stdin.on("error", () => {});
  later(() => proc.kill("SIGKILL") && exited);
  const ignore = () => undefined as never;
  const nvim = attach({
    proc,
    options: { logger: { level: "error", info: ignore, warn: ignore, error: ignore, debug: ignore } },
  });
  const grid = watchScreen(nvim);
  if (ui) await nvim.request("nvim_ui_attach", [80, 24, { ext_linegrid: true }]);

  // biome-ignore lint/suspicious/noExplicitAny: Lua returns whatever the test asks for
  const lua = (code: string, ...args: unknown[]): Promise<any> => nvim.request("nvim_exec_lua", [code, args]);
  const position = () => (existsSync(recording) ? Math.max(0, Math.floor((statSync(recording).size - 44) / 4)) : 0);
  const editor = {
    ...{ nvim, grid, proc, exited, folder, recording, lua },
    status: () => lua("return (p1.status())"),
    messages: (): Promise<string[]> => lua("vim.wait(20) return MESSAGES"),
    /** Sends each key, or group of keys, and pauses after it. */
    async press(keys: string[], pause = 80) {
      for (const key of keys) {
        nvim.notify("nvim_input", [key]);
        await sleep(pause);
      }
    },
    /** What the file output records from now until `tail` ms after `act`. */
    async listen(act: string | (() => unknown), tail = 250) {
      const from = position();
      await (typeof act === "string" ? lua(act) : act());
      await sleep(tail);
      return readWav(recording).left.subarray(from);
    },
    screen: () =>
      lua('vim.cmd("redraw")').then(() =>
        sleep(30).then(() => grid.map((row) => row.map(({ text }) => text).join(""))),
      ),
  };
  if (options.ready ?? setup !== false) await editor.status();
  return editor;
}

/** Registers the host as a remote plugin in a profile, and gives the options for an editor with that profile. */
export async function remotePluginProfile(folder = scratch()) {
  const init = `vim.g.node_host_prog = [[${resolve("node_modules/neovim/bin/cli.js")}]]`;
  await (await startEditor({ init, folder, setup: false })).nvim.command("silent UpdateRemotePlugins");
  return { init, folder };
}

export type Editor = Awaited<ReturnType<typeof startEditor>>;
