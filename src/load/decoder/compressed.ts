import { statSync } from "node:fs";
import CodecParser, { type CodecFrame, type OggPage } from "codec-parser";
import type { Frames } from "../../base/units.ts";
import type { Codec } from "../sniff.ts";
import { readAt, TRUNCATED } from "./bytes.ts";
import type { Track } from "./protocol.ts";

type Packet = CodecFrame | OggPage;
type Compressed = Exclude<Codec, "wav">;

const MIME = { mp3: "audio/mpeg", flac: "audio/flac", ogg: "audio/ogg" } as const;
const FLAC_HEADER = new Uint8Array([0xff, 0xf8, 0xc9, 0x18, 0x0, 0xc2, ...Array(26).fill(0)]);
const ID3V1_BYTES = 128;
const CHUNK_BYTES = 32768;
/** Decoded before a seek's target, because a packet leans on those before it. */
const RUN_UP_SECONDS = 0.5;

function* packets(file: string, codec: Compressed, offset: number): Generator<Packet> {
  const parser = new CodecParser(MIME[codec], { enableFrameCRC32: false });
  const { size } = statSync(file);
  const end =
    size > ID3V1_BYTES && readAt(file, size - ID3V1_BYTES, 3).toString() === "TAG" ? size - ID3V1_BYTES : size;
  for (let at = offset; at < end; at += CHUNK_BYTES) {
    yield* parser.parseChunk(new Uint8Array(readAt(file, at, Math.min(CHUNK_BYTES, end - at)))) as Generator<Packet>;
  }
  // The parser ends a FLAC frame at the next one's header, and its flush can lose the last. So one more header follows.
  yield* (codec === "flac" ? parser.parseChunk(FLAC_HEADER) : parser.flush()) as Generator<Packet>;
}

async function decoderFor(
  codec: Compressed,
): Promise<{ decode(packet: Packet): Promise<Float32Array[]>; free(): void }> {
  const decoder =
    codec === "mp3"
      ? new (await import("mpg123-decoder")).MPEGDecoder({ enableGapless: true })
      : codec === "flac"
        ? new (await import("@wasm-audio-decoders/flac")).FLACDecoder()
        : new (await import("@wasm-audio-decoders/ogg-vorbis")).OggVorbisDecoder();
  await decoder.ready;
  const decode = (packet: Packet) =>
    "decodeOggPages" in decoder ? decoder.decodeOggPages([packet as OggPage]) : decoder.decodeFrames([packet.data]);
  return { decode: async (packet) => (await decode(packet)).channelData, free: () => decoder.free() };
}

/** The length that the file declares. An MP3 without a tag for it has to be counted through. */
function lengthOf(file: string, codec: Compressed, offset: number, first: CodecFrame): Frames {
  const { size } = statSync(file);
  if (codec === "ogg") {
    const tail = readAt(file, Math.max(0, size - 2 * 65536), 2 * 65536);
    const page = tail.lastIndexOf("OggS\0");
    const segments = tail.subarray(page + 27, page + 27 + tail[page + 26]);
    const end = segments.reduce((sum, length) => sum + length, page + 27 + tail[page + 26]);
    if (page < 0 || !(tail[page + 5] & 4) || !(end <= tail.length)) throw new Error(TRUNCATED);
    return Number(tail.readBigUInt64LE(page + 6));
  }
  const declared = codec === "flac" ? readAt(file, offset + 21, 5).readUIntBE(0, 5) % 2 ** 36 : 0;
  if (declared > 0) return declared;
  const data = Buffer.from(first.data);
  const tag = codec === "mp3" ? data.toString("latin1", 0, 48).search(/Xing|Info/) : -1;
  if (tag > 0 && data.length >= tag + 144 && data[tag + 7] === 15) {
    if (data.readUInt32BE(tag + 12) > size - offset + data.length) throw new Error(TRUNCATED);
    const gaps = data.readUIntBE(tag + 141, 3);
    return data.readUInt32BE(tag + 8) * first.samples - (gaps >> 12) - (gaps & 4095);
  }
  let frames = 0;
  for (const packet of packets(file, codec, offset)) frames += packet.samples;
  return frames;
}

export function openCompressed(file: string, codec: Compressed, offset: number): Track {
  let first: CodecFrame | undefined;
  for (const packet of packets(file, codec, offset)) {
    first = "codecFrames" in packet ? packet.codecFrames[0] : packet;
    if (first) break;
  }
  if (!first) throw new Error("the file is truncated or damaged: it holds no audio");
  const { sampleRate: rate, channels } = first.header;
  const runUp = RUN_UP_SECONDS * rate;
  return {
    ...{ rate, channels, frames: lengthOf(file, codec, offset, first) },
    async *samples(from) {
      const decoder = await decoderFor(codec);
      // `lag` is what the decoder holds back or trims at the start. It places the samples after a skip.
      let [counted, lag, skipped] = [0, 0, false];
      try {
        for (const packet of packets(file, codec, offset)) {
          const before = counted;
          counted += packet.samples;
          if (before > runUp && counted + packet.samples < from - runUp) {
            skipped = true;
            continue;
          }
          const data = await decoder.decode(packet);
          const length = data[0]?.length ?? 0;
          const settling = skipped && counted < from - runUp / 2;
          if (!skipped && before <= runUp) lag += packet.samples - length;
          if (length > 0 && !settling) yield { at: before <= runUp ? counted - lag - length : before - lag, data };
        }
      } finally {
        decoder.free();
      }
    },
  };
}
