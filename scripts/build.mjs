// Builds the host beside the working one, and switches to it in one step.
// With --if-stale it builds only if the sources have changed. With --tidy it only clears old builds away.
import { bundle } from "./build/bundle.mjs";
import { confirmCurrent, readCurrent, switchTo } from "./build/current.mjs";
import { describeInputs, isBuiltFrom } from "./build/inputs.mjs";
import { DIST, ROOT } from "./build/layout.mjs";
import { takeLock } from "./build/lock.mjs";
import { adoptNodeOptions } from "./build/npm.mjs";
import { providePackages } from "./build/packages.mjs";
import { keepForOpenEditors } from "./build/release-1.mjs";
import { tidy } from "./build/tidy.mjs";
import { createFolder } from "./build/users.mjs";

const isFresh = () => process.argv.includes("--if-stale") && isBuiltFrom(readCurrent(), describeInputs());

async function build() {
  const inputs = describeInputs();
  const packages = await providePackages();
  const above = packages === "." ? DIST : packages;
  const folder = createFolder(`${above}/host-${inputs.sources.slice(0, 8)}`);
  await bundle(folder, packages);
  await switchTo(folder, inputs);
}

async function main() {
  process.chdir(ROOT);
  if (process.argv.includes("--tidy")) {
    await takeLock();
    keepForOpenEditors();
    return tidy();
  }
  if (isFresh()) return confirmCurrent();
  console.log("building");
  await takeLock();
  // Another editor may have built it meanwhile.
  if (isFresh()) return;
  adoptNodeOptions();
  keepForOpenEditors();
  try {
    await build();
  } finally {
    tidy();
  }
}

// The editor that started us may quit first.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`player-one needs Node.js 20 or later; this is ${process.version}`);
  process.exit(86);
}
main().catch((error) => {
  console.log(`failed: ${error.message}`);
  process.exitCode = 1;
});
