import type { Seconds } from "../base/units.ts";

/** The least time over which a change of volume, pitch or pan is spread. */
export const SMOOTHING: Seconds = 0.008;

/** A value that moves in a straight line to where it was last sent. */
export class Glide {
  private target: number;
  private remaining: Seconds = 0;

  constructor(public value: number) {
    this.target = value;
  }

  /** The value as a caller sees it: one that was just set has arrived. */
  get reading(): number {
    return this.remaining <= SMOOTHING ? this.target : this.value;
  }

  to(target: number, duration: Seconds): void {
    this.target = target;
    this.remaining = duration;
    if (duration === 0) this.value = target;
  }

  /** Stays where it is now. */
  cancel(): void {
    if (this.remaining > SMOOTHING) this.to(this.value, 0);
  }

  advance(time: Seconds): number {
    if (this.remaining <= time) this.to(this.target, 0);
    else {
      this.value += ((this.target - this.value) * time) / this.remaining;
      this.remaining -= time;
    }
    return this.value;
  }
}
