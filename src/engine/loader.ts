// Loads a sound's files, samples and speech, which turns a `Sound` into a `Playable`.
// A file may hold audio, sfxr's .sfs format, or a text description that refers to further files.
import { writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { errorMessage, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Log } from "../base/log.ts";
import type { ReadJob } from "../decode/audio-reader.ts";
import { type FileType, identify, UNKNOWN_TYPE } from "../decode/identify.ts";
import { type Decoded, RecordingDecoder } from "../decode/recording-decoder.ts";
import { fromSfs, isSfs } from "../describe/forms/sfs.ts";
import { fromSliders } from "../describe/sfxr/sliders.ts";
import { type AudioFile, type Group, leavesOf, type Samples, type Sound, type Speech } from "../describe/sound.ts";
import { expandPath, isRelative } from "../files/paths.ts";
import { readWholeFile, statFile } from "../files/read.ts";
import { withTemporaryFile } from "../files/temporary.ts";
import { speak } from "../speech/speak.ts";
import type { SoundCache } from "../synth/cache.ts";
import type { Playable } from "../synth/playable.ts";
import { type Progress, supervise, type Task } from "../tasks/progress.ts";
import { SharedLoads } from "../tasks/shared-loads.ts";

type ListKind = Group<Sound>["kind"];

/** How deeply sound files may refer to other sound files. */
const MAX_FILE_DEPTH = 3;
const LOADED_KINDS = ["file", "samples", "speech"];

interface Dependencies {
  cache: SoundCache;
  /** Where relative paths start. An editor's host has none, because the shim makes the paths in tables absolute. */
  folder?: string;
  log: Log;
  warn(message: string): void;
  /** Parses and resolves the text of a sound file. */
  describe(text: string, path: string, lists: ListKind): Sound;
}

/** The state of one load. Relative paths start from `folder`, and `depth` counts the sound files that led here. */
interface LoadContext {
  lists: ListKind;
  folder?: string;
  depth: number;
  /** How many more files this sound may read. */
  budget: { left: number };
  /** What it has loaded so far. */
  memory: { recordings: Set<Playable>; bytes: number };
  progress: Progress;
}

function needsLoading(sound: Sound): boolean {
  return "parts" in sound ? sound.parts.some(needsLoading) : LOADED_KINDS.includes(sound.kind);
}

/** Sorts by file and start time, so that the decoder reads each file in one pass. */
export function inReadingOrder(a: AudioFile, b: AudioFile): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return (a.slice?.from ?? 0) - (b.slice?.from ?? 0);
}

function countMemory(loaded: Playable, { memory }: LoadContext): Playable {
  if (loaded.kind !== "recording" || memory.recordings.has(loaded)) return loaded;
  memory.recordings.add(loaded);
  memory.bytes += (loaded as Decoded).bytes;
  if (memory.bytes <= LIMITS.soundBytes) return loaded;
  throw new UserError("", `the audio of one sound takes more than ${LIMITS.soundBytes / 2 ** 20} MB of memory`);
}

/** Results are cached, and concurrent loads of the same audio are shared. */
export class Loader {
  constructor(
    private readonly deps: Dependencies,
    private readonly decoder = new RecordingDecoder(deps.log, deps.warn),
    private readonly loads = new SharedLoads<Decoded>(),
  ) {}

  /** A loader that differs in these dependencies. It shares this one's decoder thread, and ends with this one. */
  with(changes: Partial<Dependencies>): Loader {
    return new Loader({ ...this.deps, ...changes }, this.decoder, changes.cache ? undefined : this.loads);
  }

  /** Returns a promise only if there is something to load. */
  load(sound: Sound, lists: ListKind, progress: Progress): Playable | Promise<Playable> {
    if (!needsLoading(sound)) return sound as Playable;
    const [budget, memory] = [{ left: LIMITS.sounds }, { recordings: new Set<Playable>(), bytes: 0 }];
    return this.visit(sound, { lists, folder: this.deps.folder, depth: 0, budget, memory, progress });
  }

  close(): void {
    this.loads.close();
    this.decoder.close();
  }

  private async visit(sound: Sound, context: LoadContext): Promise<Playable> {
    const leaves = [...leavesOf(sound)];
    const files = leaves.filter((leaf) => leaf.kind === "file");
    const slices = files.filter(({ slice }) => slice).sort(inReadingOrder);
    const loaded = new Map<Sound, Playable>();
    for (const leaf of [...slices, ...leaves]) {
      if (!loaded.has(leaf)) loaded.set(leaf, countMemory(await this.leaf(leaf, context), context));
    }
    const assemble = (part: Sound): Playable =>
      "parts" in part ? { kind: part.kind, parts: part.parts.map(assemble) } : (loaded.get(part) as Playable);
    return assemble(sound);
  }

  private leaf(sound: Exclude<Sound, Group<Sound>>, context: LoadContext): Playable | Promise<Playable> {
    if (sound.kind === "samples") return this.samples(sound, context.progress);
    if (sound.kind === "speech") return this.speech(sound, context.progress);
    if (sound.kind !== "file") return sound;
    if (context.folder === undefined && isRelative(sound.file)) {
      throw new UserError(sound.path, "a path inside a text sound must be absolute; for a relative one, use a table");
    }
    const file = expandPath(sound.file, context.folder);
    return this.file({ ...sound, file }, context).catch((error) => {
      throw error instanceof UserError ? error : new UserError(sound.path, `${file}: ${errorMessage(error)}`);
    });
  }

  private cached(key: string, progress: Progress, load: Task<Decoded>): Decoded | Promise<Decoded> {
    const { cache } = this.deps;
    return (
      cache.get<Decoded>(key) ??
      this.loads.join(key, progress, async (shared) => {
        const decoded = await load(shared);
        cache.set(key, decoded);
        return decoded;
      })
    );
  }

  private samples({ bytes, format }: Samples, progress: Progress): Promise<Decoded> {
    return this.loads.join(Symbol(), progress, (shared) =>
      withTemporaryFile(shared.signal, async (file) => {
        await supervise("the file system", shared, () => writeFile(file, bytes));
        return this.decoder.decode({ file, codec: format, offset: 0 }, true, shared);
      }),
    );
  }

  private speech(speech: Speech, progress: Progress): Playable | Promise<Playable> {
    if (!/[^\s\p{Cc}]/u.test(speech.text)) return { kind: "sequence", parts: [] };
    return this.cached(`speech ${JSON.stringify({ ...speech, path: "" })}`, progress, (shared) =>
      withTemporaryFile(shared.signal, async (file) => {
        await speak(speech, file, shared);
        return this.decoder.decode({ file, codec: "wav", offset: 0 }, true, shared, speech.volume);
      }),
    );
  }

  private decoded(key: string, job: ReadJob, inMemory: boolean, progress: Progress): Decoded | Promise<Decoded> {
    return this.cached(key, progress, async (shared) => {
      const decoded = await this.decoder.decode(job, inMemory, shared);
      if (decoded.warning) this.deps.warn(`${job.file}: ${decoded.warning}`);
      return decoded;
    });
  }

  private async file({ file, slice, raw, path }: AudioFile, context: LoadContext): Promise<Playable> {
    const { progress } = context;
    if (raw) return this.decoded(`buffer ${file}`, { file, codec: raw, offset: 0 }, true, progress);
    if (--context.budget.left < 0 || context.depth > MAX_FILE_DEPTH) {
      throw new Error("sound files refer to too many other files, or to each other in a loop");
    }
    const stats = await statFile(file, progress);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size === 0) throw new Error("the file is empty");
    if (stats.size > LIMITS.audioFileBytes) throw new Error(`it is larger than ${LIMITS.audioFileBytes / 2 ** 20} MB`);
    const version = `${stats.mtimeMs} ${stats.size}`;
    const key = `file ${version} ${slice?.from} ${slice?.to} ${file}`;
    const known = this.deps.cache.get<Decoded>(key);
    if (known) return known;

    const fileType = await identify(file, stats.size, progress);
    if (fileType && "warning" in fileType && fileType.warning) this.deps.warn(`${path}: ${file} ${fileType.warning}`);
    const decode = (detected: FileType) => this.decoded(key, { ...detected, file, slice, version }, false, progress);
    if (fileType) return decode(fileType);
    if (stats.size > LIMITS.textBytes) {
      return decode({ unsupported: "it is not in a built-in audio format, and is too large for a sound description" });
    }
    if (slice) throw new Error("it is not in a supported audio format");
    const bytes = await readWholeFile(file, progress);
    if (isSfs(bytes)) return fromSliders(fromSfs(bytes, file), {}, file);
    if (extname(file).toLowerCase() === ".sfs") throw new Error("it is not an sfxr file of version 100, 101 or 102");
    // bfxr prefixes its short text with the text's length. Ordinary text never starts with a byte below a tab.
    const hasLengthPrefix = bytes.length > 2 && bytes[0] < 9 && bytes.readUInt16BE(0) === bytes.length - 2;
    const text = legacyHookDecode(hasLengthPrefix ? bytes.subarray(2) : bytes);
    if (text.includes("\0")) return decode(UNKNOWN_TYPE);
    return this.visit(this.deps.describe(text, file, context.lists), {
      ...context,
      folder: dirname(file),
      depth: context.depth + 1,
    });
  }
}
