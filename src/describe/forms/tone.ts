// Reads `{ tone = ... }`: a single note, with its duration and timbre.
import { show, UserError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { type Bounds, type Fields, isTable, PAN, SEED, toNumber } from "../fields.ts";
import { type Timbre, WAVEFORMS, type Waveform } from "../sound.ts";
import type { Form } from "./form.ts";

/** The rate of the PC's timer, in whose ticks BASIC's SOUND statement measures durations. */
const TICKS_PER_SECOND = 18.2;
const DEFAULT_SECONDS = 0.25;
const MAX_WAVE_POINTS = 65536;

const FREQUENCY: Bounds = {
  min: 0,
  max: 32767,
  unit: "Hz",
  note: true,
  validate: (hertz) => (hertz > 0 && hertz < 37 ? `expected 0 (a rest) or 37 to 32767 Hz, got ${hertz}` : undefined),
};

const PARAMETER: Partial<Record<Waveform, Bounds>> = {
  white: SEED,
  pink: SEED,
  brown: SEED,
  lfsr: { min: 1, max: 44100, unit: "Hz" },
  pulse: { min: 0, max: 1 },
};

export const WAVEFORM_ALIASES = { saw: "sawtooth", noise: "white" } as const;
export const TIMBRE_KEYS = ["waveform", "parameter", "wave", "volume", "pan"];

function readWave(fields: Fields): number[] | undefined {
  const points = fields.table.wave;
  if (!fields.has("wave")) return undefined;
  if (!Array.isArray(points) || points.length < 2 || points.length > MAX_WAVE_POINTS) {
    throw new UserError(fields.at("wave"), `expected a list of 2 to ${MAX_WAVE_POINTS} levels, got ${show(points)}`);
  }
  return points.map((point, i) => toNumber(point, { min: -1, max: 1 }, `${fields.at("wave")}[${i + 1}]`));
}

/** Reads the timbre fields. Omitted fields are absent from the result, so that the voice's settings apply. */
export function readTimbre(fields: Fields): Timbre {
  const wave = readWave(fields);
  const waveform = fields.named("waveform", WAVEFORMS, 1, WAVEFORM_ALIASES) ?? (wave && "custom");
  const timbre = {
    waveform,
    wave,
    parameter: fields.number("parameter", (waveform && PARAMETER[waveform]) ?? { min: -(2 ** 53), max: 2 ** 53 }),
    volume: fields.number("volume", { min: 0, max: 1 }),
    pan: fields.number("pan", PAN),
  };
  return Object.fromEntries(Object.entries(timbre).filter(([, value]) => value !== undefined));
}

export const tone: Form = {
  keys: ["tone", "duration", "ticks", "seed", ...TIMBRE_KEYS],
  isMarkerKey: (key) => key === "tone",
  read(fields) {
    if (fields.has("duration") && fields.has("ticks")) {
      throw new UserError(fields.path, "give duration or ticks, not both");
    }
    // A range that starts at 0 would include the invalid frequencies below 37 Hz.
    const bounds = isTable(fields.table.tone) ? { ...FREQUENCY, min: 37 } : FREQUENCY;
    const frequency = fields.number("tone", bounds) ?? 0;
    const ticks = fields.number("ticks", { min: 0, max: LIMITS.seconds * TICKS_PER_SECOND });
    const seconds = fields.number("duration", { min: 0, max: LIMITS.seconds, unit: "s" }) ?? DEFAULT_SECONDS;
    const duration = ticks === undefined ? seconds : ticks / TICKS_PER_SECOND;
    return { kind: "tone", frequency, duration, timbre: readTimbre(fields) };
  },
};
