// Opens Neovim with the plugin in a clean profile. With no terminal or no audio device, it records a scripted edit.
import { spawnSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const profile = mkdtempSync(join(tmpdir(), "player-one-demo-"));
const hasDevice = () => spawnSync("node", ["rplugin/node/player-one/cli.js", "play", "{tone: 0}"]).status === 0;
const recording = process.stdin.isTTY && process.stdout.isTTY && hasDevice() ? "" : join(profile, "demo.wav");
if (recording) console.error("No terminal or no audio device: recording a scripted edit.");

const args = ["--clean", "-n", "-u", resolve("scripts/demo.lua"), join(profile, "demo.txt")];
const { status } = spawnSync("nvim", recording ? ["--headless", ...args] : args, {
  stdio: recording ? "ignore" : "inherit",
  env: { ...process.env, XDG_DATA_HOME: profile, XDG_STATE_HOME: profile, PLAYER_ONE_RECORDING: recording },
});
if (recording && status === 0) console.log(recording);
process.exitCode = status ?? 1;
