// Handlers for what the user's editors share: the mute and the kept settings.
import { watchForChanges } from "../../files/watch.ts";
import { unmuteInSystemMixer } from "../../output/pulse/system-mixer.ts";
import type { Context } from "../context.ts";
import type { SharedRequests } from "../messages.ts";

/** A text editor that saves the file leaves it missing or empty for a moment. */
const SETTLE_MS = 50;

export function sharedHandlers({ player, silence, emit, log, onClose }: Context): SharedRequests {
  let stopWatching: (() => void) | undefined;
  let timer: NodeJS.Timeout | undefined;
  onClose(() => {
    stopWatching?.();
    clearTimeout(timer);
  });

  function reportKeptChange(): void {
    clearTimeout(timer);
    timer = setTimeout(() => emit("kept_changed"), SETTLE_MS);
  }

  return {
    mute: (duration) => silence.mute.begin(duration ?? undefined),

    unmute() {
      if (player.output?.mayUse("pulse")) void unmuteInSystemMixer();
      return silence.mute.end();
    },

    watch_kept(file) {
      stopWatching?.();
      stopWatching = watchForChanges(file, reportKeptChange, log);
      // It may have changed while there was no host.
      emit("kept_changed");
    },
  };
}
