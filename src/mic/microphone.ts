import type { ChildProcess } from "node:child_process";
import { forkBundle, type Log } from "../base/child.ts";
import { Fault } from "../base/fault.ts";
import type { Hertz } from "../base/units.ts";

export interface Level {
  amplitude: number;
  frequency: Hertz;
}

export type FromMicrophone = { level: Level } | { opened: true } | { fault: string };

/** The microphone, in a process of its own. Only levels come out of it, never audio. */
export class Microphone {
  private child?: ChildProcess;

  constructor(
    private readonly log: Log,
    private readonly onLevel: (level: Level) => void,
    private readonly onClose: (cause: string) => void,
  ) {}

  start(device?: string): Promise<void> {
    this.stop();
    const child = forkBundle("microphone", this.log);
    this.child = child;
    return new Promise((resolve, reject) => {
      let opened = false;
      const end = (cause: string): void => {
        reject(new Fault("microphone", cause));
        if (this.child !== child) return;
        this.stop();
        if (opened) this.onClose(cause);
      };
      child.on("exit", (code, signal) => end(`its process ended (${signal ?? code})`));
      child.on("message", (message: FromMicrophone) => {
        if ("level" in message) this.onLevel(message.level);
        else if ("fault" in message) end(message.fault);
        else {
          opened = true;
          resolve();
        }
      });
      child.send({ device });
    });
  }

  stop(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }
}
