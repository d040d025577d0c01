// The format of messages on a remote editor's socket: a length of four bytes, big-endian, and a msgpack list.
// The editor's side is lua/player-one/features/remote/link.lua.
import { decode, encode } from "@msgpack/msgpack";
import { errorMessage, UserError } from "../base/errors.ts";
import { REMOTE_LIMITS } from "../base/limits.ts";

const HEADER_BYTES = 4;
/** As in the shim's marshal.lua. The decoder allocates a list before it reads the items. */
const MAX_ITEMS = 200000;
const DECODER_OPTIONS = { maxArrayLength: MAX_ITEMS, maxMapLength: MAX_ITEMS, maxBinLength: 0, maxExtLength: 0 };

/** `reply` is the id for the reply, or 0. Nothing else about the message has been checked. */
export type RemoteMessage = [method: string, reply: number, ...args: unknown[]];

export function encodeFrame(message: unknown[]): Buffer {
  const body = encode(message);
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(body.length);
  return Buffer.concat([header, body]);
}

function decodeBody(body: Buffer): RemoteMessage {
  let message: unknown;
  try {
    message = decode(body, DECODER_OPTIONS);
  } catch (error) {
    throw new UserError("", `a message is not valid msgpack (${errorMessage(error)})`);
  }
  if (!Array.isArray(message) || typeof message[0] !== "string" || !Number.isSafeInteger(message[1])) {
    throw new UserError("", "a message does not start with a name and a reply id");
  }
  return message as RemoteMessage;
}

/** Joins and splits the chunks of a stream into messages. After it has thrown, the stream cannot be read further. */
export class FrameDecoder {
  private chunks: Buffer[] = [];
  private buffered = 0;
  /** The length of the message whose header has been read. */
  private bodyBytes?: number;

  *push(chunk: Buffer): Generator<{ message: RemoteMessage; bytes: number }> {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    while (this.buffered >= (this.bodyBytes ?? HEADER_BYTES)) {
      if (this.bodyBytes === undefined) {
        this.bodyBytes = this.readHeader();
        continue;
      }
      const body = this.take(this.bodyBytes);
      this.bodyBytes = undefined;
      yield { message: decodeBody(body), bytes: HEADER_BYTES + body.length };
    }
  }

  private readHeader(): number {
    const bytes = this.take(HEADER_BYTES).readUInt32BE();
    if (bytes > REMOTE_LIMITS.messageBytes) {
      throw new UserError("", `a message is larger than ${REMOTE_LIMITS.messageBytes / 2 ** 20} MB`);
    }
    return bytes;
  }

  private take(bytes: number): Buffer {
    const all = this.chunks.length === 1 ? this.chunks[0] : Buffer.concat(this.chunks);
    this.chunks = [all.subarray(bytes)];
    this.buffered -= bytes;
    return all.subarray(0, bytes);
  }
}
