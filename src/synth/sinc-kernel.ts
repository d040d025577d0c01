// The resampler's filter: a sinc under a Blackman window, and its weights for a position between two samples.
import { LRUCache } from "lru-cache";
import type { Frames } from "../base/units.ts";

/** Zero crossings on each side. */
const LOBES = 16;
const POINTS_PER_LOBE = 256;
/** When downsampling, the kernel widens by up to this factor, to prevent aliasing. */
const MAX_STRETCH = 8;
export const MAX_REACH: Frames = LOBES * MAX_STRETCH;
/** Enough for any two of the usual sample rates. */
const MAX_PHASES = 640;
/** How far rounding errors may take a position from its phase, in phases. */
const PHASE_TOLERANCE = 1e-3;

/** One side of it, and a lobe of zeros. */
const TABLE = Float32Array.from({ length: (LOBES + 1) * POINTS_PER_LOBE + 2 }, (_, i) => {
  const x = (Math.PI * i) / POINTS_PER_LOBE;
  if (i >= LOBES * POINTS_PER_LOBE) return 0;
  return (i === 0 ? 1 : Math.sin(x) / x) * (0.42 + 0.5 * Math.cos(x / LOBES) + 0.08 * Math.cos((2 * x) / LOBES));
});

const scratch = new Float64Array(2 * MAX_REACH);
const kernels = new LRUCache<number, Kernel>({ max: 8 });

/** After how many frames the positions between samples repeat, or 0 if not soon. */
function phasesOf(step: number): number {
  for (let count = 1; count <= MAX_PHASES; count++) {
    if (Math.abs(step * count - Math.round(step * count)) < 1e-9) return count;
  }
  return 0;
}

export class Kernel {
  /** How many samples on each side have a weight. */
  readonly reach: Frames;
  private readonly stretch: number;
  private readonly phases: number;
  private readonly weightsByPhase: (Float64Array | undefined)[];

  /** A conversion between two sample rates needs the same few weights again and again, so its kernel is kept. */
  static for(step: number): Kernel {
    const kernel = kernels.get(step) ?? new Kernel(step);
    if (kernel.phases > 0) kernels.set(step, kernel);
    return kernel;
  }

  private constructor(readonly step: number) {
    this.stretch = Math.min(Math.max(1, step), MAX_STRETCH);
    this.reach = Math.ceil(LOBES * this.stretch);
    this.phases = phasesOf(step);
    this.weightsByPhase = Array(this.phases + 1).fill(undefined);
  }

  /** For the `2 * reach` samples around a position, which lies this far past a sample. Valid until the next call. */
  weightsAt(fraction: number): Float64Array {
    const phase = (fraction * this.phases + 0.5) | 0;
    const isOnPhase = this.phases > 0 && Math.abs(fraction * this.phases - phase) < PHASE_TOLERANCE;
    if (!isOnPhase) return this.compute(fraction, scratch);
    this.weightsByPhase[phase] ??= this.compute(phase / this.phases, new Float64Array(2 * this.reach));
    return this.weightsByPhase[phase];
  }

  private compute(fraction: number, weights: Float64Array): Float64Array {
    const { reach } = this;
    const scale = POINTS_PER_LOBE / this.stretch;
    const gain = 1 / this.stretch;
    for (let tap = 0; tap < 2 * reach; tap++) {
      const place = Math.abs(tap - reach + 1 - fraction) * scale;
      const point = place | 0;
      weights[tap] = (TABLE[point] + (TABLE[point + 1] - TABLE[point]) * (place - point)) * gain;
    }
    return weights;
  }
}
