import { statSync } from "node:fs";
import decode from "@audio/decode-wav";
import { type PcmFormat, wavHeader } from "../../base/pcm.ts";
import { readAt, TRUNCATED } from "./bytes.ts";
import type { Track } from "./protocol.ts";

const PIECE = 16384;
/** What a program that streams writes for a length that it does not know yet. */
const UNKNOWN_LENGTH = 0x7ffff000;

/** The library decodes each piece as a small file of its own, which gives random access. */
function track(file: string, formatChunk: Buffer, start: number, bytes: number): Track {
  const [channels, frameBytes, bits] = [10, 20, 22].map((at) => formatChunk.readUInt16LE(at));
  if (!channels || frameBytes !== (channels * bits) / 8)
    throw new Error("it is compressed or damaged WAV; save it as PCM");
  const frames = Math.floor(bytes / frameBytes);
  const header = Buffer.concat([Buffer.from("RIFF\0\0\0\0WAVE"), formatChunk, Buffer.from("data\0\0\0\0")]);
  return {
    ...{ rate: formatChunk.readUInt32LE(12), channels, frames },
    async *samples(from) {
      for (let at = from; at < frames; at += PIECE) {
        const pcm = readAt(file, start + at * frameBytes, Math.min(PIECE, frames - at) * frameBytes);
        yield { at, data: decode(new Uint8Array(Buffer.concat([header, pcm]))).channelData };
      }
    },
  };
}

export function openRaw(file: string, format: PcmFormat): Track {
  return track(file, wavHeader(format, 0).subarray(12, 36), 0, statSync(file).size);
}

export function openWav(file: string, offset: number): Track {
  const { size } = statSync(file);
  let formatChunk: Buffer | undefined;
  for (let at = offset + 12, chunks = 0; at + 8 <= size && chunks < 1000; chunks++) {
    const head = readAt(file, at, 8);
    const [name, length, left] = [head.toString("latin1", 0, 4), head.readUInt32LE(4), size - at - 8];
    if (name === "data" && formatChunk && (length <= left || length >= UNKNOWN_LENGTH)) {
      return track(file, formatChunk, at + 8, Math.min(length, left));
    }
    if (length > left) break;
    if (name === "fmt " && length >= 16 && length < 1024) formatChunk = readAt(file, at, 8 + length);
    at += 8 + length + (length % 2);
  }
  throw new Error(TRUNCATED);
}
