// The decoder thread: answers one `Read` after another.
import { parentPort } from "node:worker_threads";
import { causeOf } from "../../base/fault.ts";
import type { Frames } from "../../base/units.ts";
import { TRUNCATED } from "./bytes.ts";
import { openCompressed } from "./compressed.ts";
import { tellProgress } from "./progress.ts";
import type { Answer, Job, Read, Track } from "./protocol.ts";
import { openRaw, openWav } from "./wav.ts";

/** MP3 decoders differ by less than this on where a stream ends. The other formats are exact. */
const END_SLACK: Frames = 2400;

let open: { file: string; track: Track } | undefined;
let cursor:
  | { next: Frames; pieces: ReturnType<Track["samples"]>; piece?: { at: Frames; data: Float32Array[] } }
  | undefined;

function openTrack({ file, codec, offset }: Job): Track {
  const track =
    typeof codec === "object"
      ? openRaw(file, codec)
      : codec === "wav"
        ? openWav(file, offset)
        : openCompressed(file, codec, offset);
  if (track.channels > 2) throw new Error(`it has ${track.channels} channels; convert it to mono or stereo`);
  if (track.rate < 1000 || track.rate > 768000) throw new Error(`its sample rate, ${track.rate} Hz, is out of range`);
  return track;
}

async function read({ job, from, frames }: Read): Promise<Answer> {
  // A read from the start may be of a file that has changed since.
  const fresh = open?.file !== job.file || from === 0;
  if (!open || fresh) open = { file: job.file, track: openTrack(job) };
  const { samples, ...info } = open.track;
  if (fresh || cursor?.next !== from) {
    await cursor?.pieces.return(undefined);
    cursor = { next: from, pieces: samples(from) };
  }
  const count = Math.max(0, Math.min(frames, info.frames - from));
  const data = Array.from({ length: info.channels }, () => new Float32Array(count));
  for (let reached = from; reached < from + count; ) {
    cursor.piece ??= (await cursor.pieces.next()).value;
    if (!cursor.piece) {
      if (info.frames - reached > (job.codec === "mp3" ? END_SLACK : 0)) throw new Error(TRUNCATED);
      break;
    }
    const { at, data: piece } = cursor.piece;
    const end = Math.min(at + piece[0].length, from + count);
    for (const [channel, out] of data.entries()) {
      for (let i = Math.max(at, from); i < end; i++) {
        const sample = piece[channel][i - at];
        out[i - from] = Math.abs(sample) < 1000 ? sample : 0;
      }
    }
    reached = Math.max(reached, end);
    if (end === at + piece[0].length) cursor.piece = undefined;
  }
  cursor.next = from + count;
  return { info, data };
}

parentPort?.on("message", async (request: Read) => {
  tellProgress();
  const answer = await read(request).catch((error): Answer => ({ fault: causeOf(error) }));
  parentPort?.postMessage(answer, "data" in answer ? answer.data.map(({ buffer }) => buffer as ArrayBuffer) : []);
});
