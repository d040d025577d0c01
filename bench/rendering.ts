// Measures `player-one render` against ffmpeg: decoding ten minutes of each format, and resampling them.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../test/support/cleanup.ts";
import { median } from "./measure.ts";

const CLI = "rplugin/node/player-one/cli.js";
const ROUNDS = 3;
/** Two chords that move, over noise, so that the encoders have something like music to do. */
const SIGNAL = "0.3*sin(2*PI*(220+40*sin(t))*t)+0.05*random(0)|0.3*sin(2*PI*330*t)*sin(t)+0.05*random(1)";

const CASES = {
  wav: { extension: "wav", rate: 44100 },
  mp3: { extension: "mp3", rate: 44100 },
  flac: { extension: "flac", rate: 44100 },
  ogg: { extension: "ogg", rate: 44100 },
  "wav at 48 kHz": { extension: "wav", rate: 48000 },
};

/** The seconds that a command takes, and its highest resident size in MB. */
function costOf(command: string[], folder: string): { seconds: number; memory: number } {
  const report = join(folder, "time");
  execFileSync("/usr/bin/time", ["-f", "%e %M", "-o", report, ...command]);
  const [seconds, kilobytes] = readFileSync(report, "utf8").split(" ").map(Number);
  return { seconds, memory: kilobytes / 1024 };
}

export async function rendering(): Promise<Record<string, object>> {
  const folder = scratch();
  const ffmpeg = (...args: string[]): string[] => ["ffmpeg", "-v", "error", "-y", ...args];
  const [piece, out] = [join(folder, "piece.wav"), join(folder, "out.wav")];
  costOf(ffmpeg("-f", "lavfi", "-i", `aevalsrc='${SIGNAL}':d=20`, piece), folder);
  const results: Record<string, object> = {};
  for (const [name, { extension, rate }] of Object.entries(CASES)) {
    const input = join(folder, `in.${extension}`);
    costOf(ffmpeg("-stream_loop", "29", "-i", piece, "-ar", String(rate), input), folder);
    function write(command: string[]): ReturnType<typeof costOf> {
      rmSync(out, { force: true });
      return costOf(command, folder);
    }
    const render = [process.execPath, CLI, "render", input, "-o", out];
    const rounds = Array.from({ length: ROUNDS }, () => [
      write(render),
      write(ffmpeg("-i", input, "-ar", "44100", out)),
    ]);
    const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side].seconds)));
    costOf(ffmpeg("-stream_loop", "2", "-i", piece, "-ar", String(rate), input), folder);
    const memoryForAMinute = write(render).memory;
    results[name] = { ours, ffmpeg: theirs, ratio: ours / theirs, memory: rounds[0][0].memory, memoryForAMinute };
  }
  return results;
}
