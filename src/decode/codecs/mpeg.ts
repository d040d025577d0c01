// Parses MPEG audio frame headers, and the Xing, Info and VBRI headers that describe a whole file.
import type { Frames, Hertz } from "../../base/units.ts";

/** By the header's version field: MPEG 2.5, a reserved value, MPEG 2 and MPEG 1. */
const RATES = [[11025, 12000, 8000], [], [22050, 24000, 16000], [44100, 48000, 32000]];
/** In kbit/s, for layers 1 to 3. */
const MPEG_1_BITRATES = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const MPEG_2_BITRATES = [
  [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
  [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
/** The delay that every decoder adds before the audio. */
const DECODER_DELAY: Frames = 529;
/** The size of each optional Xing field, in the order of the flag bits. */
const XING_FIELDS = [4, 4, 100, 4];

export interface Header {
  layer: number;
  rate: Hertz;
  channels: number;
  frames: Frames;
  length: number;
  /** The size of a Layer III frame's side information. */
  sideBytes: number;
}

export interface VbrHeader {
  /** The number of MPEG frames that follow, or 0 if unknown. */
  count: number;
  /** Sample frames to trim from the start and the end, for gapless playback. */
  startPadding: Frames;
  endPadding: Frames;
}

/** Parses the frame header at the start of `data`. Returns undefined if it is invalid, or states no bitrate. */
export function readHeader(data: Buffer): Header | undefined {
  if (data.length < 4 || data[0] !== 0xff || data[1] < 0xe0) return undefined;
  const [version, layer] = [(data[1] >> 3) & 3, 4 - ((data[1] >> 1) & 3)];
  const isMpeg1 = version === 3;
  const bitrate = (isMpeg1 ? MPEG_1_BITRATES : MPEG_2_BITRATES)[layer - 1]?.[(data[2] >> 4) - 1];
  const rate = RATES[version][(data[2] >> 2) & 3];
  if (!bitrate || !rate) return undefined;
  const channels = data[3] >> 6 === 3 ? 1 : 2;
  const frames = [384, 1152, isMpeg1 ? 1152 : 576][layer - 1];
  const slot = layer === 1 ? 4 : 1;
  const slots = Math.floor((frames * bitrate * 125) / (rate * slot)) + ((data[2] >> 1) & 1);
  const sideBytes = (isMpeg1 ? [17, 32] : [9, 17])[channels - 1];
  return { layer, rate, channels, frames, length: slots * slot, sideBytes };
}

/** Whether the frame uses no data from earlier frames. That is always true of a file's first frame. */
export function usesNoBitReservoir(frame: Buffer, { frames }: Header): boolean {
  const hasChecksum = (frame[1] & 1) === 0;
  return frame.readUInt16BE(hasChecksum ? 6 : 4) >> (frames === 1152 ? 7 : 8) === 0;
}

/** Parses a Xing, Info or VBRI frame, which holds no audio. Returns undefined for an ordinary frame. */
export function readVbrHeader(frame: Buffer, { layer, sideBytes }: Header): VbrHeader | undefined {
  if (layer !== 3) return undefined;
  if (frame.toString("latin1", 36, 40) === "VBRI") return { count: 0, startPadding: 0, endPadding: 0 };
  const name = frame.toString("latin1", 4 + sideBytes, 8 + sideBytes);
  if (name !== "Xing" && name !== "Info") return undefined;
  const tag = Buffer.concat([frame.subarray(8 + sideBytes)], 160);
  const flags = tag.readUInt32BE(0);
  const count = flags & 1 ? tag.readUInt32BE(4) : 0;
  const encoder = XING_FIELDS.reduce((at, length, bit) => ((flags >> bit) & 1 ? at + length : at), 4);
  if (tag[encoder] === 0) return { count, startPadding: 0, endPadding: 0 };
  const gaps = tag.readUIntBE(encoder + 21, 3);
  return { count, startPadding: (gaps >> 12) + DECODER_DELAY, endPadding: Math.max(0, (gaps & 4095) - DECODER_DELAY) };
}
