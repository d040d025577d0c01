import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { type Frames, RATE, type Seconds } from "../../base/units.ts";
import { FORMAT, FRAME_BYTES, findDevice } from "../output.ts";
import type { Driver } from "./protocol.ts";

/** The library's ring holds a power of two of frames, and asks for more when it is half empty. Less than this has gaps. */
const SMALLEST_RING: Frames = 1024;
/** The device's own periods, which the library does not report. */
const DEVICE_LATENCY: Seconds = 0.03;
/** The time over which playing is compared with the clock: too short for the device's crystal to drift. */
const WATCH: Seconds = 2;

const now = (): Seconds => performance.now() / 1000;

/** How many sound cards and sockets this process has open, where the system tells. */
function connections(): number | undefined {
  if (process.platform !== "linux") return undefined;
  const open = readdirSync("/proc/self/fd").map((name) => `/proc/self/fd/${name}`);
  return open.filter((path) => existsSync(path) && /^(socket:|\/dev\/snd\/)/.test(readlinkSync(path))).length;
}

export const miniaudio: Driver = async (host, wanted) => {
  const { default: speaker, devices: list } = await import("@audio/speaker");
  const devices = (await list({ backend: "miniaudio" })).map(({ id, name }) => ({ id, name }));
  if (wanted !== undefined && devices.length === 0)
    throw new Error("device: this build of miniaudio cannot choose one");
  const device = wanted === undefined ? undefined : findDevice(devices, wanted).id;
  const ringFor = (scale: number): Frames => SMALLEST_RING * 2 ** Math.ceil(Math.log2(scale));
  const open = (frames: Frames) =>
    speaker({
      backend: "miniaudio",
      sampleRate: FORMAT.rate,
      channels: FORMAT.channels,
      bitDepth: 16,
      bufferSize: Math.floor((frames / RATE) * 1000),
      device,
    });
  let ring = ringFor(host.scale);
  const held = connections();
  let write = open(ring);
  // Without a device the library opens a silent one and reports success, and not every build of it lists devices.
  if (devices.length === 0 && held !== undefined && connections() === held) throw new Error("no audio device");
  const send = (pcm: Buffer | null): Promise<void> =>
    new Promise((resolve, reject) => write(pcm, (error) => (error ? reject(error) : resolve())));
  // A device that starts takes several periods at once, which is more than the ring holds. Let that be silence.
  const prime = (): Promise<void> => send(Buffer.alloc(Math.round(2 * DEVICE_LATENCY * RATE) * FRAME_BYTES));
  await prime();

  /** Plays until the host falls silent. The ring reports no underruns: they show as playing slower than the clock. */
  async function playRun(): Promise<void> {
    let start = 0;
    let played: Seconds = 0;
    for (let busy = true; busy && ring >= ringFor(host.scale); ) {
      const answer = await host.pull(ring / 2, ring / RATE + DEVICE_LATENCY);
      await send(answer.pcm);
      busy = answer.busy;
      played += ring / 2 / RATE;
      const late = start > 0 && now() - start - played > ring / RATE;
      if (late && busy) host.underrun();
      if (start === 0 || late || played > WATCH) [start, played] = [now(), 0];
    }
  }

  return {
    devices,
    async run() {
      for (;;) {
        await host.awake();
        if (ring !== ringFor(host.scale)) {
          await send(null);
          ring = ringFor(host.scale);
          write = open(ring);
          await prime();
        }
        await playRun();
      }
    },
  };
};
