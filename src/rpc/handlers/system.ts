// Handlers for the host's settings and status, the cache, the speech engine and the microphone.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Microphone } from "../../mic/microphone.ts";
import { selectBackends } from "../../output/backends.ts";
import { diagnose } from "../../output/diagnose.ts";
import { NOT_INSTALLED } from "../../output/native/protocol.ts";
import type { Watchdog } from "../../output/output.ts";
import type { OutputStatus } from "../../output/output-manager.ts";
import { listSpeakers } from "../../speech/speak.ts";
import type { Context } from "../context.ts";
import type { SystemRequests } from "../messages.ts";

const MB = 1024 * 1024;

export function systemHandlers(context: Context): SystemRequests {
  const { preparer, player, alerts, silence, installation, emit, log, onClose } = context;
  const { cache } = preparer;
  let outputSettings = "";
  let microphone: Microphone | undefined;
  onClose(() => microphone?.stop());

  function reportNoOutput({ passed_over }: OutputStatus): void {
    const lacksPackage = passed_over.some(({ cause }) => cause === NOT_INSTALLED);
    emit("no_output", passed_over, lacksPackage && installation.canFetchOutputs());
  }

  /** Wraps a blocking call to a device. The shim restarts a host that does not return from it. */
  const watchdog: Watchdog = async (call) => {
    emit("blocked", true);
    // Lets the event be sent before the call blocks.
    await nextTurn();
    try {
      return call();
    } finally {
      emit("blocked", false);
    }
  };

  return {
    configure(given) {
      const { output, device, release_after, master_volume, cache_size, lead_in, quiet_calls, editor_name } = given;
      player.setVolume(master_volume);
      alerts.setLeadIn(lead_in);
      silence.detectCalls(quiet_calls);
      if (Math.floor(cache_size * MB) !== cache.limit) cache.resize(cache_size * MB);
      const wanted = JSON.stringify([output, device, release_after]);
      if (wanted === outputSettings) return;
      outputSettings = wanted;
      const settings = {
        ...selectBackends(output, device, preparer.warn, given.continues_recording ? "continue" : "rename"),
        releaseAfter: release_after,
        editorName: editor_name,
        watchdog,
        // Otherwise an editor that is opened during a call would begin its start-up sound.
        beforeOpen: () => silence.checkForCall(),
      };
      player.connect(settings, log, reportNoOutput);
    },

    diagnose: async () => ({
      problems: player.output ? await diagnose(player.output) : [],
      calls_problem: (await silence.checkForCall()) ?? false,
    }),

    build_status: () => installation.status(),

    status: async () => ({
      pid: process.pid,
      node: process.versions.node,
      memory: process.memoryUsage.rss() / MB,
      output: await player.output?.status(),
      cache: { limit: cache.limit / MB, used: cache.used / MB },
      playing: player.isPlaying,
    }),

    cache_use: () => cache.used / MB,
    clear_cache: () => cache.clear(),
    ping: () => true,
    speakers() {
      return listSpeakers(this);
    },

    mic_start(device) {
      microphone ??= new Microphone(
        log,
        (level) => emit("mic_level", level),
        (cause) => emit("mic_closed", cause),
      );
      return microphone.start(device ?? undefined);
    },
    mic_stop: () => microphone?.stop(),
  };
}
