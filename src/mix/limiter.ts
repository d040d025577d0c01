import { clamp, type Hertz, type Seconds } from "../base/units.ts";
import { QUANTUM } from "../schedule/playback.ts";

/** Longer than a cycle of the lowest notes, so that the gain does not follow their waves. */
const HOLD: Seconds = 0.03;
const RELEASE: Seconds = 0.15;

export function peakOf(left: Float32Array, right: Float32Array): number {
  let peak = 0;
  for (let i = 0; i < QUANTUM; i++) peak = Math.max(peak, Math.abs(left[i]), Math.abs(right[i]));
  return peak;
}

/** Turns a loud mix down ahead of its peaks. What stays under the ceiling passes unchanged. */
export class Limiter {
  private gain = 1;
  private hold: Seconds = 0;

  constructor(private readonly rate: Hertz) {}

  /** Begins anew, with a quantum that has this peak. */
  reset(peak: number, ceiling: number): void {
    this.gain = Math.min(1, ceiling / peak);
    this.hold = 0;
  }

  /** Interleaves a quantum into `out`, given the peak of it and the next. Returns the most that it can have written. */
  run(left: Float32Array, right: Float32Array, peak: number, ceiling: number, out: Float32Array): number {
    const allowed = Math.min(1, ceiling / peak);
    const time = QUANTUM / this.rate;
    this.hold = allowed < 1 && allowed < this.gain * 1.02 ? HOLD : this.hold - time;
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
