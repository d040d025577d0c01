import { basename } from "node:path";
import type { Log } from "../base/child.ts";
import { causeOf } from "../base/fault.ts";
import { LIMITS } from "../base/limits.ts";
import type { Frames } from "../base/units.ts";
import { MemorySource, type Recording, type Source } from "../synth/source.ts";
import type { Info, Job } from "./decoder/protocol.ts";
import { DecoderThread } from "./decoder/thread.ts";
import { StreamSource } from "./stream.ts";
import type { Watch } from "./watch.ts";

/** A file of up to this many frames, about 10 s, is held whole. Of a longer one, this much is its head. */
const HEAD: Frames = 480000;

export type Decoded = Recording & { bytes: number };

/** Turns audio files into recordings. */
export class Recordings {
  private readonly thread: DecoderThread;
  private streams = 0;

  constructor(
    private readonly log: Log,
    private readonly warn: (message: string) => void,
  ) {
    this.thread = new DecoderThread(log);
  }

  /** With `whole`, the file is not needed afterwards. */
  async decode(job: Job, whole: boolean, watch: Watch, gain = 1): Promise<Decoded> {
    const { info, data } = await this.thread.read({ job, from: 0, frames: whole ? Infinity : HEAD }, watch);
    if (gain !== 1) for (const channel of data) for (let i = 0; i < channel.length; i++) channel[i] *= gain;
    return {
      kind: "recording",
      ...{ ...info, channels: info.channels === 2 ? 2 : 1 },
      name: whole ? undefined : basename(job.file),
      bytes: data.length * data[0].byteLength,
      open: () => (data[0].length < info.frames ? this.stream(job, info, data) : new MemorySource(data)),
    };
  }

  close(): void {
    this.thread.close();
  }

  private stream(job: Job, info: Info, head: Float32Array[]): Source {
    if (this.streams >= LIMITS.streams) {
      this.warn(`${job.file}: ${LIMITS.streams} long files are playing already, so only its start plays`);
      return new MemorySource(head);
    }
    this.streams++;
    return new StreamSource(job, info, head, new DecoderThread(this.log), (fault) => {
      this.streams--;
      if (fault) this.warn(`${job.file}: ${causeOf(fault)}`);
    });
  }
}
