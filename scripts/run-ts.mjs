// Runs a TypeScript file, which Node 20 cannot do by itself.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { readCurrent } from "./build/current.mjs";

const outfile = resolve("node_modules/.cache/player-one/script.mjs");
await build({
  entryPoints: [process.argv[2]],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  // Only a bundler can load that build of it.
  alias: { "jsonc-parser/lib/esm/main.js": "jsonc-parser" },
  // For the CommonJS files in rplugin/.
  banner: { js: `const require = (await import("node:module")).createRequire(import.meta.url);` },
  define: { BUNDLE_FOLDER: JSON.stringify(resolve(readCurrent()?.folder ?? "")) },
});
await import(pathToFileURL(outfile).href);
