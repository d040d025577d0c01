import type { Frames, Seconds } from "../../base/units.ts";
import type { Device } from "../output.ts";

export type NativeName = "miniaudio" | "speaker";

export type ToDevice =
  | { type: "open"; name: NativeName; device?: string; scale: number }
  /** The answer to a pull. `busy` is false once there is nothing but silence to come. */
  | { type: "pcm"; pcm: Buffer; busy: boolean }
  | { type: "wake" }
  | { type: "resize"; scale: number };

export type FromDevice =
  | { type: "opened"; devices: Device[] }
  | { type: "pull"; frames: Frames; latency: Seconds }
  | { type: "underrun" }
  | { type: "failed"; cause: string };

/** What a driver in the device process sees of the host. */
export interface Host {
  readonly scale: number;
  /** Resolves when there is something to play. */
  awake(): Promise<void>;
  pull(frames: Frames, latency: Seconds): Promise<{ pcm: Buffer; busy: boolean }>;
  underrun(): void;
}

/** Opens a device, and hands back the loop that feeds it. */
export type Driver = (host: Host, device?: string) => Promise<{ devices: Device[]; run(): Promise<never> }>;

export const NOT_INSTALLED = "not installed";
