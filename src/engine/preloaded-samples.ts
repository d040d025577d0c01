// Keeps a theme's keystroke samples in memory, so that a keystroke waits for neither the disk nor the decoder.
import { LIMITS } from "../base/limits.ts";
import type { Seconds } from "../base/units.ts";
import { type AudioFile, leavesOf, type Sound } from "../describe/sound.ts";
import { toInt16Recording } from "../synth/int16-recording.ts";
import type { Playable } from "../synth/playable.ts";
import { inReadingOrder } from "./loader.ts";

const MAX_DURATION: Seconds = 2;
const SILENCE: Playable = { kind: "sequence", parts: [] };

const keyOf = ({ file, slice }: AudioFile): string => `${slice?.from} ${slice?.to} ${file}`;

function filesIn(sound: Sound): AudioFile[] {
  return [...leavesOf(sound)].filter((leaf) => leaf.kind === "file").filter((file) => !file.raw);
}

export class PreloadedSamples {
  private readonly recordings = new Map<string, Playable>();
  private bytes = 0;

  /** Replaces the sound's files with preloaded samples. Returns undefined if any part still needs loading. */
  resolve(sound: Sound): Playable | undefined {
    if (sound.kind === "file") return this.recordings.get(keyOf(sound));
    if (sound.kind === "samples" || sound.kind === "speech") return undefined;
    if (!("parts" in sound)) return sound;
    const parts = sound.parts.flatMap((part) => this.resolve(part) ?? []);
    return parts.length === sound.parts.length ? { kind: sound.kind, parts } : undefined;
  }

  /**
   * Preloads the sound's files. A file that fails is reported, and is silent from then on.
   * Resolves to whether any of them can play.
   */
  async add(
    sound: Sound,
    load: (file: AudioFile) => Promise<Playable> | Playable,
    signal: AbortSignal,
    report: (error: unknown) => void,
  ): Promise<boolean> {
    const files = filesIn(sound).sort(inReadingOrder);
    if (files.length === 0) return true;
    const { collectGarbage, trackGarbage } = await import("../base/garbage.ts");
    for (const file of files) {
      if (signal.aborted) return true;
      if (this.resolve(file) || this.bytes > LIMITS.preloadedBytes) continue;
      try {
        const before = this.bytes;
        this.keep(file, await load(file));
        // The discarded float samples were twice the size of the 16-bit copy.
        trackGarbage(2 * (this.bytes - before));
      } catch (error) {
        if (signal.aborted) return true;
        this.recordings.set(keyOf(file), SILENCE);
        report(error);
      }
    }
    collectGarbage();
    return files.some((file) => this.resolve(file) !== SILENCE);
  }

  /** Skips sound descriptions, which may differ at each play, and recordings too long for a keystroke. */
  private keep(file: AudioFile, loaded: Playable): void {
    if (loaded.kind !== "recording" || loaded.frames > MAX_DURATION * loaded.rate) return;
    this.recordings.set(keyOf(file), toInt16Recording(loaded));
    this.bytes += loaded.frames * loaded.channels * Int16Array.BYTES_PER_ELEMENT;
  }
}
