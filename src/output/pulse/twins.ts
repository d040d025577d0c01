import { isDeepStrictEqual } from "node:util";
import type { PulseAudio } from "pulseaudio.js";

/** When the server itself moves both streams, it has done so by then. */
const SETTLE_MS = 100;

interface Settings {
  volume: number[];
  muted: boolean;
  sink: number;
}

/** Makes our two streams one to the user: what is changed for either in the system's mixer is copied to the other. */
export async function keepAlike(client: PulseAudio, sinkInputs: number[]): Promise<void> {
  const read = (): Promise<Settings[]> => Promise.all(sinkInputs.map((index) => client.getSinkInputInfo(index)));
  let seen = await read();
  let timer: NodeJS.Timeout | undefined;

  /** PipeWire shows what we have asked for only later, so only a value that neither stream had is a change. */
  async function compare(): Promise<void> {
    const [before, now] = [seen, await read()];
    seen = now;
    for (const [from, to] of [
      [0, 1],
      [1, 0],
    ]) {
      const hasChanged = (stream: number, key: keyof Settings): boolean =>
        before.every((either) => !isDeepStrictEqual(now[stream][key], either[key]));
      const needsCopy = (key: keyof Settings): boolean =>
        hasChanged(from, key) && !hasChanged(to, key) && !isDeepStrictEqual(now[from][key], now[to][key]);
      if (needsCopy("volume")) await client.setSinkInputVolume(sinkInputs[to], now[from].volume);
      if (needsCopy("muted")) await client.setSinkInputMute(sinkInputs[to], now[from].muted);
      if (needsCopy("sink")) await client.moveSinkInput(sinkInputs[to], now[from].sink);
    }
  }

  function compareSoon(): void {
    clearTimeout(timer);
    // It fails when the server is going, which the streams report.
    timer = setTimeout(() => compare().catch(() => {}), SETTLE_MS).unref();
  }

  client.on("event.sink_input.change", (sinkInput: number) => {
    if (sinkInputs.includes(sinkInput)) compareSoon();
  });
  // PipeWire gives a new stream its volume a moment later, and without an event.
  compareSoon();
}
