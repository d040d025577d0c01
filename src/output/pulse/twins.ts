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
  const read = (sinkInput: number): Promise<Settings> => client.getSinkInputInfo(sinkInput);
  let agreed = await read(sinkInputs[0]);
  let timer: NodeJS.Timeout | undefined;

  async function compare(): Promise<void> {
    const [first, second] = await Promise.all(sinkInputs.map(read));
    const changed = <Key extends keyof Settings>(key: Key): Settings[Key] =>
      isDeepStrictEqual(first[key], agreed[key]) ? second[key] : first[key];
    agreed = { volume: changed("volume"), muted: changed("muted"), sink: changed("sink") };
    await Promise.all([bringInLine(sinkInputs[0], first), bringInLine(sinkInputs[1], second)]);
  }

  async function bringInLine(sinkInput: number, has: Settings): Promise<void> {
    const { volume, muted, sink } = agreed;
    if (!isDeepStrictEqual(has.volume, volume)) await client.setSinkInputVolume(sinkInput, volume);
    if (has.muted !== muted) await client.setSinkInputMute(sinkInput, muted);
    if (has.sink !== sink) await client.moveSinkInput(sinkInput, sink);
  }

  client.on("event.sink_input.change", (sinkInput: number) => {
    if (!sinkInputs.includes(sinkInput)) return;
    clearTimeout(timer);
    // It fails when the server is going, which the streams report.
    timer = setTimeout(() => compare().catch(() => {}), SETTLE_MS).unref();
  });
}
