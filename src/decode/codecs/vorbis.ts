// Vorbis in an Ogg container: parses the headers to count each packet's frames, and decodes packets with a library.
import type { OggVorbisDecoder } from "@wasm-audio-decoders/ogg-vorbis";
import { xiphOrder } from "../channel-layout.ts";
import { damaged } from "../errors.ts";
import type { OggMapping, PacketDecoder } from "./ogg-mapping.ts";

type Page = Parameters<OggVorbisDecoder["decodeOggPages"]>[0][number];

const MODE_BITS = 41;
const badHeader = (): Error => damaged("its Vorbis headers cannot be read");

/**
 * Returns, for each mode, whether it uses the long block. The modes are at the end of the setup header, and reading
 * them backwards avoids parsing the codebooks: each mode has 32 zero bits after its flag, and a count precedes them.
 */
function readModes(setup: Buffer): boolean[] {
  function field(at: number, width: number): number {
    let value = 0;
    for (let bit = at + width - 1; bit >= at; bit--) value = 2 * value + ((setup[bit >> 3] >> (bit & 7)) & 1);
    return value;
  }
  const last = setup.findLastIndex((byte) => byte !== 0);
  const end = 8 * last + 31 - Math.clz32(setup[last]);
  const flags: boolean[] = [];
  let modes: boolean[] | undefined;
  for (let at = end - MODE_BITS; at >= 6 && flags.length < 64 && field(at + 1, 32) === 0; at -= MODE_BITS) {
    flags.unshift(field(at, 1) === 1);
    if (field(at - 6, 6) + 1 === flags.length) modes = [...flags];
  }
  if (!modes) throw badHeader();
  return modes;
}

/**
 * The library expects page objects from its own Ogg parser. These substitutes have only the fields that it reads.
 * Those are private to it, so package.json pins its version.
 */
async function start(identification: Buffer, vorbisSetup: Buffer): Promise<PacketDecoder> {
  const decoder = new (await import("@wasm-audio-decoders/ogg-vorbis")).OggVorbisDecoder();
  await decoder.ready;
  const page = (data: Buffer, codecFrames: object[]): Page => ({ data, codecFrames }) as unknown as Page;
  await decoder.decodeOggPages([page(identification, [])]);
  return {
    async decode(data) {
      const decoded = await decoder.decodeOggPages([page(data, [{ data, header: { vorbisSetup } }])]);
      if (decoded.errors.length > 0) throw damaged("a Vorbis packet cannot be decoded");
      return decoded.channelData;
    },
    free: () => decoder.free(),
  };
}

export const VORBIS: OggMapping = {
  magic: "\x01vorbis",
  isHeader: (packet) => (packet[0] & 1) === 1,
  open([identification, , setup]) {
    if (identification.length < 30 || setup?.[0] !== 5) throw badHeader();
    const channels = identification[11];
    const [short, long] = [1 << (identification[28] & 15), 1 << (identification[28] >> 4)];
    const modes = readModes(setup);
    const modeMask = 2 ** Math.ceil(Math.log2(modes.length)) - 1;
    let previousBlock = 0;
    return {
      rate: identification.readUInt32LE(12),
      channels,
      layout: xiphOrder(channels),
      startPadding: 0,
      preRoll: 0,
      // Blocks overlap, so the first packet yields no frames.
      framesIn(packet) {
        const block = modes[(packet[0] >> 1) & modeMask] ? long : short;
        const frames = previousBlock === 0 ? 0 : (previousBlock + block) / 4;
        previousBlock = block;
        return frames;
      },
      start: () => start(identification, setup),
    };
  },
};
