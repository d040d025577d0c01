import type { Random } from "../../base/random.ts";
import { clamp } from "../../base/units.ts";
import { PARAMETER_NAMES, parameter } from "./parameters.ts";
import { DEFAULT_SLIDERS, type Sliders } from "./sliders.ts";

// A seed names a sound for good: neither these recipes nor the order of their draws may change.

type Recipe = (dice: Random) => Partial<Sliders>;

const [SQUARE, SAW, SINE, NOISE] = [0, 1, 2, 3];

/** A bright oscillator: a pulse of some width, or a sawtooth. */
const buzz: Recipe = (dice) =>
  dice.chance(0.6) ? { wave_type: SQUARE, duty: dice.between(0, 0.55) } : { wave_type: SAW, duty: 1 };

/** Either way from zero, and mostly near it. */
const nudge = (dice: Random, reach: number): number => reach * dice.between(-1, 1) * dice.next() * dice.next();

const RECIPES = {
  pickup: (dice) => ({
    ...buzz(dice),
    base_freq: dice.between(0.45, 0.7),
    env_sustain: dice.between(0.12, 0.2),
    env_punch: dice.between(0.25, 0.5),
    env_decay: dice.between(0.22, 0.42),
    arp_speed: dice.between(0.6, 0.74),
    // A major third, a fourth, a fifth or an octave.
    arp_mod: dice.pick([0.4714, 0.527, 0.6086, 0.7454]),
  }),
  laser: (dice) => ({
    ...(dice.chance(0.2) ? { wave_type: SINE } : buzz(dice)),
    base_freq: dice.between(0.55, 0.95),
    freq_limit: dice.between(0.08, 0.22),
    freq_ramp: dice.between(-0.38, -0.2),
    duty_ramp: dice.between(-0.3, 0.15),
    env_sustain: dice.between(0.14, 0.28),
    env_punch: dice.between(0, 0.25),
    env_decay: dice.between(0.12, 0.34),
    hpf_freq: dice.between(0.04, 0.25),
    ...(dice.chance(0.3) && { pha_offset: dice.between(0.05, 0.22), pha_ramp: dice.between(-0.18, -0.04) }),
  }),
  explosion: (dice) => ({
    wave_type: NOISE,
    base_freq: dice.between(0.07, 0.3),
    freq_ramp: dice.between(-0.2, 0.02),
    env_sustain: dice.between(0.18, 0.38),
    env_punch: dice.between(0.3, 0.65),
    env_decay: dice.between(0.3, 0.55),
    ...(dice.chance(0.45) && { pha_offset: dice.between(-0.25, 0.5), pha_ramp: dice.between(-0.28, -0.05) }),
    ...(dice.chance(0.4) && { vib_strength: dice.between(0.1, 0.6), vib_speed: dice.between(0.15, 0.55) }),
    ...(dice.chance(0.25) && { repeat_speed: dice.between(0.35, 0.7) }),
  }),
  powerup: (dice) => ({
    ...buzz(dice),
    base_freq: dice.between(0.24, 0.45),
    env_sustain: dice.between(0.2, 0.38),
    env_decay: dice.between(0.22, 0.45),
    ...(dice.chance(0.5)
      ? { freq_ramp: dice.between(0.22, 0.38), repeat_speed: dice.between(0.48, 0.72) }
      : {
          freq_ramp: dice.between(0.12, 0.22),
          vib_strength: dice.between(0.1, 0.4),
          vib_speed: dice.between(0.3, 0.55),
        }),
  }),
  hit: (dice) => ({
    ...(dice.chance(0.45) ? { wave_type: NOISE } : buzz(dice)),
    base_freq: dice.between(0.25, 0.65),
    freq_ramp: dice.between(-0.6, -0.36),
    env_sustain: dice.between(0.04, 0.11),
    env_punch: dice.between(0, 0.35),
    env_decay: dice.between(0.13, 0.27),
    hpf_freq: dice.between(0.03, 0.2),
  }),
  jump: (dice) => ({
    wave_type: SQUARE,
    duty: dice.between(0, 0.55),
    base_freq: dice.between(0.27, 0.5),
    freq_ramp: dice.between(0.17, 0.29),
    env_sustain: dice.between(0.14, 0.3),
    env_decay: dice.between(0.15, 0.28),
    hpf_freq: dice.between(0.03, 0.2),
    ...(dice.chance(0.4) && { lpf_freq: dice.between(0.45, 0.9) }),
  }),
  blip: (dice) => ({
    ...buzz(dice),
    base_freq: dice.between(0.28, 0.6),
    env_sustain: dice.between(0.1, 0.17),
    env_decay: dice.between(0.06, 0.17),
    hpf_freq: 0.08,
  }),
  click: (dice) => ({
    wave_type: dice.pick([NOISE, NOISE, SQUARE]),
    base_freq: dice.between(0.55, 0.95),
    freq_ramp: dice.between(-0.55, 0),
    env_sustain: dice.between(0.015, 0.04),
    env_punch: dice.between(0.2, 0.6),
    env_decay: dice.between(0.04, 0.1),
    hpf_freq: dice.between(0.3, 0.7),
  }),
  random: (dice) => ({
    wave_type: dice.whole(SQUARE, NOISE),
    base_freq: dice.between(0.15, 0.8),
    freq_ramp: nudge(dice, 0.5),
    freq_dramp: nudge(dice, 0.25),
    duty: dice.between(0, 0.8),
    duty_ramp: nudge(dice, 0.4),
    env_attack: Math.abs(nudge(dice, 0.5)),
    env_sustain: dice.between(0.12, 0.45),
    env_punch: dice.between(0, 0.45),
    env_decay: dice.between(0.15, 0.55),
    hpf_freq: Math.abs(nudge(dice, 0.5)),
    hpf_ramp: nudge(dice, 0.3),
    ...(dice.chance(0.5) && { vib_strength: dice.between(0, 0.6), vib_speed: dice.between(0.1, 0.8) }),
    ...(dice.chance(0.5) && { arp_mod: dice.between(-0.5, 0.8), arp_speed: dice.between(0.3, 0.85) }),
    ...(dice.chance(0.4) && { repeat_speed: dice.between(0.3, 0.85) }),
    ...(dice.chance(0.5) && { pha_offset: nudge(dice, 1), pha_ramp: nudge(dice, 0.8) }),
    ...(dice.chance(0.6) && {
      lpf_freq: dice.between(0.35, 0.95),
      lpf_ramp: nudge(dice, 0.25),
      lpf_resonance: dice.between(0, 0.8),
    }),
  }),
} satisfies Record<string, Recipe>;

export type Preset = keyof typeof RECIPES;
export const PRESETS = Object.keys(RECIPES) as Preset[];

const ALIASES = new Map<string, Preset>([
  ["shoot", "laser"],
  ["explode", "explosion"],
  ["blit", "blip"],
]);

export function findPreset(name: string): Preset | undefined {
  return PRESETS.find((preset) => preset === name) ?? ALIASES.get(name);
}

export function generate(preset: Preset, dice: Random): Sliders {
  return { ...DEFAULT_SLIDERS, sound_vol: 0.25, ...RECIPES[preset](dice) };
}

/** Moves about half of the sliders by up to `amount`. The limit stays, since it can end a sound before it starts. */
export function mutate(sliders: Sliders, amount: number, dice: Random): Sliders {
  const mutant = { ...sliders };
  for (const name of PARAMETER_NAMES) {
    const step = dice.chance(0.5) ? dice.between(-amount, amount) : 0;
    const lowest = parameter(name).slider.signed ? -1 : 0;
    const value = sliders[name];
    if (name !== "freq_limit") mutant[name] = clamp(value + step, Math.min(lowest, value), Math.max(1, value));
  }
  return mutant;
}

export const MUTATION = 0.05;
