// Measures when a pack's sound begins, and how loud it is.
import type { Seconds } from "../base/units.ts";
import { durationOf, type Playable, soundInfo } from "../synth/playable.ts";
import type { Recording } from "../synth/source.ts";

export interface Measurement {
  /** When the sound begins. It is infinite for silence. */
  onset: Seconds;
  peak: number;
  /** The highest RMS level over any window. */
  loudness: number;
}

export interface MeterSettings {
  /** The length of the window for the loudness. */
  window: Seconds;
  /** A word may begin with a quiet consonant. A key's quiet start is only the finger on its cap. */
  keepsQuietStart: boolean;
}

/** A sound begins when it comes within 20 dB of its peak. */
const ONSET_LEVEL = 0.1;
/** A quiet start comes within 28 dB of the peak, for this long in total. */
const QUIET_START = { level: 0.04, length: 0.02 };
const BLOCK: Seconds = 0.0005;
/** Of a longer recording, only the start is measured. That part is always in memory. */
export const MEASURED_LENGTH: Seconds = 3;
const SILENCE: Measurement = { onset: Infinity, peak: 0, loudness: 0 };

/** The peak and the mean power of each block of `size` frames. */
function envelopeOf(recording: Recording, size: number): { peaks: Float32Array; powers: Float32Array } {
  const count = Math.ceil(Math.min(recording.frames, MEASURED_LENGTH * recording.rate) / size);
  const [peaks, powers] = [new Float32Array(count), new Float32Array(count)];
  const [left, right] = [new Float32Array(size), new Float32Array(size)];
  const source = recording.open();
  for (let block = 0; block < count; block++) {
    const frames = source.read(left, right, 0, size);
    for (let i = 0; i < frames; i++) {
      peaks[block] = Math.max(peaks[block], Math.abs(left[i]), Math.abs(right[i]));
      powers[block] += (left[i] * left[i] + right[i] * right[i]) / (2 * size);
    }
  }
  source.close?.();
  return { peaks, powers };
}

export function highestMean(values: Float32Array, count: number): number {
  let sum = 0;
  let highest = 0;
  for (let i = 0; i < values.length; i++) {
    sum += values[i];
    if (i >= count) sum -= values[i - count];
    highest = Math.max(highest, sum);
  }
  return highest / count;
}

/** The index of the block in which the sound begins. */
function findOnset(peaks: Float32Array, peak: number, keepsQuietStart: boolean): number {
  const onset = peaks.findIndex((value) => value >= ONSET_LEVEL * peak);
  if (!keepsQuietStart) return onset;
  const isAudible = (value: number): boolean => value >= QUIET_START.level * peak;
  const quietLength = peaks.subarray(0, onset).filter(isAudible).length * BLOCK;
  return quietLength >= QUIET_START.length ? peaks.findIndex(isAudible) : onset;
}

function measureRecording(recording: Recording, { window, keepsQuietStart }: MeterSettings): Measurement {
  const size = Math.ceil(BLOCK * recording.rate);
  const blockLength = size / recording.rate;
  const { peaks, powers } = envelopeOf(recording, size);
  const peak = peaks.reduce((highest, value) => Math.max(highest, value), 0);
  if (peak === 0) return SILENCE;
  return {
    onset: findOnset(peaks, peak, keepsQuietStart) * blockLength,
    peak,
    loudness: Math.sqrt(highestMean(powers, Math.round(window / blockLength))),
  };
}

/** Remembers each recording's result while it is in memory. */
export class Meter {
  private readonly results = new WeakMap<Recording, Measurement>();

  constructor(private readonly settings: MeterSettings) {}

  /** A pack's sounds consist of recordings and rests. The peak and the loudness are those of the loudest recording. */
  measure(sound: Playable): Measurement {
    if (sound.kind === "recording") {
      const result = this.results.get(sound) ?? measureRecording(sound, this.settings);
      this.results.set(sound, result);
      return result;
    }
    if (!("parts" in sound)) return SILENCE;
    const total = { ...SILENCE };
    let start: Seconds = 0;
    for (const part of sound.parts) {
      const { onset, peak, loudness } = this.measure(part);
      total.onset = Math.min(total.onset, start + onset);
      total.peak = Math.max(total.peak, peak);
      total.loudness = Math.max(total.loudness, loudness);
      if (sound.kind === "sequence") start += durationOf(soundInfo(part, {}));
    }
    return total;
  }
}
