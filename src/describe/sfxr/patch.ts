// `Patch`, the synthesizer's internal form of an sfxr sound. Also reads its render settings, and checks its length.
import { UserError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { type Frames, type Hertz, RATE } from "../../base/units.ts";
import { type Bounds, type Fields, SEED } from "../fields.ts";
import type { ParameterName } from "./parameters.ts";

export const WAVES = ["square", "sawtooth", "sine", "noise", "triangle"] as const;
export type Wave = (typeof WAVES)[number];

export const SAMPLE_RATE: Bounds = { min: 1000, max: 192000, integer: true, unit: "Hz" };
export const SAMPLE_SIZES = [8, 16, 24, 32];

/** Optional settings that any sfxr sound may have beside its parameters. */
export interface RenderSettings {
  /** Seeds the noise. */
  seed?: number;
  sampleRate?: Hertz;
  sampleSize?: number;
}
export const RENDER_SETTING_KEYS = ["seed", "sample_rate", "sample_size"];

/** Values are in the synthesizer's own units: frames, oversampled steps and coefficients. */
export interface Patch extends RenderSettings {
  wave: Wave;
  values: Record<ParameterName, number>;
  gain: number;
  /**
   * Reproduces jsfxr's quirks: periods of whole steps, wave 1 shaped by the duty, a duty of at most 50 %, a high-pass
   * that is never fully off, one arpeggio timer for all repeats, and clipping.
   */
  jsfxr: boolean;
  /**
   * Together with `jsfxr`, reproduces as3sfxr's differences: the arpeggio timer restarts at each repeat, the high-pass
   * is off when both filters are, the sine is made of parabolas, and a negative flanger delay wraps round.
   */
  as3sfxr?: boolean;
}

export function readRenderSettings(fields: Fields): RenderSettings {
  return {
    seed: fields.number("seed", SEED),
    sampleRate: fields.number("sample_rate", SAMPLE_RATE),
    sampleSize: fields.numberAmong("sample_size", SAMPLE_SIZES),
  };
}

/**
 * The sound's length, unless its pitch slides below `freq_limit` first.
 * Sustain and decay each take one extra frame.
 */
export function envelopeFrames({ values }: Patch): Frames {
  return Math.floor(values.env_attack) + Math.floor(values.env_sustain) + Math.floor(values.env_decay) + 2;
}

export interface Sfxr {
  kind: "sfxr";
  patch: Patch;
  /** The patch is randomized at each play, so it is not worth caching. */
  unique?: boolean;
}

export function sfxr(patch: Patch, path: string): Sfxr {
  const seconds = (envelopeFrames(patch) - 2) / RATE;
  if (seconds > LIMITS.sfxrSeconds) {
    throw new UserError(path, `the envelope lasts ${Math.ceil(seconds)} s; the limit is ${LIMITS.sfxrSeconds} s`);
  }
  return { kind: "sfxr", patch };
}
