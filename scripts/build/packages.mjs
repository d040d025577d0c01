// Finds or fetches the npm packages that a build needs, and compiles the optional `speaker` addon.
// It never runs npm in a folder that a host may load addons from.
import fs from "node:fs";
import { posix } from "node:path";
import { createFolder, readCurrent } from "./current.mjs";
import { hash, list, read, remove } from "./files.mjs";
import { LOCK_FILE } from "./inputs.mjs";
import { DIST, INSTALL_STAMP } from "./layout.mjs";
import { fetchWith, npm, UNREACHABLE } from "./npm.mjs";

const NPM_FILES = ["package.json", LOCK_FILE, ".npmrc"];
const SPEAKER = "node_modules/speaker";
const SPEAKER_ADDON = `${SPEAKER}/build/Release/binding.node`;

/** npm's error for a package that is newer than its `min-release-age` or `before` setting allows. */
const TOO_NEW = /No matching version found for (\S+) with a date before/;

const wantedStamp = () => hash([read(LOCK_FILE) || read("package.json")]);

/** Whether a developer, a packager or npm itself has installed every dependency, in the root or beside it. */
function hasInstalledPackages() {
  /** @param {string} name */
  const isInstalled = (name) =>
    ["node_modules", ".."].some((folder) => fs.existsSync(`${folder}/${name}/package.json`));
  return Object.keys(JSON.parse(read("package.json")).dependencies).every(isInstalled);
}

/** The folder whose node_modules suits the sources, if there is one. */
export function findPackages() {
  if (hasInstalledPackages()) return ".";
  const wanted = wantedStamp();
  const fetched = list(DIST).filter((path) => posix.basename(path).startsWith("packages-"));
  return fetched.find((folder) => read(`${folder}/${INSTALL_STAMP}`) === wanted);
}

/** The folder whose node_modules the current build uses. */
function currentPackages() {
  const parent = posix.dirname(readCurrent()?.folder ?? ".");
  return parent === DIST ? "." : parent;
}

/** The optional packages for this system that npm left out. @param {string} folder */
function missingOptionalPackages(folder) {
  /** @type {Record<string, { optional?: boolean, dev?: boolean, os?: string[], cpu?: string[] }>} */
  const locked = JSON.parse(read(LOCK_FILE) || "{}").packages ?? {};
  return Object.keys(locked).filter((path) => {
    const { optional, dev, os = [process.platform], cpu = [process.arch] } = locked[path];
    if (!optional || dev || !os.includes(process.platform) || !cpu.includes(process.arch)) return false;
    return !fs.existsSync(`${folder}/${path}`);
  });
}

/** @param {string} folder */
async function download(folder) {
  const verb = fs.existsSync(LOCK_FILE) ? "ci" : "install --no-package-lock";
  const { ok, output, lostRegistry } = await fetchWith(`${verb} --omit=dev --ignore-scripts`, folder);
  const missing = missingOptionalPackages(folder);
  if (ok && missing.length === 0) return;
  console.error(output);
  if (lostRegistry) throw new Error(UNREACHABLE);
  const tooNew = TOO_NEW.exec(output)?.[1];
  if (tooNew) throw new Error(`${tooNew} is newer than your npm's min-release-age or before setting allows`);
  if (!ok) {
    const hasNpm = (await npm("--version", folder)).ok;
    throw new Error(hasNpm ? "npm could not fetch the packages" : "npm was not found");
  }
  const lost = missing.find((path) => fs.existsSync(`${currentPackages()}/${path}`));
  if (lost)
    throw new Error(`npm could not fetch ${lost.replace(/.*node_modules\//, "")}, which the current build uses`);
}

/**
 * Compiles `speaker`, or copies the current build's addon if the version is the same, since the compiler may be gone.
 * @param {string} folder
 */
async function provideSpeaker(folder) {
  const working = currentPackages();
  const isSame = read(`${working}/${SPEAKER}/package.json`) === read(`${folder}/${SPEAKER}/package.json`);
  if (isSame && fs.existsSync(`${working}/${SPEAKER_ADDON}`)) {
    fs.mkdirSync(posix.dirname(`${folder}/${SPEAKER_ADDON}`), { recursive: true });
    return fs.copyFileSync(`${working}/${SPEAKER_ADDON}`, `${folder}/${SPEAKER_ADDON}`);
  }
  const { ok } = await npm("rebuild speaker", folder);
  if (!ok) console.log("The optional output `speaker` did not compile.");
}

/** The folder whose node_modules suits the sources. It is fetched if there is none. */
export async function providePackages() {
  const found = findPackages();
  if (found) return found;
  const stamp = wantedStamp();
  const folder = createFolder(`${DIST}/packages-${stamp.slice(0, 8)}`);
  for (const name of NPM_FILES.filter((name) => fs.existsSync(name))) fs.copyFileSync(name, `${folder}/${name}`);
  await download(folder);
  await provideSpeaker(folder);
  // Our package.json would make Node treat the bundles as ES modules.
  for (const name of NPM_FILES) remove(`${folder}/${name}`);
  fs.writeFileSync(`${folder}/${INSTALL_STAMP}`, stamp);
  return folder;
}
