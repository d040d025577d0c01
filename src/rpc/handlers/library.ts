// Handlers for named and saved sounds, packs and buffers.
import { readFileSync } from "node:fs";
import { UserError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { encodePcm } from "../../base/pcm.ts";
import { soundOfArgument } from "../../describe/argument.ts";
import type { Table } from "../../describe/fields.ts";
import { parseNamed } from "../../describe/parse.ts";
import { mapTables, readExportFile, writeExportFile } from "../../engine/export-file.ts";
import { toName } from "../../engine/named-sounds.ts";
import { render } from "../../engine/render.ts";
import { toPath } from "../../files/paths.ts";
import { type Write, writeAtomically } from "../../files/write.ts";
import { themeEntries } from "../../packs/theme-entries.ts";
import type { Context } from "../context.ts";
import type { LibraryRequests } from "../messages.ts";

export function libraryHandlers({ preparer, log }: Context): LibraryRequests {
  const { named } = preparer;

  /** Replaces a buffer's id with its samples, because the id means nothing once this editor has exited. */
  function embed(table: Table): unknown {
    if (typeof table.buffer !== "number") return table;
    const buffer = named.buffer(table.buffer);
    if (!buffer) throw new UserError("", "a named sound holds a buffer that has been freed");
    return { pcm_base64: readFileSync(buffer.file).toString("base64"), ...buffer.raw };
  }

  return {
    define: (name, sound) => named.define(name, sound),
    undefine: (name) => named.undefine(name),
    sounds: () => Object.fromEntries(named.all()),

    save(name, sound, replace) {
      preparer.parse(sound, "sound");
      return named.saved.save(toName(name), mapTables(sound, embed), replace);
    },
    unsave: (name) => named.saved.remove(toName(name)),

    export_sounds: (path) =>
      writeExportFile(toPath(path), new Map([...named.all()].map(([name, raw]) => [name, mapTables(raw, embed)]))),

    read_argument: (text) => soundOfArgument(String(text), () => preparer.named.names()),

    read_sounds(path) {
      const set = readExportFile(toPath(path));
      // Warnings are ignored here, and shown when each sound is defined.
      for (const [name, raw] of set) parseNamed(raw, `${path}: sounds.${toName(name)}`, () => {});
      return Object.fromEntries(set);
    },

    async read_pack(path, cache) {
      // Imported on demand, because most people use no pack.
      const { readPack } = await import("../../packs/read-pack.ts");
      return themeEntries(await readPack(toPath(path), { cache, log }, this));
    },

    buffer(id, file, raw) {
      if (file === null) named.buffers.delete(id);
      else named.buffers.set(id, { file, raw });
    },

    async render_pcm(sound, opts, file) {
      const { format, frames, blocks } = await render(preparer, sound, opts, this.signal);
      if ((frames * format.channels * format.bits) / 8 > LIMITS.bufferBytes) {
        throw new UserError("sound", `too long for a buffer, which holds ${LIMITS.bufferBytes / 2 ** 20} MB`);
      }
      const fill = async (write: Write): Promise<void> => {
        for await (const block of blocks) await write(encodePcm(block, format.bits));
      };
      await writeAtomically(file, fill, { signal: this.signal });
      return format;
    },
  };
}
