// The parser's entry point: validates a sound in any form, and turns it into a `Description`.
import { show, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Warn } from "../base/log.ts";
import { Fields, isTable, SEED, type Table, toNumber, toTable } from "./fields.ts";
import { fromAs3sfxr, isAs3sfxr } from "./forms/as3sfxr.ts";
import { fromBase58, isBase58 } from "./forms/base58.ts";
import { codea } from "./forms/codea.ts";
import type { Form } from "./forms/form.ts";
import { jsfxr } from "./forms/jsfxr.ts";
import { countCommands, mml } from "./forms/mml.ts";
import { preset } from "./forms/preset.ts";
import { real } from "./forms/real-units.ts";
import { buffer, file, samples } from "./forms/recording.ts";
import { speech } from "./forms/speech.ts";
import { tone } from "./forms/tone.ts";
import { normalizeKey } from "./keys.ts";
import { encodingError, isLua, parseLiteral, unwrapLiteral } from "./literal.ts";
import { fromSliders } from "./sfxr/sliders.ts";
import type { Description } from "./sound.ts";
import { unsupportedTableError, unsupportedTextError } from "./unsupported.ts";

/** In order of priority. A table is read by the first form for which it has a marker key. */
export const FORMS = [preset, tone, mml, file, speech, buffer, samples, jsfxr, codea, real];
export const GROUPS = ["one_of", "chord", "sequence"] as const;
/** These count as known keys, so that a misspelling such as `presett` gets a suggestion. */
const MARKER_KEYS = [...GROUPS, "by_key", "preset", "tone", "mml", "file", "speech"];
const KNOWN_KEYS = [...real.keys, ...MARKER_KEYS, ...jsfxr.keys, ...codea.keys];

/** Whether a text is a sound's name, as opposed to a sound written out as text. */
export function isName(text: string): boolean {
  return text === text.trim() && /^[^{[]/.test(unwrapLiteral(text)) && !isBase58(text) && !isAs3sfxr(text);
}

function raise(error: UserError): never {
  throw error;
}

class Parser {
  private melodyCharacters = 0;
  private count = 0;

  constructor(
    private readonly warn: Warn,
    private commandsLeft: number,
    /** Handles a sound in an unsupported format, or a table with no known key. */
    private readonly onUnsupported: (error: UserError) => Description = raise,
  ) {}

  /** `fallback` is the form for a table without a marker key. */
  parse(raw: unknown, path: string, depth: number, fallback: Form): Description {
    if (depth > LIMITS.nesting) throw new UserError(path, `nested more than ${LIMITS.nesting} deep`);
    if (++this.count > LIMITS.sounds + 1)
      throw new UserError(path, `more than ${LIMITS.sounds} sounds, counting nested lists`);
    if (typeof raw === "string") return this.text(raw, path, depth);
    if (Array.isArray(raw) && raw.length > 0) {
      // A list of numbers is as3sfxr's settings, written as a Lua list.
      if (raw.length > 2 && raw.every((item) => typeof item === "number" || item === null)) {
        return this.text(raw.join(), path, depth);
      }
      return { kind: "list", parts: this.parts(raw, path, depth, fallback) };
    }
    if (Array.isArray(raw)) return this.table({}, path, depth, fallback);
    if (isTable(raw)) return this.table(raw, path, depth, fallback);
    throw new UserError(path, `expected a sound (a table or text), got ${show(raw)}`);
  }

  private parts(list: unknown[], path: string, depth: number, fallback: Form): Description[] {
    return Array.from(list, (part, i) => this.parse(part, `${path}[${i + 1}]`, depth + 1, fallback));
  }

  private text(raw: string, path: string, depth: number): Description {
    if (raw.length > LIMITS.textBytes) {
      throw new UserError(path, `the text is longer than ${LIMITS.textBytes} characters`);
    }
    const text = unwrapLiteral(raw.trim()).replace(/^(["'`])([^\n]*)\1$/, "$2");
    if (!text) throw new UserError(path, "expected a sound, got empty text");
    const error = unsupportedTextError(text) ?? encodingError(text);
    if (error) return this.onUnsupported(new UserError(path, error));
    if (isBase58(text)) return fromSliders(fromBase58(text, path), {}, path);
    if (isAs3sfxr(text)) return fromAs3sfxr(text, path);
    if (!/^[{[]/.test(text)) return { kind: "name", name: text, path };
    return this.parse(parseLiteral(text, path), path, depth + 1, isLua(text) ? real : jsfxr);
  }

  private table(table: Table, path: string, depth: number, fallback: Form): Description {
    if ("by_key" in table) return this.byKey(table, path, depth, fallback);
    const group = GROUPS.find((key) => key in table);
    const part = group ? this.group(group, table, path, depth, fallback) : this.leaf(table, path, fallback);
    // A preset uses its seed itself, so that its mutations stay random.
    if (table.seed === undefined || isTable(table.seed) || "preset" in table) return part;
    return { kind: "seeded", seed: toNumber(table.seed, SEED, `${path}.seed`), part };
  }

  private group(key: (typeof GROUPS)[number], table: Table, path: string, depth: number, fallback: Form): Description {
    const list = table[key];
    if (!Array.isArray(list) || list.length === 0) {
      throw new UserError(`${path}.${key}`, `expected a list of at least one sound, got ${show(list)}`);
    }
    new Fields(table, path).warnOfUnknown([key, "seed"], this.warn);
    const parts = this.parts(list, `${path}.${key}`, depth, fallback);
    return key === "one_of" ? { kind: "choice", parts, key: fingerprint(list) } : { kind: key, parts };
  }

  private byKey(table: Table, path: string, depth: number, fallback: Form): Description {
    new Fields(table, path).warnOfUnknown(["by_key"], this.warn);
    const sounds = new Map<string, Description | false>();
    for (const [name, raw] of Object.entries(toTable(table.by_key, `${path}.by_key`))) {
      sounds.set(normalizeKey(name), raw !== false && this.parse(raw, `${path}.by_key.${name}`, depth + 1, fallback));
    }
    return { kind: "keys", sounds };
  }

  private leaf(table: Table, path: string, fallback: Form): Description {
    const keys = Object.keys(table);
    const marked = FORMS.find((form) => keys.some(form.isMarkerKey)) ?? real;
    const form = marked === real && keys.every((key) => fallback.keys.includes(key)) ? fallback : marked;
    const error = unsupportedTableError(table, form.keys, KNOWN_KEYS);
    if (error) return this.onUnsupported(new UserError(path, error));
    if ("1" in table) {
      throw new UserError(path, "expected a list or a table of keys, got a mix of both (or a list with a gap)");
    }
    if (form === mml) this.countAgainstCommandLimit(table.mml, path);
    const checked = new Fields(table, path);
    const fixed = form.read(checked);
    checked.warnOfUnknown(form === real ? [...real.keys, ...MARKER_KEYS] : form.keys, this.warn);
    if (!checked.varies) return fixed;
    return {
      kind: "random",
      draw(random) {
        const sound = form.read(new Fields(table, path, random));
        return sound.kind === "sfxr" ? { ...sound, unique: true } : sound;
      },
    };
  }

  /** The limit bounds how long validating one sound can block the host. */
  private countAgainstCommandLimit(melody: unknown, path: string): void {
    if (this.commandsLeft === Infinity) return;
    for (const text of [melody].flat()) if (typeof text === "string") this.melodyCharacters += text.length;
    if (this.melodyCharacters > LIMITS.melodyCharacters) {
      throw new UserError(path, `the melodies of one sound have more than ${LIMITS.melodyCharacters} characters`);
    }
    this.commandsLeft -= countCommands(melody, this.commandsLeft);
    if (this.commandsLeft >= 0) return;
    throw new UserError(path, `the melodies of one sound have more than ${LIMITS.commands} notes and other commands`);
  }
}

/** Serializes a value with sorted keys, because Lua sends a table's keys in no fixed order. */
function fingerprint(value: unknown): string {
  return JSON.stringify(value, (_, item) => (isTable(item) ? Object.entries(item).sort(compareKeys).flat() : item));
}

const compareKeys = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);

/** Throws a `UserError` that names the invalid field, starting from `path`. */
export function parse(raw: unknown, path: string, warn: Warn): Description {
  return new Parser(warn, LIMITS.commands).parse(raw, path, 0, real);
}

/**
 * As `parse`, for playing a saved sound.
 * There is no command limit, because version 1.0.0 saved melodies of any size.
 */
export function parseSaved(raw: unknown, path: string, warn: Warn): Description {
  return new Parser(warn, Infinity).parse(raw, path, 0, real);
}

/**
 * As `parseSaved`, for defining a named sound. Sets exported by version 1.0.0 may hold unsupported formats, and must
 * still import. Such a sound therefore gets a warning now, and an error when it is played.
 */
export function parseNamed(raw: unknown, path: string, warn: Warn): Description {
  const deferError = (error: UserError): Description => {
    warn(error.message);
    return { kind: "random", draw: () => raise(error) };
  };
  return new Parser(warn, Infinity, deferError).parse(raw, path, 0, real);
}
