// Turns a user's sound into a `Playable`, by parsing, resolving and loading it. Playing and rendering both use this.
// It owns what they share: the cache, the named sounds, the voices' timbres, the preloaded keystroke samples and
// the gains of packs.
import type { Log, Warn } from "../base/log.ts";
import type { Seconds } from "../base/units.ts";
import type { PackOptions } from "../describe/options.ts";
import { parse } from "../describe/parse.ts";
import { type ResolveOptions, Resolver, type SoundCheck } from "../describe/resolve.ts";
import type { Description, Sound, Timbre } from "../describe/sound.ts";
import { statFile } from "../files/read.ts";
import { PackAdjuster } from "../packs/adjust.ts";
import { replacerFor } from "../packs/replacements.ts";
import { SoundCache } from "../synth/cache.ts";
import type { SynthContext } from "../synth/create-source.ts";
import { durationOf, type Playable, soundInfo } from "../synth/playable.ts";
import type { Progress } from "../tasks/progress.ts";
import { Loader } from "./loader.ts";
import { NamedSounds } from "./named-sounds.ts";
import { PreloadedSamples } from "./preloaded-samples.ts";
import { SavedFolder } from "./saved-folder.ts";

/** Music takes more than this in any format. */
const MIN_BYTES_PER_SECOND = 2000;

interface PreparerOptions {
  /** Where relative paths start. */
  currentFolder?: string;
  checkSound?: SoundCheck;
}

export type PrepareOptions = ResolveOptions & { pack?: PackOptions };

export class Preparer {
  readonly cache = new SoundCache();
  readonly named: NamedSounds;
  readonly resolver: Resolver;
  /** Each voice's default timbre for tones. */
  readonly timbres = new Map<string, Timbre>();
  private readonly loader: Loader;
  /** The user cannot mend a pack's files, so flaws that they play with go to the log. */
  private readonly packLoader: Loader;
  private preloaded = new PreloadedSamples();
  private packs: PackAdjuster;

  constructor(
    savedFolder: string,
    readonly warn: Warn,
    private readonly log: Log,
    private readonly options: PreparerOptions = {},
  ) {
    this.named = new NamedSounds(new SavedFolder(savedFolder, warn), warn);
    this.resolver = new Resolver(this.named, options.checkSound);
    this.loader = this.newLoader(this.cache, warn);
    this.packLoader = this.loader.with({ warn: log });
    this.packs = new PackAdjuster(this.resolver, this.cache);
  }

  parse(raw: unknown, path: string): Description {
    return parse(raw, path, this.warn);
  }

  /** Resolves and loads a description. Returns a promise only if a file or speech has to be loaded. */
  prepare(
    description: Description,
    path: string,
    options: PrepareOptions,
    progress: Progress = {},
  ): Playable | Promise<Playable> {
    const { pack } = options;
    if (!pack) return this.load(this.resolver.resolve(description, path, options), options, progress);
    const replace = replacerFor(pack.files, this.warn);
    let owner = pack;
    // The user's file has a level of its own, and so is normalized by itself.
    const onReplace = (): void => {
      owner = { ...pack, path: "" };
    };
    const resolved = this.resolver.resolve(description, path, { ...options, replace, onReplace });
    const loaded = this.load(resolved, options, progress);
    const adjust = (sound: Playable): Playable => this.packs.apply(owner, sound);
    return loaded instanceof Promise ? loaded.then(adjust) : adjust(loaded);
  }

  /** Loads a sound that is already resolved. */
  load(sound: Sound, options: PrepareOptions, progress: Progress = {}): Playable | Promise<Playable> {
    const preloaded = options.key === undefined ? undefined : this.preloaded.resolve(sound);
    const loader = options.pack ? this.packLoader : this.loader;
    return preloaded ?? loader.load(sound, options.lists, progress);
  }

  /** Keeps a keystroke sound's files in memory until `forgetTheme`. Resolves to whether any of them can play. */
  async preloadSamples(
    sound: Sound,
    { pack }: PrepareOptions,
    signal: AbortSignal,
    report: (error: unknown) => void,
  ): Promise<boolean> {
    // A separate, uncached loader: samples are not held twice, and other sounds do not queue behind a whole pack.
    const loader = this.newLoader(new SoundCache(0), pack ? this.log : this.warn);
    try {
      return await this.preloaded.add(sound, (file) => loader.load(file, "chord", { signal }), signal, report);
    } finally {
      loader.close();
    }
  }

  /** Measures the sounds of a pack's entries, and uses the resulting gain until `forgetTheme`. */
  async normalizePack(pack: PackOptions, sounds: Description[], signal: AbortSignal): Promise<void> {
    const { packs, preloaded } = this;
    const { collectGarbage, trackGarbage } = await import("../base/garbage.ts");
    const loader = this.packLoader.with({ cache: new SoundCache(0) });
    const load = async (sound: Sound): Promise<Playable> => {
      signal.throwIfAborted();
      const inMemory = preloaded.resolve(sound);
      if (inMemory) return inMemory;
      const loaded = await loader.load(sound, "chord", { signal });
      const { frames, channels } = soundInfo(loaded, {});
      trackGarbage(frames * channels * Float32Array.BYTES_PER_ELEMENT);
      return loaded;
    };
    // A file that fails is reported when it plays.
    await packs.normalize(pack, sounds, (sound) => load(sound).catch(() => undefined));
    // A keyboard's samples were in memory already.
    if (pack.kind !== "keys") collectGarbage();
  }

  /** False for a file that cannot be decoded, which is reported when it plays. */
  async lastsLonger(file: string, seconds: Seconds, signal: AbortSignal): Promise<boolean> {
    const start: Sound = { kind: "file", file, slice: { from: 0, to: seconds + 0.1 }, path: file };
    try {
      if ((await statFile(file, { signal })).size < seconds * MIN_BYTES_PER_SECOND) return false;
      const loaded = await this.packLoader.with({ cache: new SoundCache(0) }).load(start, "chord", { signal });
      return durationOf(soundInfo(loaded, {})) > seconds;
    } catch {
      return false;
    }
  }

  forgetTheme(): void {
    this.preloaded = new PreloadedSamples();
    this.packs = new PackAdjuster(this.resolver, this.cache);
  }

  contextFor(voice: string): SynthContext {
    return { cache: this.cache, timbre: this.timbres.get(voice) ?? {} };
  }

  close(): void {
    this.loader.close();
  }

  private newLoader(cache: SoundCache, warn: Warn): Loader {
    return new Loader({
      cache,
      folder: this.options.currentFolder,
      log: this.log,
      warn,
      describe: (raw, path, lists) => this.resolver.resolve(this.parse(raw, path), path, { lists, isInstalled: true }),
    });
  }
}
