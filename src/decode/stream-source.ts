// Streams a long audio file, decoding it as it plays.
import { errorMessage, UserError } from "../base/errors.ts";
import type { Frames, Seconds } from "../base/units.ts";
import { READY_LENGTH, type Source } from "../synth/source.ts";
import type { AudioReader, ReadJob } from "./audio-reader.ts";
import type { TrackInfo } from "./protocol.ts";

const BLOCK_LENGTH: Seconds = 2;
/** How far decoding runs ahead of playback. */
const READ_AHEAD_BLOCKS = 4;

/** The start of the file (`head`) stays in memory, so that playback starts and loops without waiting. */
export class StreamSource implements Source {
  private position: Frames = 0;
  private blocks: { at: Frames; data: Float32Array[] }[] = [];
  private end: Frames;
  private fetching?: Promise<void>;
  private readonly controller = new AbortController();
  private closed = false;
  /** Whether `ready` has been called. Errors are then thrown from there, and not passed to `onEnd`. */
  private awaited = false;
  private error?: UserError;

  constructor(
    private readonly job: ReadJob,
    private readonly info: TrackInfo,
    private readonly head: Float32Array[],
    private readonly reader: AudioReader,
    private readonly onEnd: (error?: unknown) => void,
  ) {
    this.end = info.frames;
  }

  read(left: Float32Array, right: Float32Array, at: number, count: Frames): Frames {
    let frames = 0;
    while (frames < count && this.position < this.end) {
      const block = this.position < this.head[0].length ? { at: 0, data: this.head } : this.blocks[0];
      if (!block) {
        for (const side of [left, right]) side.fill(0, at + frames, at + count);
        frames = count;
        break;
      }
      const first = block.data[0];
      const second = block.data[1] ?? first;
      const from = this.position - block.at;
      const length = Math.min(count - frames, first.length - from);
      for (let i = 0; i < length; i++) {
        left[at + frames + i] = first[from + i];
        right[at + frames + i] = second[from + i];
      }
      frames += length;
      this.position += length;
      if (block === this.blocks[0] && from + length === first.length) this.blocks.shift();
    }
    this.fetch();
    return frames;
  }

  seek(frame: Frames): void {
    this.position = frame;
    this.blocks = [];
  }

  async ready(): Promise<void> {
    this.awaited = true;
    this.fetch();
    while (this.fetching && this.nextToFetch < this.position + READY_LENGTH * this.info.rate) await this.fetching;
    if (this.error) throw this.error;
  }

  close(): void {
    if (!this.closed) this.onEnd();
    this.closed = true;
    this.controller.abort();
    this.reader.close();
  }

  /** The first frame that is not in memory yet. */
  private get nextToFetch(): Frames {
    const last = this.blocks.at(-1);
    return last ? last.at + last.data[0].length : Math.max(this.position, this.head[0].length);
  }

  private fetch(): void {
    if (this.fetching || this.closed || this.blocks.length >= READ_AHEAD_BLOCKS) return;
    const from = this.nextToFetch;
    if (from >= this.end) return;
    this.fetching = this.reader
      .read(this.job, from, BLOCK_LENGTH * this.info.rate, { signal: this.controller.signal })
      .then(({ data }) => {
        if (data[0].length === 0) this.end = from;
        else if (from === this.nextToFetch) this.blocks.push({ at: from, data });
      })
      .catch((error) => {
        this.end = from;
        if (this.closed) return;
        this.error = new UserError("", `${this.job.file}: ${errorMessage(error)}`);
        this.onEnd(this.awaited ? undefined : error);
        this.closed = true;
      })
      .finally(() => {
        this.fetching = undefined;
        this.fetch();
      });
  }
}
