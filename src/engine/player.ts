// Plays sounds in real time: loads them, schedules them in order, and connects the mix to an output.
import { UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Log } from "../base/log.ts";
import type { Seconds } from "../base/units.ts";
import { listKindFor, type Mode, type PlayOptions } from "../describe/options.ts";
import type { Description } from "../describe/sound.ts";
import { Buses, MAX_LENGTH } from "../mix/buses.ts";
import { OutputManager, type OutputSettings, type OutputStatus } from "../output/output-manager.ts";
import { Playback, type ThemeTrigger } from "../schedule/playback.ts";
import { Scheduler } from "../schedule/scheduler.ts";
import type { Playable } from "../synth/playable.ts";
import type { Progress } from "../tasks/progress.ts";
import type { Preparer } from "./preparer.ts";

export interface PlayRequest {
  description: Description;
  path: string;
  mode: Mode;
  options: PlayOptions;
  trigger?: ThemeTrigger;
  /** The typed key, for `by_key` sounds. */
  key?: string;
  /** The sound does not start until `release` is called. */
  held?: boolean;
  /** The sound loads, but has no effect on its voice until `startDeferred` is called. */
  isDeferred?: boolean;
  /** The sound answers a key, so it is dropped if the output gets to it late. */
  isFeedback?: boolean;
  /** Tracks the loading of the sound's files and speech. */
  progress?: Progress;
  /** Receives errors that occur after `play` has returned. */
  onError(error: unknown): void;
}

interface PendingPlay {
  playback: Playback;
  request: PlayRequest;
  loaded: boolean;
  isDeferred: boolean;
  /** For a held sound, the number of the `release` call that starts it. */
  batch?: number;
}

/**
 * How long feedback may wait for a stalled output, by mode. Mixed sounds would all start at once when it resumes.
 * A sound that interrupts is the only one on its voice, and may wait for a device to wake. Queues limit themselves.
 */
const MAX_FEEDBACK_WAIT_MS: Partial<Record<Mode, number>> = { mix: 250, play: 1500 };

/**
 * The length used to choose a sound's bus.
 * A sound that a script appends counts as at least `MAX_LENGTH.jingle`, because more are likely to follow on its bus.
 */
function placementLength({ playback, request }: PendingPlay): Seconds {
  const isScriptQueue = request.mode === "append" && !request.trigger;
  if (isScriptQueue) return Math.max(playback.remaining, MAX_LENGTH.jingle);
  return playback.remaining;
}

/** Calls on a voice take effect in the order they were made, however long each takes to load. */
export class Player {
  readonly scheduler = new Scheduler();
  private readonly buses = new Buses(this.scheduler);
  private pending: PendingPlay[] = [];
  private batch = 0;
  private volume = 1;
  private isMuted = false;
  output?: OutputManager;

  constructor(private readonly preparer: Preparer) {}

  connect(settings: OutputSettings, log: Log, onSilence: (status: OutputStatus) => void): void {
    this.output?.close();
    this.output = new OutputManager(this.buses, settings, log, onSilence);
    this.wake();
  }

  setVolume(volume: number): void {
    this.volume = volume;
    this.applyVolume();
  }

  /** Muted sounds still play and end on time. */
  setMuted(isMuted: boolean): void {
    this.isMuted = isMuted;
    this.applyVolume();
  }

  play(request: PlayRequest): Playback {
    const { description, path, mode, options, held, isDeferred = false, progress } = request;
    if (this.pending.length >= LIMITS.queue) {
      throw new UserError("", `the queue is full: ${LIMITS.queue} sounds are waiting`);
    }
    const context = this.preparer.contextFor(options.voice);
    const resolveOptions = { lists: listKindFor(mode), seed: options.seed, key: request.key, pack: options.pack };
    const sound = this.preparer.prepare(description, path, resolveOptions, progress);
    const playback = new Playback(options, request.trigger);
    const entry: PendingPlay = { playback, request, loaded: false, isDeferred, batch: held ? this.batch : undefined };
    const attach = (playable: Playable): void => {
      playback.attach(playable, context);
      entry.loaded = true;
      this.cancelInterrupted(entry);
    };
    this.pending.push(entry);
    if (sound instanceof Promise) {
      playback.loading = sound.then(attach, (error) => this.fail(entry, error)).finally(() => this.startReady());
    } else {
      attach(sound);
      // Later, so that the caller can call `onEnd` before a sound that fails at once has ended.
      queueMicrotask(() => this.startReady());
    }
    return playback;
  }

  /** Continues with a deferred sound as if it had been played just now. */
  startDeferred(playback: Playback): void {
    const entry = this.pending.find((each) => each.playback === playback);
    if (!entry) return;
    entry.isDeferred = false;
    this.pending = [...this.pending.filter((other) => other !== entry), entry];
    if (entry.loaded) this.cancelInterrupted(entry);
    this.startReady();
  }

  /** Starts all held sounds on the same sample, as soon as all of them have loaded. */
  release(): void {
    this.batch++;
    this.startReady();
  }

  stop(voice?: string): void {
    for (const { playback } of this.pending) if (voice === undefined || playback.voice === voice) playback.end();
    this.scheduler.stop(voice);
    this.startReady();
  }

  state(voice: string): { playing: boolean; paused: boolean } {
    const state = this.scheduler.state(voice);
    state.playing ||= this.pending.some(({ playback }) => playback.voice === voice && !playback.ended);
    return state;
  }

  /** The voices on which a theme's sound is playing or loading, apart from loops. */
  voicesWithThemeSounds(): string[] {
    const playbacks = [...this.pending.map(({ playback }) => playback), ...this.scheduler.sounding];
    return playbacks.filter(({ trigger, loop }) => trigger && !loop).map(({ voice }) => voice);
  }

  /** Whether a sound is playing, queued or loading. One that is paused or held does not count. */
  get isPlaying(): boolean {
    const isLoading = this.pending.some(({ playback, batch }) => !playback.ended && batch !== this.batch);
    return isLoading || this.buses.busy;
  }

  /**
   * How often the output has read the mix, or undefined during silence.
   * If it stops changing, the output has stalled.
   */
  get outputReadCount(): number | undefined {
    return this.buses.busy ? this.buses.reads : undefined;
  }

  /** Calls back once the audio mixed so far has left the speakers. */
  whenHeard(callback: () => void): void {
    const limiterLatency: Seconds = 0.003;
    setTimeout(callback, ((this.output?.latency ?? 0) + limiterLatency) * 1000);
  }

  wake(): void {
    if (this.buses.busy) this.output?.wake();
  }

  close(): void {
    this.stop();
    this.output?.close();
  }

  private applyVolume(): void {
    this.buses.setVolume(this.isMuted ? 0 : this.volume);
  }

  /** A loaded sound that interrupts its voice does not wait for earlier sounds to load. */
  private cancelInterrupted(entry: PendingPlay): void {
    const { playback, request } = entry;
    const interrupts = request.mode === "play" || request.mode === "play_async";
    if (!interrupts || request.held || entry.isDeferred || playback.ended) return;
    for (const earlier of this.pending) {
      if (earlier === entry) return;
      const waitsOnlyToLoad = earlier.batch === undefined && !earlier.isDeferred;
      if (waitsOnlyToLoad && earlier.playback.voice === playback.voice) earlier.playback.end();
    }
  }

  private fail({ playback, request }: PendingPlay, error: unknown): void {
    request.onError(error);
    playback.end();
  }

  /** Moves every pending sound that can start now to the scheduler. */
  private startReady(): void {
    const pending = this.pending.filter(({ playback }) => !playback.ended);
    // A batch is held until it has been released, and all of its sounds have loaded.
    const heldBatches = new Set(pending.filter(({ loaded }) => !loaded).map(({ batch }) => batch));
    heldBatches.add(this.batch);
    const blockedVoices = new Set<string>();
    const ready: PendingPlay[] = [];
    this.pending = [];
    for (const entry of pending) {
      const { playback, request, loaded, batch } = entry;
      if (entry.isDeferred) {
        this.pending.push(entry);
        continue;
      }
      const isHeld = batch !== undefined && heldBatches.has(batch);
      const keepsOrder = request.mode !== "mix";
      const isBlocked = keepsOrder && blockedVoices.has(playback.voice);
      if (loaded && !isHeld && !isBlocked) {
        ready.push(entry);
        continue;
      }
      this.pending.push(entry);
      // Later sounds on the voice wait for this one, unless it is still waiting for `release`.
      if (keepsOrder && batch !== this.batch) blockedVoices.add(playback.voice);
    }
    const length = ready.reduce((longest, entry) => Math.max(longest, placementLength(entry)), 0);
    for (const entry of ready) this.start(entry, length);
    // Waits until all calls that arrived together are handled, so that their sounds start together.
    setImmediate(() => {
      this.buses.endGroup();
      this.wake();
    });
  }

  private limitWait({ playback, request }: PendingPlay): void {
    const maxWait = MAX_FEEDBACK_WAIT_MS[request.mode];
    const isMeantToWait = playback.loop || playback.paused;
    if (!request.isFeedback || maxWait === undefined || isMeantToWait) return;
    // The time that the sound took to load does not count.
    playback.dropAfter(Math.max(Date.now(), request.trigger?.at ?? 0) + maxWait);
  }

  /** `length` is the length of the longest sound that starts together with this one. */
  private start(entry: PendingPlay, length: Seconds): void {
    const { playback, request } = entry;
    // On another bus, the sound would overlap the buffered end of the sound that it interrupts or follows.
    const previousBus = this.buses.busToFollow(this.scheduler.lastOn(playback.voice), this.output?.latency ?? 0);
    if (request.mode === "mix") playback.bus = this.buses.assign(length);
    else if (request.mode === "append" && previousBus !== undefined) playback.bus = previousBus;
    else playback.bus = this.buses.assign(length, previousBus);
    this.limitWait(entry);
    try {
      this.scheduler.add(playback, request.mode);
    } catch (error) {
      this.fail(entry, error);
    }
  }
}
