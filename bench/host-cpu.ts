// Measures the host's share of a core: while typing, during music, and while typing on a machine without a device.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cleanUp } from "../test/support/cleanup.ts";
import { type Neovim, startNeovim } from "../test/support/neovim.ts";
import { audioEnvironment, startServer } from "../test/support/sound-server.ts";

const SECONDS = 20;
/** 60 words a minute. */
const KEYS_PER_SECOND = 5;
const TICKS_PER_SECOND = 100;

/** The user and system time of a process, and of its children that have ended. */
function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /s, "").split(" ");
  return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks) / TICKS_PER_SECOND, 0);
}

/** The first round lets V8 compile the code. */
async function percentDuring(e: Neovim, work: () => Promise<unknown>): Promise<number> {
  const { pid } = await e.status();
  await work();
  const before = cpuSeconds(pid);
  await work();
  const percent = (100 * (cpuSeconds(pid) - before)) / SECONDS;
  await cleanUp();
  return percent;
}

async function typing(env: Record<string, string>): Promise<number> {
  const e = await startNeovim({ env, setup: "" });
  await e.typeEvery(1000, ["i"]);
  return percentDuring(e, () => e.typeEvery(1000 / KEYS_PER_SECOND, Array(SECONDS * KEYS_PER_SECOND).fill("x")));
}

async function music(env: Record<string, string>): Promise<number> {
  const e = await startNeovim({ env, setup: "" });
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-f",
    "lavfi",
    "-i",
    "anoisesrc=d=60:r=44100",
    "-ac",
    "2",
    join(e.folder, "a.mp3"),
  ]);
  await e.lua(`assert(p1.music({ file = "a.mp3" }).duration > ${2 * SECONDS})`);
  return percentDuring(e, () => sleep(SECONDS * 1000));
}

async function serverEnvironment(kind: "pulse" | "pipewire"): Promise<Record<string, string>> {
  const server = await startServer(kind);
  await server.record({ latency: 100 });
  return server.env;
}

export async function hostCpu(): Promise<Record<string, number>> {
  const results: Record<string, number> = {};
  for (const kind of ["pulse", "pipewire"] as const) {
    results[`${kind}: typing`] = await typing(await serverEnvironment(kind));
    results[`${kind}: music`] = await music(await serverEnvironment(kind));
  }
  return { ...results, "no device: typing": await typing(audioEnvironment()) };
}
