// A look-ahead peak limiter.
import { clamp, type Hertz, type Seconds } from "../base/units.ts";
import { QUANTUM } from "../schedule/playback.ts";

/** Longer than one cycle of the lowest notes, so that the gain does not follow their waveform. */
const HOLD: Seconds = 0.03;
const RELEASE: Seconds = 0.15;

export function peakOf(left: Float32Array, right: Float32Array): number {
  let peak = 0;
  for (let i = 0; i < QUANTUM; i++) {
    // Comparing is several times faster than Math.max.
    if (Math.abs(left[i]) > peak) peak = Math.abs(left[i]);
    if (Math.abs(right[i]) > peak) peak = Math.abs(right[i]);
  }
  return peak;
}

/** Lowers the gain ahead of each peak. Audio that stays under the ceiling passes unchanged. */
export class Limiter {
  private gain = 1;
  private hold: Seconds = 0;

  constructor(private readonly rate: Hertz) {}

  /** Resets the gain for the first quantum after silence, which has this peak. */
  reset(peak: number, ceiling: number): void {
    this.gain = Math.min(1, ceiling / peak);
    this.hold = 0;
  }

  /**
   * Limits a quantum and interleaves it into `out`. `peak` covers this quantum and the next.
   * Returns an upper bound on the peak written.
   */
  run(left: Float32Array, right: Float32Array, peak: number, ceiling: number, out: Float32Array): number {
    const allowed = Math.min(1, ceiling / peak);
    const time = QUANTUM / this.rate;
    this.hold = allowed < 1 && allowed < this.gain * 1.02 ? HOLD : this.hold - time;
    if (allowed === 1 && this.gain === 1) {
      for (let i = 0; i < QUANTUM; i++) {
        out[2 * i] = left[i];
        out[2 * i + 1] = right[i];
      }
      return peak;
    }
    const target = Math.min(allowed, this.hold > 0 ? this.gain : this.gain * Math.exp(time / RELEASE));
    for (let i = 0; i < QUANTUM; i++) {
      const gain = this.gain + ((target - this.gain) * i) / QUANTUM;
      out[2 * i] = clamp(left[i] * gain, -ceiling, ceiling);
      out[2 * i + 1] = clamp(right[i] * gain, -ceiling, ceiling);
    }
    const loudest = Math.min(ceiling, peak * Math.max(this.gain, target));
    this.gain = target;
    return loudest;
  }
}
