import type { Seconds } from "../base/units.ts";

/** A value that moves in a straight line to where it was last sent. */
export class Glide {
  private target: number;
  private remaining: Seconds = 0;

  constructor(public value: number) {
    this.target = value;
  }

  to(target: number, duration: Seconds): void {
    this.target = target;
    this.remaining = duration;
    if (duration === 0) this.value = target;
  }

  /** Stays where it is now. */
  cancel(): void {
    this.to(this.value, 0);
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
