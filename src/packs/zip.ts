// Opens a zipped sound pack. Its files are unpacked into a cache folder, so that they play like any other file.
// Also deletes cache folders that have long been unused.
import { isUtf8 } from "node:buffer";
import type { Stats } from "node:fs";
import { mkdir, readdir, rm, stat, utimes } from "node:fs/promises";
import { join, posix } from "node:path";
import * as zlib from "node:zlib";
import { type Entry, openPromise, type ZipFile } from "yauzl";
import { digest } from "../base/digest.ts";
import { errorCode, errorMessage, show, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { type Write, writeAtomically } from "../files/write.ts";
import type { Progress } from "../tasks/progress.ts";
import { chooseManifest, foldCase, type PackSource, safeFileName } from "./pack.ts";

const MB = 2 ** 20;
/** Entries that macOS adds to a zip. */
const MACOS_METADATA = /(^|\/)(__MACOSX\/|\._)/;
/** How long unused unpacked files are kept. An editor may stay open for weeks, using an earlier version of a zip. */
const MAX_CACHE_AGE_MS = 60 * 24 * 3600 * 1000;
const CACHE_FOLDER_NAME = /^zip-[0-9a-f]{8}-\d+$/;

const NON_ASCII = /\P{ASCII}/u;
/** Marks a byte of a name that is not UTF-8. Windows writes names in its code page, and does not record which that is. */
const UNKNOWN = "\ufffd";
/** The extra field with a second name, in UTF-8. The library reads it. */
const UNICODE_PATH = 0x7075;
const UTF8_FLAG = 0x800;

const hasUnicodePath = ({ extraFields }: Entry): boolean => extraFields.some(({ id }) => id === UNICODE_PATH);

const mayBeInCodePage = (entry: Entry): boolean =>
  NON_ASCII.test(entry.fileName) && !(entry.generalPurposeBitFlag & UTF8_FLAG) && !hasUnicodePath(entry);

/** Many programs write UTF-8 without setting the flag for it. A name in another encoding matches none in a manifest. */
function nameOf(entry: Entry): string {
  const { fileName, fileNameRaw } = entry;
  if (hasUnicodePath(entry)) return posix.normalize(fileName);
  if (isUtf8(fileNameRaw)) return posix.normalize(fileNameRaw.toString().replaceAll("\\", "/"));
  const characters = Array.from(fileNameRaw, (byte) => (byte < 128 ? String.fromCharCode(byte) : UNKNOWN + byte));
  return posix.normalize(characters.join(""));
}

async function open(path: string): Promise<ZipFile> {
  try {
    return await openPromise(path, { autoClose: false });
  } catch (error) {
    throw errorCode(error) ? error : new Error("it is neither a folder nor a complete zip file");
  }
}

/** Checks the limits against the sizes that the zip states. The library enforces those sizes during unpacking. */
async function list(zip: ZipFile): Promise<Entry[]> {
  if (zip.entryCount > LIMITS.zipFiles) {
    throw new Error(`the zip holds ${zip.entryCount} files; the limit is ${LIMITS.zipFiles}`);
  }
  const entries: Entry[] = [];
  try {
    for await (const entry of zip.eachEntry()) entries.push(entry);
  } catch (error) {
    const [, outside] = /^(?:absolute|invalid relative) path: (.*)/s.exec(errorMessage(error)) ?? [];
    throw new Error(
      outside ? `the path "${outside}" points outside the pack` : `the zip is damaged: ${errorMessage(error)}`,
    );
  }
  const bytes = entries.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
  if (bytes > LIMITS.zipBytes) {
    throw new Error(`the zip unpacks to ${Math.ceil(bytes / MB)} MB; the limit is ${LIMITS.zipBytes / MB} MB`);
  }
  return entries.filter(({ fileName }) => !fileName.endsWith("/") && !MACOS_METADATA.test(fileName));
}

async function* contentsOf(zip: ZipFile, entry: Entry, progress: Required<Progress>): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new UserError("", "the zip needs a password; unzip it, and give the folder");
  let sum = 0;
  try {
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      // zlib.crc32 needs Node 20.15. Older versions skip the check.
      sum = zlib.crc32?.(chunk, sum) ?? entry.crc32;
      progress.onProgress();
      yield chunk;
    }
    if (sum !== entry.crc32) throw new Error("the checksum is wrong");
  } catch (error) {
    throw new UserError("", `${nameOf(entry)} cannot be unpacked: ${errorMessage(error)}`);
  }
}

async function readManifest(zip: ZipFile, entry: Entry, progress: Required<Progress>): Promise<Buffer> {
  if (entry.uncompressedSize > LIMITS.textBytes) {
    throw new Error(`${nameOf(entry)} is larger than ${LIMITS.textBytes / MB} MB`);
  }
  const chunks: Buffer[] = [];
  for await (const chunk of contentsOf(zip, entry, progress)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

async function unpack(zip: ZipFile, entry: Entry, target: string, progress: Required<Progress>): Promise<void> {
  const earlier = await stat(target).catch(() => undefined);
  if (earlier?.size === entry.uncompressedSize) return;
  async function fill(write: Write): Promise<void> {
    for await (const chunk of contentsOf(zip, entry, progress)) await write(chunk);
  }
  await writeAtomically(target, fill, { signal: progress.signal, durable: false });
}

async function clearUnused(cache: string): Promise<void> {
  for (const name of await readdir(cache)) {
    const path = join(cache, name);
    const isUnused = CACHE_FOLDER_NAME.test(name) && Date.now() - (await stat(path)).mtimeMs > MAX_CACHE_AGE_MS;
    if (isUnused) await rm(path, { recursive: true, force: true });
  }
}

/** Creates the cache folder for this version of a zip, and marks it as recently used. */
async function cacheFolderFor(zip: string, { mtimeMs, ctimeMs, size }: Stats, cache: string): Promise<string> {
  const folder = join(cache, `zip-${digest(`${zip} ${mtimeMs} ${ctimeMs}`)}-${size}`);
  await mkdir(folder, { recursive: true });
  await utimes(folder, new Date(), new Date());
  // Another editor may be clearing the same folders.
  await clearUnused(cache).catch(() => {});
  return folder;
}

/** The position of the first name that gives each key. */
const indexBy = (names: string[], keyOf: (name: string) => string): Map<string, number> =>
  new Map(names.map((name, i) => [keyOf(name), i] as const).reverse());

/** Files are unpacked on demand, under generated names. */
export async function openZip(
  path: string,
  stats: Stats,
  cache: string,
  progress: Required<Progress>,
): Promise<PackSource> {
  const zip = await open(path);
  try {
    const entries = await list(zip);
    const names = entries.map(nameOf);
    const manifestPath = chooseManifest(names);
    const manifest = manifestPath && {
      name: posix.basename(manifestPath),
      bytes: await readManifest(zip, entries[names.indexOf(manifestPath)], progress),
    };
    const root = manifestPath?.slice(0, manifestPath.lastIndexOf("/") + 1) ?? "";
    const folder = await cacheFolderFor(path, stats, cache);
    const byPath = indexBy(names, foldCase);
    const byBaseName = indexBy(names, (name) => foldCase(posix.basename(name)));
    const hasCodePage = entries.some(mayBeInCodePage);

    async function locate(segments: string[]): Promise<string | undefined> {
      const wanted = foldCase(posix.join(root, ...segments));
      const name = segments.join("/");
      if (!byPath.has(wanted) && NON_ASCII.test(name) && hasCodePage) {
        throw new Error(
          `the zip's names are not in UTF-8, so ${show(name)} cannot be found; unpack it, and give the folder`,
        );
      }
      // Fall back to the base name: Mechvibes itself ignores folders, and packs rely on that.
      const index = byPath.get(wanted) ?? byBaseName.get(posix.basename(wanted));
      if (index === undefined) return undefined;
      const { name: stem, ext } = posix.parse(wanted);
      const target = join(folder, `${safeFileName(stem)}~${index}${safeFileName(ext)}`);
      await unpack(zip, entries[index], target, progress);
      return target;
    }

    const paths = names.filter((name) => name.startsWith(root)).map((name) => name.slice(root.length));
    return { manifest: manifest || undefined, paths, locate, close: () => zip.close() };
  } catch (error) {
    zip.close();
    throw error;
  }
}
