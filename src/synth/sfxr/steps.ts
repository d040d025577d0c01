/**
 * Two habits keep the synthesizer's loops fast. A function copies each constant that it loops over into
 * a literal of its own, since the bundler turns module constants into variables. And it reads its state
 * with a unary plus, which lets V8 keep the numbers unboxed from one round to the next.
 */

/** Writes a frame's eight steps along a straight line. Most frames hold no corner of the wave, and are just that. */
export function writeLine(steps: Float64Array, at: number, first: number, slope: number): void {
  steps[at] = first;
  steps[at + 1] = first + slope;
  steps[at + 2] = first + 2 * slope;
  steps[at + 3] = first + 3 * slope;
  steps[at + 4] = first + 4 * slope;
  steps[at + 5] = first + 5 * slope;
  steps[at + 6] = first + 6 * slope;
  steps[at + 7] = first + 7 * slope;
}
