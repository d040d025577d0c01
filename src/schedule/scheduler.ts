// Holds all voices: adds sounds to them, stops, pauses and mixes them, and enforces the limits on polyphony.
import { UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Frames, Hertz } from "../base/units.ts";
import type { Mode } from "../describe/options.ts";
import type { Playback } from "./playback.ts";
import { Voice } from "./voice.ts";

/** A voice is created at its first use. Whenever one is created, those that are empty and not paused are removed. */
export class Scheduler {
  private readonly voices = new Map<string, Voice>();

  /** Whether there is something to mix on `bus`, or on any bus if none is given. */
  isBusy(bus?: number): boolean {
    for (const voice of this.voices.values()) if (voice.isBusy(bus)) return true;
    return false;
  }

  get sounding(): Playback[] {
    return [...this.voices.values()].flatMap((voice) => voice.sounding);
  }

  /** The playback that the voice's next sound interrupts or follows. It may have ended. */
  lastOn(name: string): Playback | undefined {
    return this.voices.get(name)?.last;
  }

  moveToBus(bus: number): void {
    for (const voice of this.voices.values()) voice.moveToBus(bus);
  }

  add(playback: Playback, mode: Mode): void {
    const { polyphony } = playback.info;
    if (polyphony > LIMITS.chord) throw new UserError("", `${polyphony} sounds at once; the limit is ${LIMITS.chord}`);
    let sounding = polyphony;
    for (const [name, voice] of this.voices) {
      if (name === playback.voice && mode !== "mix") continue;
      for (const other of voice.sounding) if (!other.stopping) sounding += other.info.polyphony;
    }
    if (sounding > LIMITS.polyphony) {
      throw new UserError("", `more than ${LIMITS.polyphony} sounds are playing at once`);
    }
    this.voice(playback.voice).add(playback, mode);
  }

  /** Stops and unpauses one voice, or all voices if no name is given. */
  stop(name?: string): void {
    for (const [key, voice] of this.voices) {
      if (name !== undefined && key !== name) continue;
      voice.cut();
      voice.paused = false;
    }
  }

  pause(name: string, paused: boolean): void {
    this.voice(name).paused = paused;
  }

  state(name: string): { playing: boolean; paused: boolean } {
    const voice = this.voices.get(name);
    const playing = voice?.sounding.some(({ ended, stopping }) => !ended && !stopping) ?? false;
    return { playing, paused: voice?.paused ?? false };
  }

  /** Mixes one quantum of a bus into `left` and `right`. Returns how many frames were used. */
  mix(left: Float32Array, right: Float32Array, rate: Hertz, bus: number): Frames {
    let used = 0;
    for (const voice of this.voices.values()) {
      if (!voice.empty) used = Math.max(used, voice.mix(left, right, rate, bus));
    }
    return used;
  }

  private voice(name: string): Voice {
    let voice = this.voices.get(name);
    if (voice) return voice;
    for (const [key, other] of this.voices) if (other.empty && !other.paused) this.voices.delete(key);
    if (this.voices.size >= LIMITS.voices) throw new UserError("", `more than ${LIMITS.voices} voices are in use`);
    voice = new Voice();
    this.voices.set(name, voice);
    return voice;
  }
}
