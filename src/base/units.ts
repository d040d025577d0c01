export type Seconds = number;
export type Hertz = number;
/** A count of sample frames: one sample for each channel. */
export type Frames = number;

/** The rate at which sounds are synthesized and played. */
export const RATE: Hertz = 44100;

export function clamp(value: number, min: number, max: number): number {
  return value < min ? min : value > max ? max : value;
}
