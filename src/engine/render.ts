// Renders a sound offline, to blocks of samples or to a WAV file.
import { setImmediate as nextTurn } from "node:timers/promises";
import { UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { encodePcm, type PcmFormat, wavHeader } from "../base/pcm.ts";
import { type Frames, RATE, type Seconds } from "../base/units.ts";
import {
  DURATION,
  listKindFor,
  OPTION_KEYS,
  optionFields,
  PRIVATE_OPTION_KEYS,
  readOptions,
  toMode,
} from "../describe/options.ts";
import { SAMPLE_RATE, SAMPLE_SIZES } from "../describe/sfxr/patch.ts";
import { leavesOf } from "../describe/sound.ts";
import { toPath } from "../files/paths.ts";
import { type Write, writeAtomically } from "../files/write.ts";
import { Mixer } from "../mix/mixer.ts";
import { Playback } from "../schedule/playback.ts";
import { Scheduler } from "../schedule/scheduler.ts";
import type { Playable } from "../synth/playable.ts";
import { unlessAborted } from "../tasks/progress.ts";
import type { Preparer } from "./preparer.ts";

const BLOCK: Frames = 16384;
/** A block is mixed in pieces, and ends early after this long, so that live playback has no underrun. */
const MAX_BLOCK_MS = 2;
const PIECE: Frames = 1024;
/** How much a block takes from a streamed file, which has only `READY_LENGTH` ready. */
const MAX_SOURCE_LENGTH: Seconds = 0.5;
const RENDER_KEYS = [...OPTION_KEYS, "mode", "sample_rate", "sample_size", "channels", "duration"];

export interface Rendering {
  format: PcmFormat;
  /** An upper bound on the length. */
  frames: Frames;
  /** Interleaved samples. Each block is valid until the next. */
  blocks: AsyncGenerator<Float32Array>;
}

/** The sample rate or bit depth that all parts of a sound specify, if they agree. */
function commonSetting(sound: Playable, key: "sampleRate" | "sampleSize"): number | undefined {
  const values = new Set([...leavesOf(sound)].map((leaf) => (leaf.kind === "sfxr" ? leaf.patch[key] : undefined)));
  return values.size === 1 ? [...values][0] : undefined;
}

/** Returns how many frames of `block` it has filled. */
function mixBlock(mixer: Mixer, block: Float32Array): Frames {
  const deadline = performance.now() + MAX_BLOCK_MS;
  let frames = 0;
  do frames += mixer.read(block.subarray(2 * frames, 2 * (frames + PIECE)));
  while (2 * frames < block.length && mixer.busy && performance.now() < deadline);
  return frames;
}

/** Uses a scheduler and a mixer of its own, so the result matches live playback without disturbing it. */
export async function render(
  preparer: Preparer,
  raw: unknown,
  opts: unknown,
  signal?: AbortSignal,
): Promise<Rendering> {
  const fields = optionFields(opts, "opts");
  fields.warnOfUnknown(RENDER_KEYS, preparer.warn, PRIVATE_OPTION_KEYS);
  const options = readOptions(fields);
  const mode = toMode(fields.table.mode ?? "play", "opts.mode");
  const duration = fields.number("duration", DURATION);
  if (options.loop && duration === undefined) {
    throw new UserError("opts.loop", "a loop has no end; give opts.duration too");
  }
  const description = preparer.parse(raw, "sound");
  const sound = await preparer.prepare(
    description,
    "sound",
    { lists: listKindFor(mode), seed: options.seed, pack: options.pack },
    { signal },
  );
  const playback = new Playback(options);
  playback.attach(sound, preparer.contextFor(options.voice));
  const seconds = Math.min(playback.remaining, duration ?? Infinity);
  if (seconds > LIMITS.seconds) {
    throw new UserError("sound", `it lasts ${Math.ceil(seconds)} s; the limit for rendering is ${LIMITS.seconds} s`);
  }
  const format = {
    rate: fields.number("sample_rate", SAMPLE_RATE) ?? commonSetting(sound, "sampleRate") ?? RATE,
    bits: fields.numberAmong("sample_size", SAMPLE_SIZES) ?? commonSetting(sound, "sampleSize") ?? 16,
    channels: fields.numberAmong("channels", [1, 2]) ?? (options.pan === 0 ? playback.info.channels : 2),
  };
  const scheduler = new Scheduler();
  const mixer = new Mixer(scheduler, format.rate);
  scheduler.add(playback, mode);

  async function* blocks(): AsyncGenerator<Float32Array> {
    const block = new Float32Array(2 * Math.min(BLOCK, Math.ceil((MAX_SOURCE_LENGTH * format.rate) / options.pitch)));
    try {
      for (let left = Math.round((duration ?? Infinity) * format.rate); left > 0 && mixer.busy; await nextTurn()) {
        await unlessAborted(playback.ready(), signal);
        const frames = Math.min(left, mixBlock(mixer, block));
        if (format.channels === 1) for (let i = 0; i < frames; i++) block[i] = (block[2 * i] + block[2 * i + 1]) / 2;
        yield block.subarray(0, frames * format.channels);
        left -= frames;
      }
    } finally {
      playback.end();
    }
  }
  return { format, frames: Math.ceil(seconds * format.rate), blocks: blocks() };
}

export async function writeWav(
  { format, frames, blocks }: Rendering,
  path: unknown,
  signal?: AbortSignal,
): Promise<void> {
  const target = toPath(path);
  if ((frames * format.channels * format.bits) / 8 >= 2 ** 32 - 2 ** 16) {
    throw new UserError("sound", "too large for a WAV file");
  }
  const fill = async (write: Write): Promise<void> => {
    let size = 0;
    await write(wavHeader(format, 0));
    for await (const block of blocks) {
      const pcm = encodePcm(block, format.bits);
      await write(pcm);
      size += pcm.length;
    }
    await write(Buffer.alloc(size % 2));
    await write(wavHeader(format, size), 0);
  };
  await writeAtomically(target, fill, { signal });
}
