import type { PulseAudio } from "pulseaudio.js";
import { type Device, findDevice } from "../output.ts";
import { clientSettings } from "./settings.ts";

export async function listSinks(client: PulseAudio): Promise<Device[]> {
  const sinks = (await client.getAllSinks()) as { name: string; description: string }[];
  return sinks.map(({ name, description }) => ({ id: name, name: description }));
}

/** The wanted device, or else the sink that the user has named to PulseAudio. Null leaves the choice to the server. */
export function chooseSink(devices: Device[], wanted?: string): string | null {
  if (wanted !== undefined) return findDevice(devices, wanted).id;
  const { sink } = clientSettings();
  return devices.find(({ id }) => id === sink)?.id ?? null;
}

/** Keeps `devices` up to date. The server moves streams off a sink that goes, and this moves them back. */
export function followSinks(client: PulseAudio, sinkInputs: number[], devices: Device[], wanted?: string): void {
  async function update(): Promise<void> {
    const known = devices.map(({ id }) => id);
    devices.splice(0, devices.length, ...(await listSinks(client)));
    const sink = chooseSink(devices, wanted);
    if (sink === null || known.includes(sink)) return;
    await Promise.all(sinkInputs.map((sinkInput) => client.moveSinkInput(sinkInput, sink)));
  }
  // It fails while the wanted device is away, and when the server is going, which the stream reports.
  for (const event of ["event.sink.new", "event.sink.remove"]) client.on(event, () => update().catch(() => {}));
}
