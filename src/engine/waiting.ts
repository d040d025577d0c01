// Waits for a sound to load, for it to finish, or for the last sounds when the editor exits.
// Each wait gives up if progress stalls or time runs out, so a hang cannot block the editor.
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Frames } from "../base/units.ts";
import type { Playback } from "../schedule/playback.ts";
import type { LoadProgress } from "./load-progress.ts";
import type { Player } from "./player.ts";

/** Closing an output discards the device's buffer, and its latency is only an estimate. */
export const CLOSING_MARGIN_MS = 60;

const POLL_MS = 50;
const READ_AHEAD: Frames = 128;
/** With the fade and the output latency added, the host outlives its editor by less than a second. */
const EXIT_SOUND_TIMEOUT_MS = 800;
const EXIT_LATENCY_TIMEOUT_MS = 150;

/** Resolves to true when the sound has loaded or ended, and to false if its loading stalls. */
export async function untilLoaded(playback: Playback, loading: LoadProgress): Promise<boolean> {
  const settled = playback.loading?.then(() => true);
  if (!settled) return true;
  while (!playback.sound && !playback.ended) {
    const leftMs = LIMITS.stallMs - loading.stalledMs;
    if (leftMs <= 0) return false;
    await Promise.race([settled, sleep(Math.min(leftMs, POLL_MS))]);
  }
  return true;
}

/**
 * A playback reads its source ahead in blocks, so its position can stay unchanged for this long while it is playing.
 * This matters only at very low sample rates or pitches.
 */
const readAheadMs = ({ info, pitch }: Playback): number => (1000 * READ_AHEAD) / (info.rate * pitch.value);

const isPaused = (player: Player, playback: Playback): boolean =>
  playback.paused || player.state(playback.voice).paused;

/** A number that changes while playback advances. A loop never nears its end, so the output's reads count instead. */
function progressMarker(player: Player, playback: Playback): number | undefined {
  if (!playback.loop || isPaused(player, playback)) return playback.remaining;
  return player.outputReadCount;
}

function stallReason(player: Player, playback: Playback, outputStalled: boolean): string {
  if (playback.paused) return "the sound is paused";
  if (isPaused(player, playback)) return "its voice is paused";
  if (outputStalled) return "the audio output is not accepting audio; see :checkhealth player-one";
  if (playback.started) return "sound: reading its file has stalled";
  return "an earlier sound on its voice is still loading";
}

/** Resolves when a loaded sound has ended and left the speakers. Rejects if playback stalls. */
export function untilHeard(player: Player, playback: Playback): Promise<void> {
  return new Promise((resolve, reject) => {
    if (playback.ended) return player.whenHeard(resolve);
    let stalledMs = 0;
    let before = progressMarker(player, playback);
    /** The output's read count when the stall began. */
    let readsAtStall: number | undefined;
    const timer = setInterval(() => {
      const now = progressMarker(player, playback);
      stalledMs = now === before ? stalledMs + POLL_MS : 0;
      before = now;
      if (stalledMs <= POLL_MS) readsAtStall = player.outputReadCount;
      if (stalledMs < LIMITS.stallMs + readAheadMs(playback)) return;
      clearInterval(timer);
      reject(
        new UserError(
          "",
          stallReason(player, playback, readsAtStall !== undefined && readsAtStall === player.outputReadCount),
        ),
      );
    }, POLL_MS);
    playback.onEnd(() => {
      clearInterval(timer);
      player.whenHeard(resolve);
    });
  });
}

/** Resolves when the voices are silent, for the editor's exit. Sounds that take too long are faded out. */
export async function untilSilent(player: Player, voices: string[]): Promise<void> {
  if (voices.length === 0) return;
  const deadline = performance.now() + EXIT_SOUND_TIMEOUT_MS;
  const sounding = (): boolean => voices.some((voice) => player.state(voice).playing);
  while (sounding() && performance.now() < deadline) await sleep(5);
  player.stop();
  const margin = player.output?.writesFile ? 5 : CLOSING_MARGIN_MS;
  const heard = new Promise<void>((resolve) => player.whenHeard(resolve));
  await Promise.race([heard.then(() => sleep(margin)), sleep(deadline + EXIT_LATENCY_TIMEOUT_MS - performance.now())]);
}
