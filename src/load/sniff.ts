export type Codec = "wav" | "ogg" | "mp3" | "flac";

export const CODEC_NAMES: Record<Codec, string> = { wav: "WAV", ogg: "Ogg Vorbis", mp3: "MP3", flac: "FLAC" };

/** The length of the ID3 tag that a file starts with, or 0. */
export function tagLength(head: Buffer): number {
  if (head.length < 10 || head.toString("latin1", 0, 3) !== "ID3") return 0;
  return 10 + head.subarray(6, 10).reduce((size, byte) => size * 128 + (byte & 127), 0);
}

/** The codec of audio that starts with these bytes. It throws for audio that we do not read. */
export function sniff(head: Buffer): Codec | undefined {
  const text = head.toString("latin1");
  if (text.startsWith("RIFF") && text.startsWith("WAVE", 8)) return "wav";
  if (text.startsWith("fLaC")) return "flac";
  if (text.startsWith("OggS") && (text.includes("\x01vorbis") || head.length < 64)) return "ogg";
  // FF FE is also how UTF-16 starts.
  if (head[0] === 0xff && (head[1] & 0xe0) === 0xe0 && (head[1] & 6) !== 0 && head[1] !== 0xfe) return "mp3";
  if (/^(OggS|FORM|RIFX|RF64|MThd|.{4}ftyp)/s.test(text)) {
    throw new Error("player-one does not read this audio format; convert it to WAV, Ogg Vorbis, MP3 or FLAC");
  }
  return undefined;
}
