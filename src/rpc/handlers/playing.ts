// Handlers for loading and triggering a theme, for playing and rendering sounds, for controlling voices, and for
// finishing the last sounds when the editor exits.
import { UserError } from "../../base/errors.ts";
import { readTimbre, TIMBRE_KEYS } from "../../describe/forms/tone.ts";
import { ANY_LETTER, namesKey, OTHER_KEYS } from "../../describe/keys.ts";
import { OPTION_KEYS, optionFields, PRIVATE_OPTION_KEYS, readOptions, toVoice } from "../../describe/options.ts";
import { Greetings } from "../../engine/greetings.ts";
import { LoadProgress } from "../../engine/load-progress.ts";
import type { PlayRequest } from "../../engine/player.ts";
import { render, writeWav } from "../../engine/render.ts";
import { untilHeard, untilLoaded, untilSilent } from "../../engine/waiting.ts";
import { keyPosition } from "../../packs/key-position.ts";
import type { Playback } from "../../schedule/playback.ts";
import type { Context } from "../context.ts";
import type { Call, ControlRequests, PlayingRequests } from "../messages.ts";
import { loadEntries, ThemeEntry } from "../theme-entry.ts";
import { control, controlHandlers, type Handle } from "./controls.ts";

/** A sound that is older than this when the host reads it, as after a freeze, is dropped. */
const STALE_MS = { trigger: 250, call: 1500 };
const PLAY_KEYS = [...OPTION_KEYS, "paused", "muted", "time"];

/** Such a sound is dropped, because it would interrupt its voice although it is silent. */
function isForOtherKeys({ description, options, key }: PlayRequest): boolean {
  if (key === undefined || key === ANY_LETTER) return false;
  if (options.exceptKeys && namesKey(options.exceptKeys, key)) return true;
  return (
    description.kind === "keys" && !description.sounds.has(OTHER_KEYS) && !namesKey(description.sounds.keys(), key)
  );
}

export function playingHandlers(context: Context): PlayingRequests & ControlRequests {
  const { preparer, player, alerts, silence } = context;
  const greetings = new Greetings(player, context.log);
  const startedAt = Date.now();
  const handles = new Map<number, Handle>();
  /** For the calls that have `on_end`: whether each has played to its end. */
  const endings = new Map<number, Promise<boolean>>();
  let entries = new Map<number, ThemeEntry>();
  let themeLoading = new AbortController();
  // Invocation ids for `trigger`. They are negative, because the shim gives positive ones to runs of callbacks.
  let lastTriggerId = 0;
  context.onClose(() => themeLoading.abort());

  /** A theme's sound that cannot be heard is dropped, so that it neither opens the device nor costs any time. */
  const isInaudible = (): boolean => silence.refresh() || player.output?.isUnavailable === true;

  function playSound(request: PlayRequest, isAlert?: boolean): Playback {
    return isAlert ? alerts.play({ ...request, isFeedback: false }) : player.play(request);
  }

  function start(call: Call, onError: (error: unknown) => void): Handle | undefined {
    const entry = entries.get(call.entry ?? 0);
    // Feedback for a key is useless when it is late. Other sounds may wait for the host to start.
    const isFeedback = entry !== undefined && !call.is_startup && call.mode !== "play_async";
    const age = Date.now() - (isFeedback ? call.at : Math.max(call.at, startedAt));
    if (age > (isFeedback ? STALE_MS.trigger : STALE_MS.call)) return undefined;
    const fields = optionFields(call.opts, "opts");
    fields.warnOfUnknown(PLAY_KEYS, preparer.warn, PRIVATE_OPTION_KEYS);
    const path = entry ? `${entry.spec.path}.sound` : "sound";
    const loading = new LoadProgress();
    const request: PlayRequest = {
      description: preparer.parse(call.sound, path),
      progress: loading,
      path,
      mode: call.mode,
      options: { ...readOptions(fields), gain: call.gain },
      trigger: entry?.trigger(call.invocation ?? 0, call.at),
      key: call.key,
      held: call.held,
      isFeedback,
      onError(error) {
        if (!playback.ended) onError(error);
      },
    };
    if (isForOtherKeys(request)) return undefined;
    const playback = call.is_greeting
      ? greetings.play(request, call.is_startup ? "start" : "quit")
      : playSound(request, call.is_alert);
    const handle = { playback, loading };
    handles.set(call.id, handle);
    playback.onEnd(() => {
      handles.delete(call.id);
      if (!playback.sound) loading.cancel();
    });
    if (call.has_on_end)
      endings.set(call.id, new Promise((resolve) => playback.onEnd(() => resolve(playback.isComplete))));
    const { paused, muted, time } = fields.table;
    try {
      control(playback, { paused, muted, time }, "opts");
    } catch (error) {
      playback.end();
      throw error;
    }
    return handle;
  }

  const reporterFor = (call: Call): Context["report"] => entries.get(call.entry ?? 0)?.report ?? context.report;

  return {
    ...controlHandlers(context, handles),

    async theme(specs) {
      themeLoading.abort();
      themeLoading = new AbortController();
      preparer.forgetTheme();
      entries = new Map(specs.map((spec) => [spec.id, new ThemeEntry(spec, context)]));
      return loadEntries([...entries.values()], preparer, themeLoading.signal);
    },

    trigger(id, at, key, gain, isAlert) {
      const entry = entries.get(id);
      if (!entry?.description || Date.now() - at > STALE_MS.trigger || isInaudible()) return;
      const { path, mode, opts } = entry.spec;
      try {
        const options = { ...readOptions(optionFields(opts, path)), gain };
        if (key && options.pack) options.pan = options.pack.stereo * keyPosition(key);
        // One sample for every key without a name, as in a terminal, would not sound like typing.
        const isNamelessInPack = key === OTHER_KEYS && options.pack !== undefined;
        const request = {
          description: entry.description,
          path: `${path}.sound`,
          mode,
          options,
          trigger: entry.trigger(--lastTriggerId, at),
          key: isNamelessInPack ? ANY_LETTER : (key ?? undefined),
          isFeedback: true,
          onError: entry.report,
        };
        if (!isForOtherKeys(request)) playSound(request, isAlert);
      } catch (error) {
        entry.report(error);
      }
    },

    play(call) {
      if (isInaudible() && call.entry) return;
      const report = reporterFor(call);
      try {
        start(call, report);
      } catch (error) {
        report(error);
      }
    },

    play_and_wait: (call) =>
      new Promise<boolean>((resolve, reject) => {
        silence.refresh();
        let onError: Context["report"] = reject;
        async function wait({ playback, loading }: Handle): Promise<boolean> {
          if (await untilLoaded(playback, loading)) return untilHeard(player, playback).then(() => true);
          // It is still loading, and continues as if it had been played without waiting.
          onError = reporterFor(call);
          return false;
        }
        const handle = start(call, (error) => onError(error));
        if (!handle && call.key !== undefined) return resolve(true);
        if (!handle) throw new UserError("", "the host received the sound too late, and dropped it");
        wait(handle).then(resolve, reject);
      }),

    async await_end(id) {
      const ending = endings.get(id);
      endings.delete(id);
      return ending ?? false;
    },

    async shutdown(voices, canOutlive) {
      context.abortAll();
      context.installation.releaseBuild();
      const names = voices.map((voice) => toVoice(voice, "voice"));
      const finished = untilSilent(player, [...names, ...player.voicesWithThemeSounds()]);
      context.stayAliveFor(finished);
      // A recording must be complete by the time that the editor has exited.
      if (canOutlive && !player.output?.writesFile) return;
      await finished;
      player.close();
    },

    stop: (voice) => player.stop(voice === null ? undefined : toVoice(voice, "opts.voice")),
    release: () => player.release(),
    state: (voice) => player.state(voice),

    pause(voice, paused) {
      player.scheduler.pause(voice, paused);
      player.wake();
    },

    voice(name, settings) {
      const fields = optionFields(settings, "settings");
      fields.warnOfUnknown(TIMBRE_KEYS, preparer.warn);
      preparer.timbres.set(toVoice(name, "voice"), readTimbre(fields));
    },

    async render(sound, path, opts) {
      await writeWav(await render(preparer, sound, opts, this.signal), path, this.signal);
    },
  };
}
