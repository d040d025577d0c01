// Finds the Neovim for the tests, the benchmark and the manual.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/** An older Neovim would skip the tests of what most users run. */
const CURRENT_MINOR = 12;
export const CURRENT_SUITE = "forky";

/** 12 for Neovim 0.12, and NaN if there is none. @param {string} nvim */
export function minorOf(nvim) {
  const { stdout } = spawnSync(nvim, ["--version"], { encoding: "utf8" });
  return Number(/v0\.(\d+)/.exec(stdout ?? "")?.[1]);
}

/** The one in PLAYER_ONE_NVIM, or the system's if it is current, or else the one that scripts/get-nvim has unpacked. */
export function findNeovim() {
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  const unpacked = join(cache, "debian-nvim", CURRENT_SUITE, "bin/nvim");
  if (process.env.PLAYER_ONE_NVIM) return process.env.PLAYER_ONE_NVIM;
  return minorOf("nvim") >= CURRENT_MINOR || !existsSync(unpacked) ? "nvim" : unpacked;
}

export const lacksCurrentNeovim = () => !process.env.PLAYER_ONE_NVIM && !(minorOf(findNeovim()) >= CURRENT_MINOR);
