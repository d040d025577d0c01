// Waits for sound that end in time, even if the output hangs.
import { setTimeout as sleep } from "node:timers/promises";
import { Fault } from "../base/fault.ts";
import type { Playback } from "../schedule/playback.ts";
import type { Player } from "./player.ts";

const STEP_MS = 50;
/** With the steps and the way back to the editor, a wait outlasts its sound by less than 1.5 s. */
const MOST_STALLED_MS = 1200;
/** With the fade and the output's delay, the host outlives its editor by less than a second. */
const LAST_SOUND_MS = 800;

/** Resolves when the sound has ended and reached the ear. Fails if the output takes nothing for too long. */
export function untilHeard(player: Player, playback: Playback): Promise<void> {
  return new Promise((resolve, reject) => {
    let stalledMs = 0;
    let before = player.stalledAt;
    const watch = setInterval(() => {
      const now = player.stalledAt;
      stalledMs = now !== undefined && now === before ? stalledMs + STEP_MS : 0;
      before = now;
      if (stalledMs < MOST_STALLED_MS) return;
      clearInterval(watch);
      reject(new Fault("", "the audio output does not take the sound; see :checkhealth player-one"));
    }, STEP_MS);
    const { onEnd } = playback;
    playback.onEnd = () => {
      onEnd?.();
      clearInterval(watch);
      player.whenHeard(resolve);
    };
  });
}

/** Resolves when the voices have fallen silent. What takes too long is faded out. */
export async function untilSilent(player: Player, voices: string[]): Promise<void> {
  if (voices.length === 0) return;
  const deadline = performance.now() + LAST_SOUND_MS;
  const sounding = (): boolean => voices.some((voice) => player.state(voice).playing);
  while (sounding() && performance.now() < deadline) await sleep(5);
  player.stop();
  // Closing discards what the device still holds, and its delay is known only roughly.
  const margin = player.outlet?.records ? 5 : 60;
  const heard = new Promise<void>((resolve) => player.whenHeard(resolve));
  await Promise.race([heard.then(() => sleep(margin)), sleep(150)]);
}
