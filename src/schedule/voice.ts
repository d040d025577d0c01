// One voice: a queue of sounds that play in turn, and the sounds that are mixed on top of it.
// It applies each new sound's mode (interrupt, append or mix), and limits the backlog that a theme entry can queue.
import { UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Frames, Hertz, Seconds } from "../base/units.ts";
import type { Mode } from "../describe/options.ts";
import { Legato } from "../synth/tone/source.ts";
import { type Playback, QUANTUM, type ThemeTrigger } from "./playback.ts";

/** A held key's sound is dropped if it would have to wait longer than this. */
const MAX_KEY_REPEAT_WAIT: Seconds = 0.05;

export class Voice {
  paused = false;
  /** The first playback is the one playing. The whole queue uses its bus. */
  private queue: Playback[] = [];
  /** Playbacks outside the queue: those in `mix` mode, and those fading out after a cut. */
  private others: Playback[] = [];
  private legato = new Legato();
  /** The last playback that left the queue by playing to its end. */
  private finished?: Playback;

  get empty(): boolean {
    return this.queue.length === 0 && this.others.length === 0;
  }

  get sounding(): Playback[] {
    return this.queue.slice(0, 1).concat(this.others);
  }

  /** The playback that the next sound interrupts or follows. It may have ended. */
  get last(): Playback | undefined {
    return this.queue.at(-1) ?? this.finished;
  }

  /** Whether there is something to mix on `bus`, or on any bus if none is given. */
  isBusy(bus?: number): boolean {
    if (this.queue.length > 0 && this.needsMixing(this.queue[0], bus)) return true;
    for (const playback of this.others) if (this.needsMixing(playback, bus)) return true;
    return false;
  }

  moveToBus(bus: number): void {
    for (const playback of this.queue.concat(this.others)) playback.bus = bus;
    this.finished = undefined;
  }

  add(playback: Playback, mode: Mode): void {
    if (mode === "mix") {
      // Otherwise they would all start on the same sample, and add up.
      for (const other of this.others) if (other.isOverdue && playback.trigger) other.stop();
      const mixed = this.others.filter(({ stopping }) => !stopping);
      if (mixed.length >= LIMITS.mixed) mixed[0].stop();
      this.others = [...this.others.filter(({ ended }) => !ended), playback];
      return;
    }
    if (mode !== "append") this.cut();
    else if (playback.trigger && !this.limitBacklog(playback.trigger)) {
      playback.end();
      return;
    }
    if (this.queue.length >= LIMITS.queue) {
      throw new UserError("", `the queue is full: ${LIMITS.queue} sounds are waiting`);
    }
    playback.bus = this.queue[0]?.bus ?? playback.bus;
    playback.link = {
      legato: this.legato,
      isFollowedByTone: () =>
        this.queue[0] === playback && this.queue[1]?.ended === false && this.queue[1].continuesTone,
    };
    this.queue.push(playback);
  }

  /** Fades out what is playing, and empties the queue. */
  cut(): void {
    const all = this.others.concat(this.queue);
    for (const playback of all) playback.stop();
    this.others = all.filter(({ ended }) => !ended);
    this.queue = [];
    this.finished = undefined;
    this.legato = new Legato();
  }

  /** Mixes one quantum of a bus into `left` and `right`. Returns how many frames were used. */
  mix(left: Float32Array, right: Float32Array, rate: Hertz, bus: number): Frames {
    let used = 0;
    while (this.queue[0]?.bus === bus && used < QUANTUM) {
      const head = this.queue[0];
      if (!head.ended) used = head.mix(left, right, used, rate, this.paused);
      if (!head.ended) break;
      this.finished = this.queue.shift();
      if (head.stopping) Object.assign(this.legato, new Legato());
    }
    for (const playback of this.others) {
      if (playback.ended || playback.bus !== bus) continue;
      used = Math.max(used, playback.mix(left, right, 0, rate, this.paused));
    }
    if (this.others.some(({ ended }) => ended)) this.others = this.others.filter(({ ended }) => !ended);
    return used;
  }

  private needsMixing(playback: Playback, bus?: number): boolean {
    if (bus !== undefined && playback.bus !== bus) return false;
    return playback.ended || !playback.isFullyPaused(this.paused);
  }

  /**
   * Keeps a theme entry from building a backlog, and returns whether the new sound may be queued. A new invocation
   * replaces any that has not started, and one from a held key is dropped rather than delayed. The sounds of one
   * invocation stay together.
   */
  private limitBacklog({ entry, invocation, isKeyRepeat }: ThemeTrigger): boolean {
    if (this.queue.at(-1)?.trigger?.invocation === invocation) return true;
    const playingInvocation = this.queue[0]?.trigger?.invocation;
    for (const waiting of this.queue) {
      if (waiting.trigger && waiting.trigger.entry === entry && waiting.trigger.invocation !== playingInvocation) {
        waiting.end();
      }
    }
    this.queue = this.queue.filter(({ ended }) => !ended);
    return !isKeyRepeat || this.queue.reduce((wait, { remaining }) => wait + remaining, 0) <= MAX_KEY_REPEAT_WAIT;
  }
}
