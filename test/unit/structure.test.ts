import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { withParameterTable } from "../../scripts/manual/parameter-table.ts";

test("the manual's parameter table is the code's", () => {
  const page = readFileSync("docs/sounds.md", "utf8");
  expect(page).toBe(withParameterTable(page));
});

test("the host's imports run one way", () => {
  const order = [
    "base",
    "describe",
    "synth",
    "tasks",
    "files",
    "shared",
    "decode",
    "packs",
    "speech",
    "schedule",
    "mix",
    "output",
    "engine",
    "studio",
    "mic",
    "install",
    "hooks",
    "rpc",
    "remote",
    "cli",
  ];
  const stage = (path: string) => order.indexOf(path.split(sep)[0]);
  for (const file of readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"))) {
    for (const [, target] of readFileSync(join("src", file), "utf8").matchAll(/from "(\.[^"]+)"/g)) {
      expect(stage(join(dirname(file), target)), `${file} imports ${target}`).toBeLessThanOrEqual(stage(file));
    }
  }
});

const SHIM = "lua/player-one";
const shimFiles = readdirSync(SHIM, { recursive: true })
  .map((name) => name.replaceAll(sep, "/"))
  .filter((name) => name.endsWith(".lua"));
const source = (file: string) => readFileSync(join(SHIM, file), "utf8").replace(/--.*|'[^'\n]*require[^\n]*'/g, "");

/** A name that ends in a dot is completed at run time, and stands for the rest of that folder. */
function requiredBy(file: string, code = source(file)): string[] {
  return [...code.matchAll(/require\("player-one(?:\.([^"]+))?"/g)].flatMap(([, name = ""]) => {
    const path = name.replaceAll(".", "/");
    const exact = [`${path}.lua`, `${path}/init.lua`.replace(/^\//, "")];
    const found = shimFiles.filter((other) => (path.endsWith("/") ? other.startsWith(path) : exact.includes(other)));
    expect(found, `${file} requires ${name}`).not.toEqual([]);
    return found.filter((other) => other !== file);
  });
}

test("the shim's requires run one way, except where a function of the core needs a feature", () => {
  const order = ["base", "host", "action", "theme", "features"];
  const layer = (file: string) => {
    const index = order.indexOf(file.split("/")[0]);
    return index < 0 ? order.length : index;
  };
  for (const file of shimFiles) {
    const atTop = requiredBy(file, source(file).replace(/^ .*/gm, ""));
    for (const target of requiredBy(file)) {
      const isBoundary = target.startsWith("features/") && !atTop.includes(target);
      if (!isBoundary) expect(layer(target), `${file} requires ${target}`).toBeLessThanOrEqual(layer(file));
    }
  }
});

test("the shim's requires have no cycle", () => {
  const cleared = new Set<string>();
  function visit(file: string, path: string[]) {
    expect(path, `a cycle through ${file}`).not.toContain(file);
    if (cleared.has(file)) return;
    for (const target of requiredBy(file)) visit(target, [...path, file]);
    cleared.add(file);
  }
  for (const file of shimFiles) visit(file, []);
});

// A request or an event that the other side does not know is an error in the tests that send it.
test("the shim names every request and every event of the host", () => {
  const shim = shimFiles.map(source).join("\n");
  const list = readFileSync("src/rpc/messages.ts", "utf8");
  const events = /interface Events \{(.*?)^\}/ms.exec(list)[1];
  const names = [...list.matchAll(/^ {2}(\w+)\(/gm), ...events.matchAll(/^ {2}(\w+):/gm)].map(([, name]) => name);
  expect(names).toContain("trigger");
  expect(names.filter((name) => !shim.includes(`"${name}"`))).toEqual([]);
});

test("tests reach private code only through the files of internals", () => {
  const PUBLIC = /^(|\.(utils|config|health|neotest|agent|themes\.[^.]+))$/;
  const files = readdirSync("test", { recursive: true }).filter((name) => /\.(ts|lua)$/.test(name));
  // This file and that of the protocol have the sources as their subject.
  for (const file of files.filter((name) => !/(-internals\.ts|(structure|protocol)\.test\.ts|rpc\.lua)$/.test(name))) {
    const code = readFileSync(join("test", file), "utf8");
    expect(code, file).not.toMatch(/["/]src\/\w+\/[\w/-]+\.ts"/);
    for (const [, name] of code.matchAll(/require\("player-one([^"]*)"/g)) expect(name, file).toMatch(PUBLIC);
  }
});
