// A theme's `files`, which replace or silence single files of its packs.
import { basename } from "node:path";
import { show } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import { suggest } from "../base/suggest.ts";
import type { Table } from "../describe/fields.ts";
import { parse } from "../describe/parse.ts";
import type { Replace } from "../describe/resolve.ts";
import type { AudioFile } from "../describe/sound.ts";
import { foldCase, safeFileName } from "./pack.ts";

/** Without the extension, and without the number that a zip's unpacked file has. */
const nameOf = (file: string): string => safeFileName(foldCase(basename(file)).replace(/(~\d+)?(\.\w{2,4})?$/, ""));

export function replacerFor(files: Table, warn: Warn): Replace {
  const sounds = new Map(Object.entries(files).map(([name, raw]) => [nameOf(name), { name, raw }]));
  return ({ file }) => {
    const found = sounds.get(nameOf(file));
    return found && found.raw !== false && parse(found.raw, `files.${found.name}`, warn);
  };
}

export function warnOfUnknownFiles(given: string[], packFiles: AudioFile[], warn: Warn): void {
  const known = [...new Set(packFiles.map(({ file }) => nameOf(file)))];
  for (const name of new Set(given)) {
    if (!known.includes(nameOf(name)))
      warn(`files: no pack of the theme plays ${show(name)}${suggest(nameOf(name), known)}`);
  }
}
