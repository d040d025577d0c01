import { Mixer, optionFields, Playback, readOptions, Scheduler } from "./host-internals.ts";
import { RATE } from "./listen.ts";
import { offline } from "./offline.ts";

export const sine = (tone: number, duration = 0.5, volume = 0.5) => ({ tone, duration, volume, waveform: "sine" });

/** A scheduler and a mixer, on a sample clock that the test moves. */
export function desk() {
  const { preparer } = offline();
  const scheduler = new Scheduler();
  const mixer = new Mixer(scheduler, RATE);
  const heard: number[] = [];
  return {
    scheduler,
    mixer,
    add(mode, sound, opts = {}, trigger = undefined) {
      const playback = new Playback(readOptions(optionFields(opts, "opts")), trigger);
      playback.attach(
        preparer.prepare(preparer.parse(sound, "sound"), "sound", { lists: "chord" }),
        preparer.contextFor("0"),
      );
      scheduler.add(playback, mode);
      return playback;
    },
    /** Runs the clock on, and returns all that has been heard. */
    run(seconds: number) {
      const out = new Float32Array(2 * Math.round(seconds * RATE));
      mixer.read(out);
      for (let i = 0; i < out.length; i += 2) heard.push(out[i]);
      return Float32Array.from(heard);
    },
  };
}
