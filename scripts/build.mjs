// Bundles the host, first installing what that needs. With --if-stale it does nothing if the bundle is current.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = join(dirname(fileURLToPath(import.meta.url)), "..");
const dist = "rplugin/node/player-one/dist";
const lock = "rplugin/node/player-one/.build-lock";
const installed = "node_modules/.player-one";
// Outside node_modules, which `npm ci` empties.
const installing = "rplugin/node/player-one/.build-installing";
const ENTRIES = {
  host: "src/rpc/main.ts",
  cli: "src/cli/main.ts",
  device: "src/output/native/device.ts",
  decoder: "src/load/decoder/main.ts",
  microphone: "src/mic/main.ts",
};
const LOCK_EXPIRES_MS = 10 * 60 * 1000;

/** @param {string} path */
const read = (path) => (fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "");

/** @param {string[]} texts */
const hash = (texts) => createHash("sha256").update(texts.join("\0")).digest("hex");

function sourceHash() {
  const sources = fs.readdirSync("src", { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
  return hash([...sources.sort().map((name) => join("src", name)), "package.json", "scripts/build.mjs"].map(read));
}

function lockIsHeld() {
  try {
    // A lock with no number in it is being written.
    if (read(lock)) process.kill(Number(read(lock)), 0);
    return Date.now() - fs.statSync(lock).mtimeMs < (read(lock) ? LOCK_EXPIRES_MS : 5000);
  } catch {
    return false;
  }
}

/** Editors that open at once take turns. */
async function takeLock() {
  for (;;) {
    try {
      fs.writeFileSync(lock, String(process.pid), { flag: "wx" });
      process.on("exit", () => fs.rmSync(lock, { force: true }));
      return;
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
      if (!lockIsHeld()) fs.rmSync(lock, { force: true });
      await new Promise((resolve) => setTimeout(resolve, 100 + 100 * Math.random()));
    }
  }
}

/** Fetches what running needs. Where a developer or npm itself has installed the packages, they are left alone. */
function install() {
  const wanted = hash([read("package-lock.json") || read("package.json")]);
  const ours = read(installed);
  const present = ["node_modules/esbuild", "../esbuild"].some((path) => fs.existsSync(path));
  const current = !fs.existsSync(installing) && (ours === "" || ours === wanted);
  if (present && (current || fs.existsSync("node_modules/vitest"))) return;
  fs.writeFileSync(installing, "");
  // Under `npm install -g`, ours would inherit that setting.
  const flags = "--no-audit --no-fund --global=false --location=project";
  /** @param {string} command */
  const npm = (command) => spawnSync(`npm ${command} ${flags}`, { shell: true, encoding: "utf8" });
  const verb = fs.existsSync("package-lock.json") ? "ci" : "install --no-package-lock";
  const { status, stderr } = npm(`${verb} --omit=dev --ignore-scripts`);
  if (status !== 0) {
    console.error(stderr);
    throw new Error(npm("--version").status === 0 ? "npm could not fetch the packages" : "npm was not found");
  }
  if (npm("rebuild speaker").status !== 0) console.log("The optional output `speaker` did not compile.");
  fs.writeFileSync(installed, wanted);
  fs.rmSync(installing);
}

/** The licences of the packages in the bundles, which travel with them. @param {string[]} inputs */
function notices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].map((folder) => {
    const { name, version, license } = JSON.parse(read(`${folder}/package.json`));
    const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? read(`${folder}/${file}`) : ""}\n`;
  });
}

async function bundle() {
  const { build } = await import("esbuild");
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: ENTRIES,
    outdir: dist,
    bundle: true,
    platform: "node",
    target: "node20",
    minifyWhitespace: true,
    minifySyntax: true,
    external: ["speaker", "@audio/speaker", "@picovoice/pvrecorder-node"],
    // The neovim package loads a logging library that we never use. A built-in module stands in for it.
    alias: { winston: "node:util" },
    define: { BUNDLE_FOLDER: "__dirname" },
    logLevel: "error",
    metafile: true,
    write: false,
  });
  fs.mkdirSync(dist, { recursive: true });
  for (const { path, contents } of outputFiles) {
    // A host that starts meanwhile sees a whole file.
    fs.writeFileSync(`${path}.tmp`, contents);
    fs.renameSync(`${path}.tmp`, path);
  }
  fs.writeFileSync(`${dist}/NOTICES.txt`, notices(Object.keys(metafile.inputs)).join("\n"));
}

async function main() {
  process.chdir(root);
  const stamp = `${dist}/stamp`;
  const fresh = () => process.argv.includes("--if-stale") && read(stamp) === sourceHash();
  // The shim compares times, and need not ask again. A read-only folder only costs it this check.
  if (fresh()) return fs.promises.utimes(stamp, new Date(), new Date()).catch(() => {});
  console.log("building");
  await takeLock();
  if (fresh()) return;
  install();
  await bundle();
  fs.writeFileSync(stamp, sourceHash());
}

// The editor that started us may quit first.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`player-one needs Node.js 20 or later; this is ${process.version}`);
  process.exit(86);
}
main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
