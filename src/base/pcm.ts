// Encodes samples as PCM bytes, and builds WAV headers.
import { clamp, type Hertz } from "./units.ts";

/** Interleaved little-endian samples: 8-bit unsigned, 16- or 24-bit signed, or 32-bit float. */
export interface PcmFormat {
  rate: Hertz;
  channels: number;
  bits: number;
}

export const WAV_HEADER_BYTES = 44;

/** Every output takes these, so they have a loop of their own. */
function encode16(samples: Float32Array): Buffer {
  const bytes = Buffer.allocUnsafe(2 * samples.length);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0; i < samples.length; i++) {
    // Truncating a positive number rounds it down, and is far faster than Math.round.
    const level = (clamp(samples[i] * 32768 + 32768.5, 0, 65535) | 0) - 32768;
    view.setInt16(2 * i, Number.isNaN(samples[i]) ? 0 : level, true);
  }
  return bytes;
}

export function encodePcm(samples: Float32Array, bits: number): Buffer {
  if (bits === 16) return encode16(samples);
  const width = bits / 8;
  const bytes = Buffer.allocUnsafe(samples.length * width);
  const scale = 2 ** (bits - 1);
  for (let i = 0; i < samples.length; i++) {
    const level = clamp(Math.round(samples[i] * scale), -scale, scale - 1);
    if (bits === 32) bytes.writeFloatLE(samples[i], i * width);
    else if (bits === 8) bytes[i] = level + scale;
    else for (let byte = 0; byte < width; byte++) bytes[i * width + byte] = level >> (8 * byte);
  }
  return bytes;
}

export function wavHeader({ rate, channels, bits }: PcmFormat, dataBytes: number): Buffer {
  const header = Buffer.alloc(WAV_HEADER_BYTES);
  const frameBytes = (channels * bits) / 8;
  header.write("RIFF", 0);
  header.writeUInt32LE(WAV_HEADER_BYTES - 8 + dataBytes + (dataBytes % 2), 4);
  header.write("WAVEfmt ", 8);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(bits === 32 ? 3 : 1, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(rate * frameBytes, 28);
  header.writeUInt16LE(frameBytes, 32);
  header.writeUInt16LE(bits, 34);
  header.write("data", 36);
  header.writeUInt32LE(dataBytes, 40);
  return header;
}
