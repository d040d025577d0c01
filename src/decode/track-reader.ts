// Reads any range of frames from a track, and silences corrupt samples.
import type { Frames, Seconds } from "../base/units.ts";
import { TRUNCATED } from "./errors.ts";
import type { Block, Track } from "./track.ts";

/** Decoding through a gap of up to this length is cheaper than seeking. */
const MAX_SKIP: Seconds = 5;
/** A float sample beyond this is corrupt. It is silenced, because it would upset the limiter. */
const MAX_SAMPLE = 1000;

function copyValid(source: Float32Array, from: Frames, target: Float32Array, to: Frames, count: Frames): void {
  for (let i = 0; i < count; i++) target[to + i] = Math.abs(source[from + i]) < MAX_SAMPLE ? source[from + i] : 0;
}

/** Consecutive reads share one decoding pass. Any other read starts a new pass. */
export class TrackReader {
  private next: Frames = 0;
  private blocks?: AsyncGenerator<Block>;
  private block?: Block;

  constructor(readonly track: Track) {}

  async read(from: Frames, count: Frames): Promise<Float32Array[]> {
    if (from < this.next || from > this.next + MAX_SKIP * this.track.rate) await this.close();
    this.blocks ??= this.track.samples(from);
    const data = Array.from({ length: this.track.channels }, () => new Float32Array(count));
    for (let reached = from; reached < from + count; ) {
      this.block ??= (await this.blocks.next()).value;
      if (!this.block) throw new Error(TRUNCATED);
      const { at, data: samples } = this.block;
      const end = Math.min(at + samples[0].length, from + count);
      const start = Math.max(at, from);
      for (const [channel, out] of data.entries()) {
        copyValid(samples[channel], start - at, out, start - from, end - start);
      }
      reached = Math.max(reached, end);
      if (end === at + samples[0].length) this.block = undefined;
    }
    this.next = from + count;
    return data;
  }

  /** Frees the decoder. A later read starts another. */
  async close(): Promise<void> {
    await this.blocks?.return(undefined);
    this.blocks = undefined;
    this.block = undefined;
  }
}
