// Handlers for named and saved sounds, packs and buffers.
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
import type { PackContents } from "../../packs/read-pack.ts";
import { themeEntries } from "../../packs/theme-entries.ts";
import type { Context } from "../context.ts";
import type { LibraryRequests } from "../messages.ts";

export function libraryHandlers({ preparer, log }: Context): LibraryRequests {
  const { named } = preparer;

  const embed = (table: Table): unknown => named.embedBuffer(table);

  async function openPack(
    path: string,
    cache: string,
    soundNames: string[],
    signal: AbortSignal,
  ): Promise<PackContents> {
    // Imported on demand, because most people use no pack.
    const { readPack } = await import("../../packs/read-pack.ts");
    const lastsLonger = (file: string, seconds: number): Promise<boolean> =>
      preparer.lastsLonger(file, seconds, signal);
    return readPack(toPath(path), { cache, log, soundNames, lastsLonger }, { signal });
  }

  return {
    define: (name, sound) => named.define(name, sound),
    undefine: (name) => named.undefine(name),
    sounds: () => Object.fromEntries(named.all()),
    sound_names: () => named.names(),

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

    async read_pack(path, cache, names) {
      return themeEntries(await openPack(path, cache, names, this.signal));
    },

    async export_theme(layers, folder, cache, names) {
      const { exportTheme } = await import("../../engine/export-theme.ts");
      return exportTheme(
        layers,
        toPath(folder),
        named,
        (path) => openPack(path, cache, names, this.signal),
        this.signal,
      );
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
