import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { withParameterTable } from "../../scripts/parameter-table.ts";

test("the manual's parameter table is the code's", () => {
  const page = readFileSync("docs/sounds.md", "utf8");
  expect(page).toBe(withParameterTable(page));
});

test("imports run one way", () => {
  const order = [
    "base",
    "describe",
    "synth",
    "load",
    "schedule",
    "mix",
    "output",
    "engine",
    "studio",
    "mic",
    "rpc",
    "cli",
  ];
  const stage = (path: string) => order.indexOf(path.split(sep)[0]);
  for (const file of readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"))) {
    for (const [, target] of readFileSync(join("src", file), "utf8").matchAll(/from "(\.[^"]+)"/g)) {
      expect(stage(join(dirname(file), target)), `${file} imports ${target}`).toBeLessThanOrEqual(stage(file));
    }
  }
});
