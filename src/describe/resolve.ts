// Resolves a `Description` into the `Sound` for one play: expands names and buffers, selects the `by_key` sound for
// the typed key, and makes the random choices.
import { LRUCache } from "lru-cache";
import { show, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { Random } from "../base/random.ts";
import { suggest } from "../base/suggest.ts";
import { ANY_LETTER, keyLookupOrder, LETTERS, OTHER_KEYS } from "./keys.ts";
import { parse } from "./parse.ts";
import { findPreset, PRESETS } from "./sfxr/presets.ts";
import type { AudioFile, Description, Group, Sound } from "./sound.ts";

/** Looks up the named sounds and buffers that currently exist. */
export interface Scope {
  named(name: string): Description | undefined;
  names(): string[];
  /** Whether a name's sound comes from this machine's disk, rather than from the editor. */
  isInstalled(name: string): boolean;
  buffer(id: number): Omit<AudioFile, "kind" | "path"> | undefined;
}

/** Throws for a part of a sound that the editor may not use. The parts of an installed sound are not checked. */
export type SoundCheck = (part: Description) => void;

/** Gives another sound for a file, false to leave it out, or undefined to keep it. */
export type Replace = (file: AudioFile) => Description | false | undefined;

export interface ResolveOptions {
  /** Whether a plain list plays as a chord or as a sequence. */
  lists: Group<Sound>["kind"];
  seed?: number;
  /** The key that was typed, for `by_key`. */
  key?: string;
  /** Includes every alternative of a choice, as a sequence. Used to validate a sound and to warm the cache. */
  everyChoice?: boolean;
  /** The description comes from this machine's disk. */
  isInstalled?: boolean;
  replace?: Replace;
  /** Called if the resolved sound holds a replacement. */
  onReplace?(): void;
}

/** Remembers recent choices, so that a `one_of` does not repeat itself. */
export class Resolver {
  private readonly random = new Random();
  private readonly lastChoices = new LRUCache<string, number>({
    max: 256,
    maxSize: LIMITS.textBytes,
    sizeCalculation: (_, key) => key.length,
  });

  constructor(
    private readonly scope: Scope,
    private readonly check?: SoundCheck,
  ) {}

  resolve(description: Description, path: string, options: ResolveOptions): Sound {
    let count = 0;
    // Each name is looked up once, because a saved sound is read and parsed at every lookup.
    const found = new Map<string, Description>();
    const visit = (node: Description, seeded: Random | undefined, names: string[]): Sound => {
      if (++count > LIMITS.expandedSounds) {
        throw new UserError(path, `more than ${LIMITS.expandedSounds} sounds after named sounds are expanded`);
      }
      if (this.check && !this.isInstalled(names.at(-1), options)) this.check(node);
      const next = (part: Description): Sound => visit(part, seeded, names);
      switch (node.kind) {
        case "list":
          return { kind: options.lists, parts: node.parts.map(next) };
        case "chord":
        case "sequence":
          return { kind: node.kind, parts: node.parts.map(next) };
        case "choice": {
          const parts = node.parts.filter((part) => part.kind !== "file" || options.replace?.(part) !== false);
          if (options.everyChoice || parts.length === 0) return { kind: "sequence", parts: parts.map(next) };
          if (seeded) return next(seeded.pick(parts));
          return next(parts[this.choose(node.key, parts.length)]);
        }
        case "file": {
          const replacement = options.replace?.(node) ?? node;
          if (replacement === node) return node;
          if (replacement === false) return { kind: "sequence", parts: [] };
          options.onReplace?.();
          return this.resolve(replacement, path, { ...options, isInstalled: false, replace: undefined });
        }
        case "keys": {
          const key = options.key === ANY_LETTER ? this.chooseLetter(node.sounds) : options.key;
          const named = keyLookupOrder(key ?? OTHER_KEYS).map((name) => node.sounds.get(name));
          const chosen = options.everyChoice ? [...node.sounds.values()] : [named.find((part) => part !== undefined)];
          return { kind: "sequence", parts: chosen.flatMap((part) => (part ? [next(part)] : [])) };
        }
        case "seeded":
          return visit(node.part, new Random(node.seed), names);
        case "random":
          return next(node.draw(seeded ?? this.random));
        case "name": {
          if (names.includes(node.name)) throw new UserError(path, `the sound ${show(node.name)} contains itself`);
          if (names.length >= LIMITS.nesting) {
            throw new UserError(path, `names are nested more than ${LIMITS.nesting} deep`);
          }
          const named = found.get(node.name) ?? this.lookUp(node.name, node.path);
          found.set(node.name, named);
          return visit(named, seeded, [...names, node.name]);
        }
        case "buffer": {
          const buffer = this.scope.buffer(node.id);
          if (!buffer) throw new UserError(node.path, "the buffer has been freed");
          return { kind: "file", ...buffer, path: node.path };
        }
        case "sfxr":
          if (options.seed === undefined || node.patch.seed !== undefined) return node;
          return { ...node, patch: { ...node.patch, seed: options.seed } };
        default:
          return node;
      }
    };
    return visit(description, options.seed === undefined ? undefined : new Random(options.seed), []);
  }

  /** `name` is that of the innermost named sound around a part, if there is one. */
  private isInstalled(name: string | undefined, options: ResolveOptions): boolean {
    return name === undefined ? options.isInstalled === true : this.scope.isInstalled(name);
  }

  private lookUp(name: string, path: string): Description {
    const found = this.scope.named(name) ?? (findPreset(name) && parse({ preset: name }, path, () => {}));
    if (found) return found;
    const hint = /[\\/]|\.\w{3,4}$/.test(name)
      ? "; a file is given as { file = ... }"
      : suggest(name, [...this.scope.names(), ...PRESETS]);
    throw new UserError(path, `unknown sound ${show(name)}${hint}`);
  }

  private chooseLetter(sounds: Map<string, Description | false>): string | undefined {
    const audible = LETTERS.filter((letter) => sounds.get(letter));
    return audible.length === 0 ? undefined : audible[this.choose(ANY_LETTER, audible.length)];
  }

  /** Picks a random index that differs from the last one picked for `key`. */
  private choose(key: string, count: number): number {
    const last = this.lastChoices.get(key);
    const mayPickAny = last === undefined || count === 1;
    const choice = mayPickAny ? this.random.integer(0, count - 1) : (last + this.random.integer(1, count - 1)) % count;
    this.lastChoices.set(key, choice);
    return choice;
  }
}
