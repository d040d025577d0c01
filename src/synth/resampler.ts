// A windowed-sinc resampler, for sample rate conversion and pitch changes.
import type { Frames } from "../base/units.ts";
import { Kernel, MAX_REACH } from "./sinc-kernel.ts";
import type { Source } from "./source.ts";

const CHUNK: Frames = 64;
const BUFFER_FRAMES: Frames = 8 * MAX_REACH;

/** Input buffers are pooled, because every keystroke needs two, and discarded ones would pile up outside V8's heap. */
const bufferPool: Float32Array[] = [];
const MAX_POOLED = 64;

/** Reads a source at another speed. At a step of 1 its samples pass unchanged. */
export class Resampler implements Source {
  private readonly left = bufferPool.pop()?.fill(0) ?? new Float32Array(BUFFER_FRAMES);
  private readonly right = bufferPool.pop()?.fill(0) ?? new Float32Array(BUFFER_FRAMES);
  private closed = false;
  private kernel?: Kernel;
  /** The read position, the end of the buffered samples and the end of the source, as indices into the buffers. */
  private position = MAX_REACH;
  private filled = MAX_REACH;
  private end = Infinity;

  /**
   * `step` is the number of source frames for each output frame.
   * `sampleAndHold` skips interpolation, for a lo-fi sound.
   */
  constructor(
    private readonly source: Source,
    public step: number,
    private readonly sampleAndHold: boolean,
  ) {}

  read(left: Float32Array, right: Float32Array, at: number, count: Frames): Frames {
    const holds = (this.sampleAndHold && this.step < 1) || (this.step === 1 && Number.isInteger(this.position));
    if (this.kernel?.step !== this.step) this.kernel = Kernel.for(this.step);
    const { kernel, step } = this;
    let frames = 0;
    while (frames < count) {
      while (this.position + kernel.reach >= this.filled) this.refill();
      // The margin keeps accumulated rounding errors from adding a frame.
      const limit = Math.min(this.filled - kernel.reach, this.end - 1e-6);
      if (this.position >= limit) break;
      const run = Math.min(count - frames, Math.ceil((limit - this.position) / step));
      if (holds) this.hold(left, right, at + frames, run);
      else this.interpolate(kernel, left, right, at + frames, run);
      frames += run;
    }
    return frames;
  }

  seek(frame: Frames): void {
    this.source.seek(frame);
    this.left.fill(0);
    this.right.fill(0);
    this.position = this.filled = MAX_REACH;
    this.end = Infinity;
  }

  async ready(): Promise<void> {
    await this.source.ready?.();
  }

  close(): void {
    if (!this.closed && bufferPool.length < MAX_POOLED) bufferPool.push(this.left, this.right);
    this.closed = true;
    this.source.close?.();
  }

  private hold(left: Float32Array, right: Float32Array, at: number, count: Frames): void {
    let { position } = this;
    for (let i = at; i < at + count; i++) {
      const nearest = (position + 1e-6) | 0;
      left[i] = this.left[nearest];
      right[i] = this.right[nearest];
      position += this.step;
    }
    this.position = position;
  }

  private interpolate(kernel: Kernel, left: Float32Array, right: Float32Array, at: number, count: Frames): void {
    const { left: sourceLeft, right: sourceRight } = this;
    const taps = 2 * kernel.reach;
    let { position } = this;
    for (let i = at; i < at + count; i++) {
      const whole = position | 0;
      const weights = kernel.weightsAt(position - whole);
      let sumLeft = 0;
      let sumRight = 0;
      // With two taps a round, the processor waits for half as many sums.
      for (let tap = 0, from = whole - kernel.reach + 1; tap < taps; tap += 2, from += 2) {
        sumLeft += sourceLeft[from] * weights[tap] + sourceLeft[from + 1] * weights[tap + 1];
        sumRight += sourceRight[from] * weights[tap] + sourceRight[from + 1] * weights[tap + 1];
      }
      left[i] = sumLeft;
      right[i] = sumRight;
      position += this.step;
    }
    this.position = position;
  }

  private refill(): void {
    if (this.filled + CHUNK >= BUFFER_FRAMES) {
      const consumed = Math.min(Math.floor(this.position) - MAX_REACH, this.filled);
      this.left.copyWithin(0, consumed, this.filled);
      this.right.copyWithin(0, consumed, this.filled);
      this.position -= consumed;
      this.filled -= consumed;
      this.end -= consumed;
    }
    const frames = this.end === Infinity ? this.source.read(this.left, this.right, this.filled, CHUNK) : 0;
    if (frames < CHUNK) {
      this.end = Math.min(this.end, this.filled + frames);
      this.left.fill(0, this.filled + frames);
      this.right.fill(0, this.filled + frames);
    }
    this.filled += CHUNK;
  }
}
