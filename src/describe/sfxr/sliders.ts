// Converts between the slider positions of sfxr's editors and a `Patch`.
import type { Bounds } from "../fields.ts";
import { eachParameter, type ParameterName } from "./parameters.ts";
import type { Sfxr } from "./patch.ts";
import { type Patch, type RenderSettings, sfxr, WAVES } from "./patch.ts";

/** A sound as sfxr's editors store it: a wave number and slider positions. */
export type Sliders = Record<ParameterName | "wave_type" | "sound_vol", number>;

/** Exported sounds often exceed the sliders' ranges, and jsfxr plays them, so the bounds are wide. */
export const SLIDER: Bounds = { min: -10, max: 10 };
export const SLIDER_WAVES = WAVES.slice(0, 4);

export const DEFAULT_SLIDERS: Readonly<Sliders> = {
  wave_type: 0,
  ...eachParameter(({ slider }) => slider.default ?? 0),
  sound_vol: 0.5,
};

export function fromSliders(sliders: Sliders, settings: RenderSettings, path: string): Sfxr {
  const values = eachParameter(({ slider }, name) => slider.to(sliders[name]));
  // A negative `freq_limit` clamps the pitch without ending the sound.
  if (sliders.freq_limit < 0) values.freq_limit = -values.freq_limit;
  const patch = { wave: WAVES[sliders.wave_type], values, gain: Math.exp(sliders.sound_vol) - 1, jsfxr: true };
  return sfxr({ ...patch, ...settings }, path);
}

/** The sliders that come nearest to a patch. jsfxr's wave 1 is a sawtooth at duty 0 and a triangle at duty 50 %. */
export function toSliders({ wave, values, gain, jsfxr }: Patch): Sliders {
  const sliders = {
    wave_type: WAVES.indexOf(wave === "triangle" ? "sawtooth" : wave),
    ...eachParameter(({ slider }, name) => slider.from(values[name])),
    sound_vol: Math.log(gain + 1),
  };
  if (values.freq_limit < 0) sliders.freq_limit = 0;
  if (jsfxr) return sliders;
  if (wave === "sawtooth" || wave === "triangle") {
    return { ...sliders, duty: wave === "sawtooth" ? 1 : 0, duty_ramp: 0 };
  }
  // A pulse with duty d sounds the same as one with duty 1 - d.
  return sliders.duty < 0 ? { ...sliders, duty: -sliders.duty, duty_ramp: -sliders.duty_ramp } : sliders;
}

/** Outside jsfxr, wave 1 is a sawtooth whatever the duty. */
export function withPlainSawtooth(sliders: Sliders): Sliders {
  return SLIDER_WAVES[sliders.wave_type] === "sawtooth" ? { ...sliders, duty: 1, duty_ramp: 0 } : sliders;
}
