// Computes the one gain that brings a pack to the level of the built-in themes.
import { LETTERS } from "../describe/keys.ts";
import type { Resolver } from "../describe/resolve.ts";
import { type AudioFile, type Description, leavesOf, type Sound } from "../describe/sound.ts";
import { MEASURED_LENGTH, type Measurement, Meter } from "./measure.ts";

/** `target` is a loudness before the master volume, as `meter` measures it. */
export interface Reference {
  meter: Meter;
  target: number;
}

const fromDecibels = (level: number): number => 10 ** (level / 20);

/** The targets are those of chiptune, the default theme. */
export const TYPING: Reference = {
  meter: new Meter({ window: 0.05, keepsQuietStart: false }),
  target: fromDecibels(-27.5),
};
export const ACTIONS: Reference = { meter: TYPING.meter, target: fromDecibels(-21.5) };
export const RESULTS: Reference = {
  meter: new Meter({ window: 0.4, keepsQuietStart: true }),
  target: fromDecibels(-18),
};
/** Keeps a pack of nearly silent files from becoming loud noise. */
const MAX_GAIN = fromDecibels(40);
/** At the default master volume, this is 3 dB below full scale. At the highest volumes the limiter lowers such a peak. */
const MAX_PEAK = fromDecibels(3);
/** Every editor decodes these as it starts, so a large pack is only sampled. */
const MAX_VOICE_LINES = 24;

/** The sounds that are measured: `typical` ones for the pack's loudness, and `others` only for their peaks. */
export interface Selection {
  typical: Sound[];
  others: Sound[];
}

export function everyFile(sounds: Description[], resolver: Resolver): AudioFile[] {
  const all = sounds.map((sound) => resolver.resolve(sound, "pack", { lists: "chord", everyChoice: true }));
  const files = all.flatMap((sound) => [...leavesOf(sound)]).filter((leaf) => leaf.kind === "file");
  return [...new Map(files.map((leaf) => [`${leaf.slice?.from} ${leaf.file}`, leaf])).values()];
}

/** Most typed keys are letters. `sounds` are `by_key` tables, and the keyboard's comes before the mouse's. */
export function selectKeystrokes(sounds: Description[], resolver: Resolver): Selection {
  const letters = LETTERS.map((key, seed) => resolver.resolve(sounds[0], "pack", { lists: "chord", key, seed }));
  const files = everyFile(sounds, resolver);
  const hasLetters = letters.some((sound) => !leavesOf(sound).next().done);
  return { typical: hasLetters ? letters : files, others: files };
}

export function selectVoiceLines(sounds: Description[], resolver: Resolver): Selection {
  const lines = everyFile(sounds, resolver);
  const step = Math.ceil(lines.length / MAX_VOICE_LINES);
  const sampled = lines.filter((_, i) => i % step === 0);
  return { typical: sampled.map((line) => ({ ...line, slice: { from: 0, to: MEASURED_LENGTH } })), others: [] };
}

/** Brings the median of `typical` to the target, unless the highest peak would then be too high. */
export function gainFor({ target }: Reference, typical: Measurement[], others: Measurement[] = []): number {
  const audible = typical.map(({ loudness }) => loudness).filter((loudness) => loudness > 0);
  if (audible.length === 0) return 1;
  const median = audible.sort((a, b) => a - b)[Math.floor(audible.length / 2)];
  const peak = Math.max(...[...typical, ...others].map((each) => each.peak));
  return Math.min(target / median, MAX_PEAK / peak, MAX_GAIN);
}
