// Reads, writes and removes saved sounds, in a folder that all editors and the command line share.
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../base/digest.ts";
import { errorMessage, UserError } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import { removeFile } from "../files/write.ts";
import { readExportFile, writeExportFile } from "./export-file.ts";

const START_BYTES = 512;

/** Empty if it cannot be read. */
function startOf(path: string): string {
  const bytes = Buffer.alloc(START_BYTES);
  try {
    if (!statSync(path).isFile()) return "";
    const descriptor = openSync(path, "r");
    const length = readSync(descriptor, bytes);
    closeSync(descriptor);
    return bytes.toString("utf8", 0, length);
  } catch {
    return "";
  }
}

/** Each sound has its own file, so editors that save at the same time cannot overwrite each other's sounds. */
export class SavedFolder {
  private readonly warned = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly warn: Warn,
  ) {}

  get(name: string): unknown {
    const path = this.pathOf(name);
    return existsSync(path) ? readExportFile(path).get(name) : undefined;
  }

  all(): Map<string, unknown> {
    return new Map(this.files().flatMap((file) => this.soundsIn(file)));
  }

  /** A saved buffer is megabytes large, so this looks for each name at the start of its file. */
  names(): string[] {
    return this.files().flatMap((file) => {
      const path = join(this.folder, file);
      const stated = [...startOf(path).matchAll(/"([^"\\]*)"/g)].find(([, name]) => this.pathOf(name) === path);
      return stated?.[1] ?? this.soundsIn(file).map(([name]) => name);
    });
  }

  /** Returns false if the name is taken and `replace` is not set. A file that cannot be read is never replaced. */
  async save(name: string, raw: unknown, replace: boolean): Promise<boolean> {
    this.requireReadable(name);
    mkdirSync(this.folder, { recursive: true });
    return writeExportFile(this.pathOf(name), new Map([[name, raw]]), !replace);
  }

  async remove(name: string): Promise<void> {
    this.requireReadable(name);
    await removeFile(this.pathOf(name));
  }

  private files(): string[] {
    return existsSync(this.folder) ? readdirSync(this.folder).filter((file) => file.endsWith(".json")) : [];
  }

  private soundsIn(file: string): [string, unknown][] {
    const path = join(this.folder, file);
    try {
      return [...readExportFile(path)].filter(([name]) => this.pathOf(name) === path);
    } catch (error) {
      if (!this.warned.has(file)) this.warn(errorMessage(error));
      this.warned.add(file);
      return [];
    }
  }

  private requireReadable(name: string): void {
    try {
      this.get(name);
    } catch (error) {
      throw new UserError(
        "",
        `${errorMessage(error)}. The file is left as it is: fix or remove it, or choose another name`,
      );
    }
  }

  /** Builds a file name that is valid and distinct on every file system, including case-insensitive ones. */
  private pathOf(name: string): string {
    const plain = name.toLowerCase().replace(/[^a-z0-9_-]+/g, "_");
    const suffix = plain === name ? "" : `.${digest(name)}`;
    return join(this.folder, `sound-${plain}${suffix}.json`);
  }
}
