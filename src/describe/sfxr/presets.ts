// Generates and mutates the random sfxr presets, such as "pickup" and "laser".
// A seed must always give the same sound, so neither the recipes nor the order of their random calls may change.
import type { Random } from "../../base/random.ts";
import { clamp } from "../../base/units.ts";
import { PARAMETER_NAMES, parameter } from "./parameters.ts";
import { DEFAULT_SLIDERS, type Sliders } from "./sliders.ts";

type Recipe = (random: Random) => Partial<Sliders>;

const [SQUARE, SAW, SINE, NOISE] = [0, 1, 2, 3];

/** A bright oscillator: a pulse of some width, or a sawtooth. */
const brightWave: Recipe = (random) =>
  random.chance(0.6) ? { wave_type: SQUARE, duty: random.between(0, 0.55) } : { wave_type: SAW, duty: 1 };

/** A random value within ±`range`, biased towards zero. */
const nearZero = (random: Random, range: number): number =>
  range * random.between(-1, 1) * random.next() * random.next();

const RECIPES = {
  pickup: (random) => ({
    ...brightWave(random),
    base_freq: random.between(0.45, 0.7),
    env_sustain: random.between(0.12, 0.2),
    env_punch: random.between(0.25, 0.5),
    env_decay: random.between(0.22, 0.42),
    arp_speed: random.between(0.6, 0.74),
    // A major third, a fourth, a fifth or an octave.
    arp_mod: random.pick([0.4714, 0.527, 0.6086, 0.7454]),
  }),
  laser: (random) => ({
    ...(random.chance(0.2) ? { wave_type: SINE } : brightWave(random)),
    base_freq: random.between(0.55, 0.95),
    freq_limit: random.between(0.08, 0.22),
    freq_ramp: random.between(-0.38, -0.2),
    duty_ramp: random.between(-0.3, 0.15),
    env_sustain: random.between(0.14, 0.28),
    env_punch: random.between(0, 0.25),
    env_decay: random.between(0.12, 0.34),
    hpf_freq: random.between(0.04, 0.25),
    ...(random.chance(0.3) && { pha_offset: random.between(0.05, 0.22), pha_ramp: random.between(-0.18, -0.04) }),
  }),
  explosion: (random) => ({
    wave_type: NOISE,
    base_freq: random.between(0.07, 0.3),
    freq_ramp: random.between(-0.2, 0.02),
    env_sustain: random.between(0.18, 0.38),
    env_punch: random.between(0.3, 0.65),
    env_decay: random.between(0.3, 0.55),
    ...(random.chance(0.45) && { pha_offset: random.between(-0.25, 0.5), pha_ramp: random.between(-0.28, -0.05) }),
    ...(random.chance(0.4) && { vib_strength: random.between(0.1, 0.6), vib_speed: random.between(0.15, 0.55) }),
    ...(random.chance(0.25) && { repeat_speed: random.between(0.35, 0.7) }),
  }),
  powerup: (random) => ({
    ...brightWave(random),
    base_freq: random.between(0.24, 0.45),
    env_sustain: random.between(0.2, 0.38),
    env_decay: random.between(0.22, 0.45),
    ...(random.chance(0.5)
      ? { freq_ramp: random.between(0.22, 0.38), repeat_speed: random.between(0.48, 0.72) }
      : {
          freq_ramp: random.between(0.12, 0.22),
          vib_strength: random.between(0.1, 0.4),
          vib_speed: random.between(0.3, 0.55),
        }),
  }),
  hit: (random) => ({
    ...(random.chance(0.45) ? { wave_type: NOISE } : brightWave(random)),
    base_freq: random.between(0.25, 0.65),
    freq_ramp: random.between(-0.6, -0.36),
    env_sustain: random.between(0.04, 0.11),
    env_punch: random.between(0, 0.35),
    env_decay: random.between(0.13, 0.27),
    hpf_freq: random.between(0.03, 0.2),
  }),
  jump: (random) => ({
    wave_type: SQUARE,
    duty: random.between(0, 0.55),
    base_freq: random.between(0.27, 0.5),
    freq_ramp: random.between(0.17, 0.29),
    env_sustain: random.between(0.14, 0.3),
    env_decay: random.between(0.15, 0.28),
    hpf_freq: random.between(0.03, 0.2),
    ...(random.chance(0.4) && { lpf_freq: random.between(0.45, 0.9) }),
  }),
  blip: (random) => ({
    ...brightWave(random),
    base_freq: random.between(0.28, 0.6),
    env_sustain: random.between(0.1, 0.17),
    env_decay: random.between(0.06, 0.17),
    hpf_freq: 0.08,
  }),
  click: (random) => ({
    wave_type: random.pick([NOISE, NOISE, SQUARE]),
    base_freq: random.between(0.55, 0.95),
    freq_ramp: random.between(-0.55, 0),
    env_sustain: random.between(0.015, 0.04),
    env_punch: random.between(0.2, 0.6),
    env_decay: random.between(0.04, 0.1),
    hpf_freq: random.between(0.3, 0.7),
  }),
  random: (random) => ({
    wave_type: random.integer(SQUARE, NOISE),
    base_freq: random.between(0.15, 0.8),
    freq_ramp: nearZero(random, 0.5),
    freq_dramp: nearZero(random, 0.25),
    duty: random.between(0, 0.8),
    duty_ramp: nearZero(random, 0.4),
    env_attack: Math.abs(nearZero(random, 0.5)),
    env_sustain: random.between(0.12, 0.45),
    env_punch: random.between(0, 0.45),
    env_decay: random.between(0.15, 0.55),
    hpf_freq: Math.abs(nearZero(random, 0.5)),
    hpf_ramp: nearZero(random, 0.3),
    ...(random.chance(0.5) && { vib_strength: random.between(0, 0.6), vib_speed: random.between(0.1, 0.8) }),
    ...(random.chance(0.5) && { arp_mod: random.between(-0.5, 0.8), arp_speed: random.between(0.3, 0.85) }),
    ...(random.chance(0.4) && { repeat_speed: random.between(0.3, 0.85) }),
    ...(random.chance(0.5) && { pha_offset: nearZero(random, 1), pha_ramp: nearZero(random, 0.8) }),
    ...(random.chance(0.6) && {
      lpf_freq: random.between(0.35, 0.95),
      lpf_ramp: nearZero(random, 0.25),
      lpf_resonance: random.between(0, 0.8),
    }),
  }),
} satisfies Record<string, Recipe>;

export type Preset = keyof typeof RECIPES;
export const PRESETS = Object.keys(RECIPES) as Preset[];

export const PRESET_ALIASES = new Map<string, Preset>([
  ["shoot", "laser"],
  ["explode", "explosion"],
  ["blit", "blip"],
]);

export function findPreset(name: string): Preset | undefined {
  return PRESETS.find((preset) => preset === name) ?? PRESET_ALIASES.get(name);
}

export function generate(preset: Preset, random: Random): Sliders {
  return { ...DEFAULT_SLIDERS, sound_vol: 0.25, ...RECIPES[preset](random) };
}

/** Moves about half of the sliders by up to `amount`. `freq_limit` is left alone, because it can silence a sound. */
export function mutate(sliders: Sliders, amount: number, random: Random): Sliders {
  const mutated = { ...sliders };
  for (const name of PARAMETER_NAMES) {
    const step = random.chance(0.5) ? random.between(-amount, amount) : 0;
    const lowest = parameter(name).slider.signed ? -1 : 0;
    const value = sliders[name];
    if (name !== "freq_limit") mutated[name] = clamp(value + step, Math.min(lowest, value), Math.max(1, value));
  }
  return mutated;
}

/** The mutation amount for `mutate = true`, and for the studio. */
export const MUTATION = 0.05;
