// Turns audio files into recordings: short files are held in memory, and long ones are streamed.
import { basename } from "node:path";
import { errorMessage } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Log, Warn } from "../base/log.ts";
import type { Frames } from "../base/units.ts";
import { MemorySource, type Recording, type Source } from "../synth/source.ts";
import type { Progress } from "../tasks/progress.ts";
import { AudioReader, type ReadJob } from "./audio-reader.ts";
import { ConversionCache } from "./conversion-cache.ts";
import type { TrackInfo } from "./protocol.ts";
import { StreamSource } from "./stream-source.ts";

/** A file of up to this many frames, about 10 s, is held in memory. Of a longer file, only this much is. */
const HEAD_FRAMES: Frames = 480000;

/** `warning` is about a flaw that does not keep the file from playing. */
export type Decoded = Recording & { bytes: number; warning?: string };

export class RecordingDecoder {
  private readonly conversions = new ConversionCache();
  private readonly reader: AudioReader;
  private streams = 0;

  constructor(
    private readonly log: Log,
    private readonly warn: Warn,
  ) {
    this.reader = new AudioReader(log, this.conversions);
  }

  /** With `inMemory`, the whole file is decoded now, and may be deleted afterwards. */
  async decode(job: ReadJob, inMemory: boolean, progress: Progress, gain = 1): Promise<Decoded> {
    const { info, data } = await this.reader.read(job, 0, inMemory ? Infinity : HEAD_FRAMES, progress);
    if (!inMemory && !job.slice && info.frames === 0) throw new Error("it holds no sound");
    if (gain !== 1) for (const channel of data) for (let i = 0; i < channel.length; i++) channel[i] *= gain;
    return {
      kind: "recording",
      rate: info.rate,
      frames: info.frames,
      channels: info.channels === 2 ? 2 : 1,
      name: inMemory ? undefined : basename(job.file),
      warning: info.warning,
      bytes: data.length * data[0].byteLength,
      open: () => (data[0].length < info.frames ? this.stream(job, info, data) : new MemorySource(data)),
    };
  }

  close(): void {
    this.reader.close();
    this.conversions.close();
  }

  private stream(job: ReadJob, info: TrackInfo, head: Float32Array[]): Source {
    if (this.streams >= LIMITS.streams) {
      this.warn(`${job.file}: ${LIMITS.streams} long files are playing already, so only its start plays`);
      return new MemorySource(head);
    }
    this.streams++;
    const release = this.conversions.retain(job);
    return new StreamSource(job, info, head, new AudioReader(this.log, this.conversions), (error) => {
      release();
      this.streams--;
      if (error) this.warn(`${job.file}: ${errorMessage(error)}`);
    });
  }
}
