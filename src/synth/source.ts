// `Source`, the interface of everything that produces samples, and a source that reads from memory.
import type { Frames, Hertz, Seconds } from "../base/units.ts";

/** At the highest pitch and the lowest sample rate, the mixer reads 2 s ahead of a block. */
export const READY_LENGTH: Seconds = 3;

/** A stereo signal that is read in order, in blocks of any size. */
export interface Source {
  /** Writes up to `count` frames from index `at`, and returns how many. Fewer than `count` means that it has ended. */
  read(left: Float32Array, right: Float32Array, at: number, count: Frames): Frames;
  seek(frame: Frames): void;
  /** Resolves when `READY_LENGTH` is buffered. A streaming source plays silence while its buffer is empty. */
  ready?(): Promise<void>;
  /** Frees any resources outside the heap. */
  close?(): void;
}

/** Sound that was recorded, not synthesized: a file, a buffer or speech. */
export interface Recording {
  kind: "recording";
  rate: Hertz;
  channels: 1 | 2;
  frames: Frames;
  /** The file's name without its folder. */
  name?: string;
  open(): Source;
}

/** `fill` lets samples be rendered lazily: it is asked for the frames up to `upTo`, and returns how many exist. */
export class MemorySource implements Source {
  private position = 0;

  constructor(
    private readonly data: Float32Array[],
    private readonly fill: (upTo: Frames) => Frames = () => data[0].length,
  ) {}

  read(left: Float32Array, right: Float32Array, at: number, count: Frames): Frames {
    const start = this.position;
    const frames = Math.max(0, Math.min(count, this.fill(start + count) - start));
    const first = this.data[0];
    const second = this.data[1] ?? first;
    for (let i = 0; i < frames; i++) {
      left[at + i] = first[start + i];
      right[at + i] = second[start + i];
    }
    this.position += frames;
    return frames;
  }

  seek(frame: Frames): void {
    this.position = frame;
  }
}
