// One playing sound: its position, its live controls, and its contribution to the mix.
import { clamp, type Frames, type Hertz, type Seconds } from "../base/units.ts";
import type { PlayOptions } from "../describe/options.ts";
import { createSource, isLoFi, type SynthContext, startsWithAudibleTone } from "../synth/create-source.ts";
import { Loop } from "../synth/groups.ts";
import { leftGain, rightGain } from "../synth/pan.ts";
import { durationOf, type Playable, type SoundInfo, soundInfo } from "../synth/playable.ts";
import { Resampler } from "../synth/resampler.ts";
import { Legato, type LegatoLink } from "../synth/tone/source.ts";
import { Glide } from "./glide.ts";

/** The mixer's block size. Controls are read once for each quantum, and gains are ramped across it. */
export const QUANTUM: Frames = 64;
/** How long a stop, a pause or a seek takes to fade. */
const FADE: Seconds = 0.004;

/** A working output reaches a new sound well within this time. */
const OVERDUE_MS = 20;

const scratchLeft = new Float32Array(QUANTUM);
const scratchRight = new Float32Array(QUANTUM);

/** Identifies the theme entry that played a sound, and which invocation of that entry it was. */
export interface ThemeTrigger {
  entry: unknown;
  invocation: number;
  /** In milliseconds of the wall clock. */
  at: number;
  /** The invocation followed the previous one as fast as a held key repeats. */
  isKeyRepeat: boolean;
}

/** Created when a sound is requested, so its controls work even while the sound is loading. */
export class Playback {
  readonly volume: Glide;
  readonly pitch: Glide;
  readonly pan: Glide;
  /** The gain for muting: 0 when muted, and otherwise 1. */
  readonly audible = new Glide(1);
  /** The name of the voice, which is the channel that the sound is queued on. */
  readonly voice: string;
  loop: boolean;
  paused = false;
  stopping = false;
  ended = false;
  /** It has played to its end, rather than been stopped or dropped. */
  isComplete = false;
  /** The time at which the playback ended, by `performance.now()`. */
  endedAt = Infinity;
  /** The bus, and so the output stream, that the sound plays on. */
  bus = 0;
  sound?: Playable;
  info: SoundInfo = { rate: 1, channels: 1, frames: 0, polyphony: 0 };
  link: LegatoLink = { legato: new Legato(), isFollowedByTone: () => false };
  /** Settles when the sound's files or speech have loaded, or failed to. */
  loading?: Promise<void>;

  private readonly endListeners: (() => void)[] = [];
  /** Set by `dropAfter`, until mixing reaches the sound. Both are milliseconds of the wall clock. */
  private waiting?: { since: number; deadline: number };
  private readonly level: number;
  private delay: Seconds;
  private context?: SynthContext;
  private reader?: { loop: Loop; resampler: Resampler };
  private seekTo?: Seconds;
  /** 1 during playback, and 0 once faded out for a stop, a pause or a seek. */
  private fadeGain = 1;

  constructor(
    options: PlayOptions,
    readonly trigger?: ThemeTrigger,
  ) {
    this.volume = new Glide(options.volume);
    this.pitch = new Glide(options.pitch);
    this.pan = new Glide(options.pan);
    this.voice = options.voice;
    this.loop = options.loop;
    this.delay = options.delay;
    this.level = options.gain ?? 1;
  }

  get started(): boolean {
    return this.reader !== undefined;
  }

  /** Whether the sound would continue the phase of a tone that ends just before it. */
  get continuesTone(): boolean {
    return this.delay === 0 && !this.paused && startsWithAudibleTone(this.sound);
  }

  /** Whether the sound may be dropped, and a stalled output has kept it from starting. */
  get isOverdue(): boolean {
    return this.waiting !== undefined && Date.now() - this.waiting.since > OVERDUE_MS;
  }

  get time(): Seconds {
    return this.seekTo ?? (this.reader?.loop.position ?? 0) / this.info.rate;
  }

  get remaining(): Seconds {
    return this.loop ? Infinity : this.delay + Math.max(0, durationOf(this.info) - this.time) / this.pitch.value;
  }

  attach(sound: Playable, context: SynthContext): void {
    this.sound = sound;
    this.context = context;
    this.info = soundInfo(sound, context.timbre);
  }

  onEnd(listener: () => void): void {
    this.endListeners.push(listener);
  }

  /** Drops the sound if mixing has not reached it by this time, in milliseconds of the wall clock. */
  dropAfter(deadline: number): void {
    this.waiting = { since: Date.now(), deadline };
  }

  seek(time: Seconds): void {
    this.seekTo = time;
  }

  stop(): void {
    this.stopping = true;
    if (!this.started || this.fadeGain === 0) this.end();
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.endedAt = performance.now();
    this.reader?.resampler.close();
    for (const listener of this.endListeners) listener();
  }

  async ready(): Promise<void> {
    await this.reader?.resampler.ready();
  }

  /** Whether the sound or its voice is paused and the fade-out is over, so that it needs no mixing. */
  isFullyPaused(voicePaused: boolean): boolean {
    return (this.paused || voicePaused) && (this.fadeGain === 0 || !this.started);
  }

  /** Adds the sound to a quantum, starting at frame `from`. Returns the frame at which it ended, or `QUANTUM`. */
  mix(left: Float32Array, right: Float32Array, from: Frames, rate: Hertz, voicePaused: boolean): Frames {
    if (this.isFullyPaused(voicePaused)) return QUANTUM;
    if (this.waiting && Date.now() > this.waiting.deadline) {
      this.end();
      return from;
    }
    this.waiting = undefined;
    const wait = Math.min(QUANTUM - from, Math.round(this.delay * rate));
    const start = from + wait;
    this.delay = start < QUANTUM ? 0 : Math.max(0, this.delay - wait / rate);
    if (start === QUANTUM) return QUANTUM;

    const count = QUANTUM - start;
    const time = count / rate;
    const { resampler } = this.reader ?? this.open();
    if (this.seekTo !== undefined && this.fadeGain === 0) {
      resampler.seek(Math.min(Math.round(this.seekTo * this.info.rate), this.info.frames));
      this.seekTo = undefined;
    }
    resampler.step = (this.info.rate / rate) * this.pitch.advance(time);
    const frames = resampler.read(scratchLeft, scratchRight, 0, count);

    const fromLeft = this.gain(leftGain);
    const fromRight = this.gain(rightGain);
    const closing = this.stopping || this.paused || voicePaused || this.seekTo !== undefined;
    this.fadeGain = clamp(this.fadeGain + (closing ? -time : time) / FADE, 0, 1);
    this.volume.advance(time);
    this.pan.advance(time);
    this.audible.advance(time);
    const stepLeft = (this.gain(leftGain) - fromLeft) / count;
    const stepRight = (this.gain(rightGain) - fromRight) / count;
    for (let i = 0; i < frames; i++) {
      left[start + i] += scratchLeft[i] * (fromLeft + stepLeft * i);
      right[start + i] += scratchRight[i] * (fromRight + stepRight * i);
    }

    const reachedEnd = frames < count;
    if (this.stopping) {
      if (reachedEnd || this.fadeGain === 0) this.end();
    } else if (reachedEnd && this.seekTo === undefined) {
      this.isComplete = true;
      this.end();
    }
    return this.ended ? start + frames : QUANTUM;
  }

  private gain(side: (pan: number) => number): number {
    return this.level * this.volume.value * this.audible.value * this.fadeGain * side(this.pan.value);
  }

  private open(): { loop: Loop; resampler: Resampler } {
    const { sound, context } = this;
    if (!sound || !context) throw new Error("a playback was scheduled before its sound was attached");
    const isFollowedByTone = (): boolean => (this.loop ? startsWithAudibleTone(sound) : this.link.isFollowedByTone());
    const loop = new Loop(
      createSource(sound, context, { legato: this.link.legato, isFollowedByTone }),
      () => this.loop,
    );
    this.reader = { loop, resampler: new Resampler(loop, 1, isLoFi(sound)) };
    if (this.seekTo) this.fadeGain = 0;
    else this.seekTo = undefined;
    return this.reader;
  }
}
