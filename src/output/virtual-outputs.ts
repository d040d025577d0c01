// The outputs that need no device: `none`, which discards the audio, and `file`, which records it as WAV.
import { closeSync, existsSync, openSync, realpathSync, renameSync, statSync, writeSync } from "node:fs";
import { parse } from "node:path";
import { errorMessage } from "../base/errors.ts";
import { WAV_HEADER_BYTES, wavHeader } from "../base/pcm.ts";
import { RATE } from "../base/units.ts";
import { FORMAT, type OpenOutput, type Output, type OutputCallbacks } from "./output.ts";

const TICK_MS = 4;
const FRAME_BYTES = (FORMAT.channels * FORMAT.bits) / 8;
const MAX_WAV_BYTES = 2 ** 32 - 2 ** 24;

/** Reads the mix in real time, driven by a timer. */
class VirtualOutput implements Output {
  readonly latency = 0;
  readonly streams = 1;
  readonly devices = [];
  private timer?: NodeJS.Timeout;
  private start = 0;
  private frames = 0;

  /** With a `recorder`, the timer keeps running through silence. */
  constructor(
    private readonly callbacks: OutputCallbacks,
    private readonly recorder?: { write(pcm: Buffer): void; close(): void },
  ) {
    if (recorder) this.wake();
  }

  wake(): void {
    if (this.timer) return;
    this.start = performance.now();
    this.frames = 0;
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  resize(): void {}

  close(): void {
    this.stopTimer();
    this.recorder?.close();
  }

  private stopTimer(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private tick(): void {
    const due = Math.floor(((performance.now() - this.start) / 1000) * RATE) - this.frames;
    this.frames += due;
    // After a system suspend, catch up by one second at most.
    const pcm = this.callbacks.read(Math.min(due, RATE));
    if (this.recorder) this.recorder.write(pcm);
    else if (!this.callbacks.busy()) this.stopTimer();
  }
}

export const openNone: OpenOutput = async (callbacks) => new VirtualOutput(callbacks);

/** What becomes of a recording that is there already. */
export type ExistingRecording = "continue" | "rename" | "replace";

/** Zero for a file that is missing or is no regular file. */
function recordedBytes(path: string): number {
  const bytes = Math.max(0, (statSync(path, { throwIfNoEntry: false })?.size ?? 0) - WAV_HEADER_BYTES);
  return bytes - (bytes % FRAME_BYTES);
}

/** Renames x.wav to x.1.wav, or to the next number that is free. */
function renameRecording(path: string): void {
  const { dir, name, ext } = parse(path);
  let number = 1;
  while (existsSync(`${dir}/${name}.${number}${ext}`)) number++;
  renameSync(path, `${dir}/${name}.${number}${ext}`);
}

/** The header is updated after each write, so the file is valid however the host exits. */
export function fileOutput(path: string, existing: ExistingRecording): OpenOutput {
  return async (callbacks) => {
    const failure = (error: unknown): string => `cannot write ${path}: ${errorMessage(error)}`;
    let file: number;
    let size = 0;
    const writeHeader = (): number => writeSync(file, wavHeader(FORMAT, size), 0, WAV_HEADER_BYTES, 0);
    try {
      if (existing === "rename" && recordedBytes(path) > 0) renameRecording(realpathSync(path));
      if (existing === "continue") size = recordedBytes(path);
      file = openSync(path, size > 0 ? "r+" : "w");
      writeHeader();
    } catch (error) {
      throw new Error(failure(error));
    }
    return new VirtualOutput(callbacks, {
      write(pcm) {
        try {
          if (size > MAX_WAV_BYTES) throw new Error("a WAV file holds 4 GB at most");
          size += writeSync(file, pcm, 0, pcm.length, WAV_HEADER_BYTES + size);
          writeHeader();
        } catch (error) {
          callbacks.lost(failure(error));
        }
      },
      close: () => closeSync(file),
    });
  };
}
