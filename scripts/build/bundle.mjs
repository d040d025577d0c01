// Bundles the sources with esbuild, writes the dependencies' licence notices, and checks that the new host loads.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { basename, relative, resolve } from "node:path";
import { list, read } from "./files.mjs";

const ENTRIES = {
  host: "src/rpc/main.ts",
  cli: "src/cli/main.ts",
  device: "src/output/native/device-process.ts",
  decoder: "src/decode/worker.ts",
  microphone: "src/mic/main.ts",
  remote: "src/remote/main.ts",
};

/** The licences of the packages in the bundles, which are shipped with them. @param {string[]} inputs */
function notices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].map((folder) => {
    const { name, version, license } = JSON.parse(read(`${folder}/package.json`));
    const file = list(folder).find((path) => /^licen[cs]e/i.test(basename(path)));
    return `${name} ${version} (${license})\n\n${file ? read(file) : ""}\n`;
  });
}

/**
 * Resolves the sources' imports in the node_modules of `packages`, even if the root has older packages.
 * @param {string} packages @returns {import("esbuild").Plugin}
 */
function importFrom(packages) {
  return {
    name: "packages",
    setup(build) {
      build.onResolve({ filter: /^[^.]/ }, ({ path, kind, resolveDir }) => {
        const isInSources = !relative("src", resolveDir).startsWith("..");
        if (isInSources) return build.resolve(path, { kind, resolveDir: resolve(packages) });
      });
    },
  };
}

/** @param {string} packages */
async function compile(packages) {
  /** @type {typeof import("esbuild")} */
  const esbuild = createRequire(resolve(packages, "package.json"))("esbuild");
  try {
    return await esbuild.build({
      entryPoints: ENTRIES,
      outdir: ".",
      bundle: true,
      platform: "node",
      target: "node20",
      // A tarball has no tsconfig.json.
      tsconfigRaw: { compilerOptions: { strict: true } },
      minifyWhitespace: true,
      minifySyntax: true,
      external: Object.keys(JSON.parse(read("package.json")).optionalDependencies),
      // The neovim package loads a logging library that we never use. A built-in module stands in for it.
      // no-ogg-parser.ts says why it replaces the other package.
      alias: { winston: "node:util", "codec-parser": "./src/decode/codecs/no-ogg-parser.ts" },
      define: { BUNDLE_FOLDER: "__dirname" },
      plugins: [importFrom(packages)],
      logLevel: "error",
      metafile: true,
      write: false,
    });
  } catch (error) {
    const [first] = /** @type {Partial<import("esbuild").BuildFailure>} */ (error).errors ?? [];
    if (!first) throw error;
    throw new Error(`${first.location?.file ?? "esbuild"}: ${first.text}`);
  }
}

/** Fills `folder` with bundles, and checks that host.js loads. @param {string} folder @param {string} packages */
export async function bundle(folder, packages) {
  const { outputFiles, metafile } = await compile(packages);
  for (const { path, contents } of outputFiles) {
    fs.writeFileSync(`${folder}/${basename(path)}`, contents, { flush: true });
  }
  fs.writeFileSync(`${folder}/NOTICES.txt`, notices(Object.keys(metafile.inputs)).join("\n"));
  const load = ["-e", "require(process.argv[1]), process.exit()", resolve(folder, "host.js")];
  const { status, stderr } = spawnSync(process.execPath, load, { encoding: "utf8", windowsHide: true });
  if (status === 0) return;
  // Node quotes the line at fault, and a bundle's lines are very long.
  console.error(stderr.replace(/^.{500,}$/gm, ""));
  throw new Error("the new host does not start");
}
