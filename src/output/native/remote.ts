import type { ChildProcess } from "node:child_process";
import { forkBundle, type Log } from "../../base/child.ts";
import type { Device, OpenOutput } from "../output.ts";
import type { FromDevice, NativeName, ToDevice } from "./protocol.ts";

/** A process that has started and holds no device. It spares the first sound after a release Node's start-up time. */
let spare: ChildProcess | undefined;

export function prepareSpare(log: Log): void {
  spare ??= forkBundle("device", log);
}

export function dropSpare(): void {
  spare?.kill("SIGKILL");
  spare = undefined;
}

/**
 * A native output, in a process of its own. Closing kills the process: the libraries'
 * own ways to close can block for seconds, or crash.
 */
export function nativeOutput(name: NativeName): OpenOutput {
  return (feed, { device, scale, log }) =>
    new Promise((resolve, reject) => {
      const child = spare?.connected ? spare : forkBundle("device", log);
      spare = undefined;
      const tell = (message: ToDevice): unknown => child.connected && child.send(message);
      const fail = (cause: string): void => {
        child.kill("SIGKILL");
        reject(new Error(cause));
        feed.lost(cause);
      };
      const output = {
        latency: 0,
        devices: [] as Device[],
        wake: () => void tell({ type: "wake" }),
        resize: (scale: number) => void tell({ type: "resize", scale }),
        close: () => void child.kill("SIGKILL"),
      };
      child.on("error", (error) => fail(error.message));
      child.on("exit", (code, signal) => {
        fail(signal === "SIGABRT" ? "it aborted, as it does with no audio device" : `it ended (${signal ?? code})`);
      });
      child.on("message", (message: FromDevice) => {
        if (message.type === "pull") {
          output.latency = message.latency;
          const pcm = feed.read(message.frames);
          tell({ type: "pcm", pcm, busy: feed.busy() });
        } else if (message.type === "opened") resolve(Object.assign(output, { devices: message.devices }));
        else if (message.type === "underrun") feed.underrun();
        else fail(message.cause);
      });
      tell({ type: "open", name, device, scale });
    });
}
