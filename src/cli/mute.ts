// `player-one mute` and `player-one unmute`.
import { unmuteInSystemMixer } from "../output/pulse/system-mixer.ts";
import { SharedMute } from "../shared/mute.ts";

function ignore(): void {}

/** Resolves to the new state, as a line that a hotkey's script can show. */
export async function runMute(command: "mute" | "unmute", argument?: string): Promise<string> {
  // A damaged file needs no warning here, because it is about to be replaced.
  const mute = new SharedMute(ignore, ignore, ignore);
  // The file is read once, and need not be watched.
  mute.close();
  const isToggle = argument === "toggle";
  if (command === "unmute" || (isToggle && mute.current())) {
    await mute.end();
    await unmuteInSystemMixer();
    return "unmuted";
  }
  await mute.begin(isToggle ? undefined : argument);
  const endsAt = mute.current()?.ends_at;
  return endsAt ? `muted until ${new Date(endsAt).toLocaleString()}` : "muted";
}
