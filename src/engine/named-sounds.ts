// Looks up sounds by name, among those defined in the editor, saved on disk or installed in a pack, and buffers by id.
import { readFileSync } from "node:fs";
import { show, UserError } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import type { PcmFormat } from "../base/pcm.ts";
import type { Table } from "../describe/fields.ts";
import { isName, parse, parseNamed, parseSaved } from "../describe/parse.ts";
import type { Scope } from "../describe/resolve.ts";
import type { Description } from "../describe/sound.ts";
import type { SavedFolder } from "./saved-folder.ts";

export function toName(name: unknown): string {
  if (typeof name !== "string" || name.length > 64 || !isName(name) || /\p{Cc}/u.test(name) || name === "__proto__") {
    throw new UserError(
      "name",
      `expected a name of 1 to 64 characters that cannot be mistaken for a sound definition, got ${show(name)}`,
    );
  }
  return name;
}

/** A name defined in the editor hides a saved sound of the same name. */
export class NamedSounds implements Scope {
  readonly buffers = new Map<number, { file: string; raw: PcmFormat }>();
  private readonly defined = new Map<string, { raw: unknown; description: Description }>();
  private readonly packSounds = new Map<string, Description>();

  constructor(
    readonly saved: SavedFolder,
    private readonly warn: Warn,
  ) {}

  define(name: unknown, raw: unknown): void {
    this.defined.set(toName(name), { raw, description: parseNamed(raw, `sounds.${name}`, this.warn) });
  }

  undefine(name: string): void {
    this.defined.delete(name);
  }

  /** Names a sound of an installed pack, for a remote editor. The name is not listed. */
  install(name: string, raw: unknown): void {
    this.packSounds.set(name, parse(raw, name, this.warn));
  }

  isInstalled(name: string): boolean {
    return !this.defined.has(name);
  }

  /** Every name, with its unparsed sound. */
  all(): Map<string, unknown> {
    return new Map([...this.saved.all(), ...[...this.defined].map(([name, { raw }]) => [name, raw] as const)]);
  }

  /** The unparsed sound. */
  definition(name: string): unknown {
    return this.defined.get(name)?.raw ?? this.saved.get(name);
  }

  /** Replaces a buffer's id with its samples, because the id means nothing once this editor has exited. */
  embedBuffer(table: Table): unknown {
    if (typeof table.buffer !== "number") return table;
    const buffer = this.buffer(table.buffer);
    if (!buffer) throw new UserError("", "a named sound holds a buffer that has been freed");
    return { pcm_base64: readFileSync(buffer.file).toString("base64"), ...buffer.raw };
  }

  named(name: string): Description | undefined {
    const inMemory = this.defined.get(name)?.description ?? this.packSounds.get(name);
    if (inMemory) return inMemory;
    const saved = this.saved.get(name);
    return saved === undefined ? undefined : parseSaved(saved, `sounds.${name}`, this.warn);
  }

  names(): string[] {
    return [...new Set([...this.saved.names(), ...this.defined.keys()])];
  }

  buffer(id: number): { file: string; raw: PcmFormat } | undefined {
    return this.buffers.get(id);
  }
}
