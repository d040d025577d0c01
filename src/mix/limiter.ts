import { clamp, type Hertz, type Seconds } from "../base/units.ts";
import { QUANTUM } from "../schedule/playback.ts";

/** Longer than a cycle of the lowest notes, so that the gain does not follow their waves. */
const HOLD: Seconds = 0.03;
const RELEASE: Seconds = 0.15;

/** The gain that brings a quantum down to full scale. */
export function headroom(left: Float32Array, right: Float32Array): number {
  let peak = 1;
  for (let i = 0; i < QUANTUM; i++) peak = Math.max(peak, Math.abs(left[i]), Math.abs(right[i]));
  return 1 / peak;
}

/** Turns a loud mix down ahead of its peaks. What stays within full scale passes unchanged. */
export class Limiter {
  private gain = 1;
  private hold: Seconds = 0;

  constructor(private readonly rate: Hertz) {}

  reset(gain: number): void {
    this.gain = gain;
    this.hold = 0;
  }

  /** Interleaves a quantum into `out`. `allowed` is the lower headroom of this quantum and the next. */
  run(left: Float32Array, right: Float32Array, allowed: number, out: Float32Array): void {
    const time = QUANTUM / this.rate;
    this.hold = allowed < 1 && allowed < this.gain * 1.02 ? HOLD : this.hold - time;
    const target = Math.min(allowed, this.hold > 0 ? this.gain : this.gain * Math.exp(time / RELEASE));
    for (let i = 0; i < QUANTUM; i++) {
      const gain = this.gain + ((target - this.gain) * i) / QUANTUM;
      out[2 * i] = clamp(left[i] * gain, -1, 1);
      out[2 * i + 1] = clamp(right[i] * gain, -1, 1);
    }
    this.gain = target;
  }
}
