// Sums the voices on one bus, applies the master volume, and limits the result.
import type { Frames, Hertz } from "../base/units.ts";
import { Glide } from "../schedule/glide.ts";
import { QUANTUM } from "../schedule/playback.ts";
import type { Scheduler } from "../schedule/scheduler.ts";
import { Limiter, peakOf } from "./limiter.ts";

class Quantum {
  readonly left = new Float32Array(QUANTUM);
  readonly right = new Float32Array(QUANTUM);
  used: Frames = 0;
  peak = 0;
}

/**
 * Mixes whole quanta, one ahead for the limiter, so the result does not depend on the size of the reads.
 * The sample clock stops while nothing is playing.
 */
export class Mixer {
  readonly volume = new Glide(1);
  private readonly limiter: Limiter;
  private current = new Quantum();
  private next = new Quantum();
  private readonly ready = new Float32Array(2 * QUANTUM);
  private taken: Frames = 0;
  private available: Frames = 0;
  private readyPeak = 0;
  /** An upper bound on the samples of the last read. */
  peak = 0;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly rate: Hertz,
    private readonly bus = 0,
  ) {
    this.limiter = new Limiter(rate);
  }

  /** Whether reading has reached the middle of a sound. */
  get isSounding(): boolean {
    return this.taken < this.available || this.next.used > 0;
  }

  get busy(): boolean {
    return this.isSounding || this.scheduler.isBusy(this.bus);
  }

  /** Fills `out` with interleaved stereo. Returns the frames up to the end of the last sound; the rest is silence. */
  read(out: Float32Array, ceiling = 1): Frames {
    this.peak = 0;
    const count = out.length / 2;
    let frames = 0;
    while (frames < count && (this.taken < this.available || this.advance(ceiling))) {
      this.peak = Math.max(this.peak, this.readyPeak);
      const piece = Math.min(count - frames, this.available - this.taken);
      out.set(
        piece === QUANTUM ? this.ready : this.ready.subarray(2 * this.taken, 2 * (this.taken + piece)),
        2 * frames,
      );
      frames += piece;
      this.taken += piece;
    }
    out.fill(0, 2 * frames);
    return frames;
  }

  private advance(ceiling: number): boolean {
    if (this.next.used === 0) {
      if (!this.scheduler.isBusy(this.bus)) return false;
      this.mix(this.next);
      this.limiter.reset(this.next.peak, ceiling);
    }
    const current = this.next;
    // The quantum that has been read is filled again.
    const next = this.current;
    this.current = current;
    this.next = next;
    if (this.scheduler.isBusy(this.bus)) this.mix(next);
    else next.used = 0;
    const peak = Math.max(current.peak, next.used ? next.peak : 0);
    this.readyPeak = this.limiter.run(current.left, current.right, peak, ceiling, this.ready);
    this.taken = 0;
    this.available = next.used > 0 ? QUANTUM : current.used;
    return true;
  }

  private mix(quantum: Quantum): void {
    const { left, right } = quantum;
    quantum.used = this.scheduler.mix(left.fill(0), right.fill(0), this.rate, this.bus);
    const from = this.volume.value;
    const step = (this.volume.advance(QUANTUM / this.rate) - from) / QUANTUM;
    if (from !== 1 || step !== 0) {
      for (let i = 0; i < QUANTUM; i++) {
        left[i] *= from + step * i;
        right[i] *= from + step * i;
      }
    }
    quantum.peak = peakOf(left, right);
  }
}
