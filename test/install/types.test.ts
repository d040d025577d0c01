import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { need } from "../support/needs.ts";
import { folderOf } from "../support/packs.ts";

const MISTAKES = [
  `p1.play({ preset = "lazer" })`,
  `p1.play({ tone = 440, waveform = "sin" })`,
  `p1.play({ base_freq = true })`,
  `p1.define("x", { chord = { { preset = "lazer" } } })`,
  `p1.setup({ output = "puls" })`,
  `p1.setup({ quiet = { macro = 3 } })`,
  `p1.setup({ theme = { { event = "User", sound = { preset = "lazer" } } } })`,
  `p1.setup({ theme = { { event = "User", sound = "coin", callback = "apend" } } })`,
  `p1.setup({ theme = { { signal = "undo", callback = function(_, args) print(args.sginal) end } } })`,
];

/** The manual's examples that call the plugin. */
function examples(): string[] {
  const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter((name) => /md$/.test(name));
  const blocks = pages.flatMap((page) => [...readFileSync(page, "utf8").matchAll(/```lua\n(.*?)```/gs)]);
  return blocks.map(([, code]) => code).filter((code) => /^(local |p1\.|require\()/.test(code));
}

test("lua-language-server flags a user's mistakes, and none of the manual's examples", { timeout: 120000 }, () => {
  need("lua-language-server");
  const asFiles = (kind: string, codes: string[]) =>
    codes.map((code, i) => [`${kind}-${i}.lua`, `local p1 = require("player-one") ${code}`]);
  const settings = {
    "runtime.version": "LuaJIT",
    "workspace.library": [resolve("lua")],
    "diagnostics.globals": ["vim"],
  };
  const files = [...asFiles("mistake", MISTAKES), ...asFiles("example", examples())];
  const [folder, log] = [folderOf({ ".luarc.json": settings, ...Object.fromEntries(files) }), scratch()];
  const flags = [`--logpath=${log}`, `--metapath=${log}/meta`, `--check_out_path=${log}/found.json`];
  spawnSync("lua-language-server", [`--check=${folder}`, "--check_format=json", ...flags]);
  const found = Object.entries(JSON.parse(readFileSync(`${log}/found.json`, "utf8")));
  const flagged = found
    .map(([uri, [{ message }]]) => [uri.split("/").at(-1), `${message}: ${readFileSync(new URL(uri))}`])
    .sort();
  expect(examples().length).toBeGreaterThan(10);
  expect(flagged).toEqual(MISTAKES.map((_, i) => [`mistake-${i}.lua`, expect.any(String)]));
});
