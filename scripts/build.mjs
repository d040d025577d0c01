// Builds the host in a new folder, and then makes that the current build in one atomic step.
// With --if-stale it builds only if the sources have changed. With --tidy it only deletes unused builds.
// With --optional, a Node that is too old is no failure.
// The shim reads the lines that start with `building` and `failed:`, and the exit code.
import { canBuild } from "../rplugin/node/player-one/builds.js";
import { exitIfNodeIsOld } from "../rplugin/node/player-one/launch.js";
import { bundle } from "./build/bundle.mjs";
import { confirmCurrent, createFolder, readCurrent, switchTo } from "./build/current.mjs";
import { describeInputs, isBuiltFrom } from "./build/inputs.mjs";
import { DIST, HOME, ROOT } from "./build/layout.mjs";
import { takeLock } from "./build/lock.mjs";
import { providePackages } from "./build/packages.mjs";
import { tidy } from "./build/tidy.mjs";

const READ_ONLY = 85;

const isFresh = () => process.argv.includes("--if-stale") && isBuiltFrom(readCurrent(), describeInputs());

async function build() {
  const inputs = describeInputs();
  const packages = await providePackages();
  const parent = packages === "." ? DIST : packages;
  const folder = createFolder(`${parent}/host-${inputs.sources.slice(0, 8)}`);
  await bundle(folder, packages);
  await switchTo(folder, inputs);
}

async function main() {
  process.chdir(ROOT);
  if (process.argv.includes("--tidy")) {
    await takeLock();
    return tidy();
  }
  if (isFresh()) return confirmCurrent();
  if (!canBuild(HOME)) {
    console.error(`cannot build in ${ROOT}, which is read-only`);
    process.exit(READ_ONLY);
  }
  console.log("building");
  await takeLock();
  // Another editor may have built it meanwhile.
  if (isFresh()) return;
  try {
    await build();
  } finally {
    tidy();
  }
}

// The editor that started us may quit first.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
exitIfNodeIsOld(process.argv.includes("--optional"));
main().catch((error) => {
  console.log(`failed: ${error.message}`);
  process.exitCode = 1;
});
