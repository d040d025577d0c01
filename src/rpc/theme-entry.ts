// A theme entry in the host. Its sound is parsed and loaded with the theme, so that a trigger only carries its id.
// It also detects key repeat, and reports the entry's errors.
import { OTHER_KEYS } from "../describe/keys.ts";
import { listKindFor, optionFields, type PackOptions, readOptions } from "../describe/options.ts";
import { parse } from "../describe/parse.ts";
import { type Description, leavesOf, type Sound } from "../describe/sound.ts";
import type { PrepareOptions, Preparer } from "../engine/preparer.ts";
import { warmCache } from "../engine/warm-cache.ts";
import { gainKeyOf } from "../packs/adjust.ts";
import { everyFile } from "../packs/normalize.ts";
import { warnOfUnknownFiles } from "../packs/replacements.ts";
import type { ThemeTrigger } from "../schedule/playback.ts";
import type { Context } from "./context.ts";
import type { EntrySpec } from "./messages.ts";

/** Invocations of one entry that are closer together than this come from a held key. */
const KEY_REPEAT_MS = 150;

export class ThemeEntry {
  description?: Description;
  pack?: PackOptions;
  private hasReported = false;
  private lastTrigger?: ThemeTrigger;

  constructor(
    readonly spec: EntrySpec,
    private readonly context: Context,
  ) {}

  /** Reports only the entry's first error, since it would otherwise repeat at every key. */
  readonly report = (error: unknown): void => {
    if (this.hasReported) return;
    this.hasReported = true;
    this.context.emit("entry_problem", this.spec.id, "error", this.context.describeError(error));
  };

  /** Resolves to whether the entry can play now. One that names an undefined sound plays once that is defined. */
  async load(signal: AbortSignal): Promise<boolean> {
    const { preparer, emit } = this.context;
    const { id, sound, opts, path, mode } = this.spec;
    try {
      this.pack = readOptions(optionFields(opts, path)).pack;
      if (sound === undefined) return true;
      this.description = parse(sound, `${path}.sound`, (message) => emit("entry_problem", id, "warn", message));
      if (this.spec.on_demand || signal.aborted) return true;
      const options = { lists: listKindFor(mode), everyChoice: true, pack: this.pack };
      const all = preparer.resolver.resolve(this.description, `${path}.sound`, options);
      if (this.spec.is_keystroke) return await this.loadKeystrokes(all, { ...options, key: OTHER_KEYS }, signal);
      void warmCache(await preparer.load(all, options), preparer.cache);
      return true;
    } catch (error) {
      this.report(error);
      return false;
    }
  }

  /** `invocation` is the same for all sounds from one run of a callback. */
  trigger(invocation: number, at: number): ThemeTrigger {
    if (this.lastTrigger?.invocation !== invocation) {
      // The wall clock may have been set back.
      const isKeyRepeat = Math.abs(at - (this.lastTrigger?.at ?? 0)) < KEY_REPEAT_MS;
      this.lastTrigger = { entry: this.spec.id, invocation, at, isKeyRepeat };
    }
    return this.lastTrigger;
  }

  /** Loads each key's sound separately, so that a bad file silences only its key. Resolves to whether any can play. */
  private async loadKeystrokes(all: Sound, options: PrepareOptions, signal: AbortSignal): Promise<boolean> {
    const { preparer } = this.context;
    if (!(await preparer.preloadSamples(all, options, signal, this.report))) return false;
    const keystrokes = [...leavesOf(all)];
    let failures = 0;
    for (const keystroke of keystrokes) {
      if (signal.aborted) return true;
      try {
        void warmCache(await preparer.load(keystroke, options), preparer.cache);
      } catch (error) {
        this.report(error);
        failures++;
      }
    }
    return failures === 0 || failures < keystrokes.length;
  }
}

/** Loads a theme's entries, and then normalizes its packs. Resolves to how many of the entries can play. */
export async function loadEntries(entries: ThemeEntry[], preparer: Preparer, signal: AbortSignal): Promise<number> {
  const loaded = await Promise.all(entries.map((entry) => entry.load(signal)));
  const packs = new Map<string, { pack: PackOptions; sounds: Description[] }>();
  for (const { pack, description } of entries) {
    if (!pack || !description) continue;
    const earlier = packs.get(gainKeyOf(pack))?.sounds ?? [];
    packs.set(gainKeyOf(pack), { pack, sounds: [...earlier, description] });
  }
  const replaced = [...packs.values()].flatMap(({ pack }) => (pack.isThemePartial ? [] : Object.keys(pack.files)));
  if (replaced.length > 0 && !signal.aborted) {
    const sounds = [...packs.values()].flatMap((each) => each.sounds);
    warnOfUnknownFiles(replaced, everyFile(sounds, preparer.resolver), preparer.warn);
  }
  for (const { pack, sounds } of packs.values()) {
    if (pack.normalize && !signal.aborted) await preparer.normalizePack(pack, sounds, signal);
  }
  return loaded.filter(Boolean).length;
}
