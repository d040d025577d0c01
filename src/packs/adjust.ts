// Adjusts the sounds of packs as they play: trims their leading silence, and applies each pack's gain.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Frames, Seconds } from "../base/units.ts";
import type { PackOptions } from "../describe/options.ts";
import type { Resolver } from "../describe/resolve.ts";
import type { Description, Sound } from "../describe/sound.ts";
import type { SoundCache } from "../synth/cache.ts";
import { createSource } from "../synth/create-source.ts";
import { type Playable, soundInfo } from "../synth/playable.ts";
import type { Source } from "../synth/source.ts";
import { Legato } from "../synth/tone/source.ts";
import type { Measurement } from "./measure.ts";
import { ACTIONS, gainFor, RESULTS, type Reference, selectKeystrokes, selectVoiceLines, TYPING } from "./normalize.ts";

/** How much is kept before the onset. It fades in, so that the cut neither clicks nor dulls the attack. */
const PRE_ROLL: Seconds = 0.0015;

const REFERENCES: Record<PackOptions["kind"], Reference> = { keys: TYPING, actions: ACTIONS, lines: RESULTS };

/** The sounds that have the same key share one gain. */
export const gainKeyOf = ({ kind, path }: PackOptions): string => `${kind} ${path}`;

/** Plays `source` from frame `start`, with a gain, and a fade-in of `fade` frames. */
function adjustedSource(source: Source, start: Frames, fade: Frames, gain: number): Source {
  let position: Frames = 0;
  source.seek(start);
  return {
    read(left, right, at, count) {
      const frames = source.read(left, right, at, count);
      for (let i = at; i < at + frames; i++, position++) {
        const factor = position < fade ? (gain * position) / fade : gain;
        left[i] *= factor;
        right[i] *= factor;
      }
      return frames;
    },
    seek(frame) {
      position = frame;
      source.seek(start + frame);
    },
    ready: async () => source.ready?.(),
    close: () => source.close?.(),
  };
}

export class PackAdjuster {
  private readonly gains = new Map<string, number>();

  constructor(
    private readonly resolver: Resolver,
    private readonly cache: SoundCache,
  ) {}

  /** Sets a pack's gain from the sounds of its entries. `load` gives undefined for a sound that cannot be loaded. */
  async normalize(
    pack: PackOptions,
    sounds: Description[],
    load: (sound: Sound) => Promise<Playable | undefined>,
  ): Promise<void> {
    const reference = REFERENCES[pack.kind];
    async function measureAll(selected: Sound[]): Promise<Measurement[]> {
      const measurements: Measurement[] = [];
      for (const sound of selected) {
        const loaded = await load(sound);
        if (loaded) measurements.push(reference.meter.measure(loaded));
        // Lets the mixer run.
        await nextTurn();
      }
      return measurements;
    }
    const select = pack.kind === "keys" ? selectKeystrokes : selectVoiceLines;
    const { typical, others } = select(sounds, this.resolver);
    this.gains.set(gainKeyOf(pack), gainFor(reference, await measureAll(typical), await measureAll(others)));
  }

  /**
   * A keystroke is trimmed as a whole, so its release keeps its distance from the press.
   * Until its pack has a gain, a sound is normalized by itself, so that it need not wait.
   */
  apply(pack: PackOptions, sound: Playable): Playable {
    const reference = REFERENCES[pack.kind];
    const measurement = reference.meter.measure(sound);
    if (measurement.peak === 0) return sound;
    const gain = pack.normalize ? (this.gains.get(gainKeyOf(pack)) ?? gainFor(reference, [measurement])) : 1;
    const { rate, channels, frames } = soundInfo(sound, {});
    const start = pack.trim ? Math.max(0, Math.round((measurement.onset - PRE_ROLL) * rate)) : 0;
    const fade = start > 0 ? PRE_ROLL * rate : 0;
    const open = (): Source => {
      const link = { legato: new Legato(), isFollowedByTone: () => false };
      return adjustedSource(createSource(sound, { cache: this.cache, timbre: {} }, link), start, fade, gain);
    };
    return { kind: "recording", rate, channels, frames: frames - start, open };
  }
}
