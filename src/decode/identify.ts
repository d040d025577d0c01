// Identifies a file from its first bytes and its extension, to choose between a built-in decoder, a converter and the
// parser for sound descriptions.
import { extname } from "node:path";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { isSfs } from "../describe/forms/sfs.ts";
import { unsupportedBytesError } from "../describe/unsupported.ts";
import { readHead } from "../files/read.ts";
import type { Progress } from "../tasks/progress.ts";
import { TRUNCATED } from "./errors.ts";
import { CODECS, type Codec, codecForExtension, id3TagLength, sniff, sniffUnsupported } from "./sniff.ts";

const MAX_TAGS = 16;

/** Either a format with a built-in decoder, or a file for a converter, which `unsupported` describes. */
export type FileType = { codec: Codec; offset: number; warning?: string } | { unsupported: string };

export const UNKNOWN_TYPE: FileType = {
  unsupported: "it is neither in a built-in audio format nor UTF-8 text that describes a sound",
};

function isBinary(bytes: Buffer): boolean {
  return [...legacyHookDecode(bytes)].some((character) => character < "\t");
}

/** Resolves to undefined if the file is not audio and may hold a sound description. */
export async function identify(file: string, size: number, progress: Progress): Promise<FileType | undefined> {
  let offset = 0;
  let head = await readHead(file, 0, progress);
  for (let tags = 0; id3TagLength(head) > 0 && tags < MAX_TAGS; tags++) {
    offset += id3TagLength(head);
    head = await readHead(file, offset, progress);
  }
  const extension = extname(file).slice(1).toLowerCase();
  const byExtension = codecForExtension(extension);
  const codec = sniff(head);
  if (codec) {
    const { name, extensions } = CODECS[codec];
    const isMisnamed = byExtension !== undefined && byExtension !== codec;
    return { codec, offset, warning: isMisnamed ? `holds ${name}; rename it to .${extensions[0]}` : undefined };
  }
  // A FLAC stream without metadata starts with the same bytes as AAC.
  if (byExtension === "flac" && head[0] === 0xff) return { codec: byExtension, offset };
  const unsupported = sniffUnsupported(head);
  if (unsupported) return { unsupported: `it is ${unsupported}` };
  if (offset >= size) throw new Error(TRUNCATED);
  const error = unsupportedBytesError(head);
  if (error) throw new Error(error);
  if (head.toString("latin1", 0, 4) === "MThd") throw new Error("it is MIDI, which holds notes and no audio");
  // Unrecognized data after a tag or zero padding is probably MP3, whose reader searches for the first frame.
  const isPadded = head.subarray(0, 4).every((byte) => byte === 0);
  if (offset > 0 || isPadded) return { codec: "mp3", offset: 0 };
  // bfxr prefixes its text with the text's length.
  const hasLengthPrefix = head.length > 2 && head.readUInt16BE(0) === size - 2;
  const mayBeText = !isBinary(hasLengthPrefix ? head.subarray(2) : head);
  if (byExtension === "mp3") return { codec: byExtension, offset };
  if (byExtension && mayBeText) throw new Error(`it is named .${extension}, but holds no audio`);
  if (byExtension === "flac") return { codec: byExtension, offset };
  if (byExtension) return { unsupported: `it is named .${extension}, but holds no ${CODECS[byExtension].name} audio` };
  if (mayBeText || extension === "sfs" || isSfs(head)) return undefined;
  return UNKNOWN_TYPE;
}
