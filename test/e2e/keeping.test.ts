import { cpSync, existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { type Editor, startEditor } from "../support/editor.ts";
import { bursts, heard, peak } from "../support/listen.ts";
import { folderOf } from "../support/packs.ts";

const themeAt = (hertz: number) =>
  `return { { signal = "undo", sound = beep(${hertz}) }, { signal = "attention", sound = beep(${hertz}) } }`;

/** Editors that share one profile, with the themes `low`, `mid` and `high`. */
function profile() {
  const folder = scratch();
  const themes = { "themes/low.lua": themeAt(500), "themes/mid.lua": themeAt(700), "themes/high.lua": themeAt(900) };
  folderOf(themes, join(folder, "CONFIG/nvim"));
  const start = (options = `theme = "low"`) => startEditor({ folder, setup: `{ output = RECORD, ${options} }` });
  return { start, folder, file: join(folder, "DATA/nvim/player-one/kept.json") };
}

/** The pitch and the level of a signal. */
async function hear(e: Editor, signal = "attention") {
  const [burst] = bursts(await e.listen(`vim.cmd("new") p1.emit("${signal}") vim.cmd("close")`));
  return burst && [heard(burst.samples, [500, 700, 900])[0], Math.round(peak(burst.samples) * 200) / 100];
}

async function health(e: Editor): Promise<string> {
  await e.nvim.command("silent! checkhealth player-one");
  const text = () => e.lua("return table.concat(vim.fn.getline(1, '$'), ' ')");
  await expect.poll(text).toContain("overseer.nvim");
  return text();
}

const HALVE = (name: string) => [`:PlayerOne mixer ${name}<CR>`, "hhhhh", "q"];

test("nothing is stored unasked; keep lasts, and forget drops it", async () => {
  const { start, file } = profile();
  const first = await start();
  await first.press([":PlayerOne load mid<CR>", ":PlayerOne volume 0.8<CR>", ...HALVE("results")]);
  expect([await hear(first), existsSync(file), await hear(await start())]).toEqual([[700, 0.4], false, [500, 0.5]]);
  await first.press([":PlayerOne keep<CR>"]);
  const later = await start();
  expect([await hear(later), await hear(later, "undo")]).toEqual([
    [700, 0.4],
    [700, 0.8],
  ]);
  expect(await health(later)).toMatch(/mid: results = 0.5.*theme = mid.*volume = 0.8/);
  await later.nvim.command("PlayerOne forget");
  expect([await hear(later), existsSync(file), await hear(await start())]).toEqual([[500, 0.5], false, [500, 0.5]]);
});

test("where the configuration has changed since, it wins, and the rest stays", async () => {
  const { start } = profile();
  const first = await start();
  await first.press([
    ":PlayerOne load mid<CR>",
    ":PlayerOne volume 0.8<CR>",
    ...HALVE("results"),
    ":PlayerOne keep<CR>",
  ]);
  expect(await hear(await start(`theme = "high"`))).toEqual([900, 0.8]);
  expect(await hear(await start(`theme = "low", master_volume = 0.2`))).toEqual([700, 0.1]);
  const changed = await start(`theme = "low", theme_config = { ["*"] = { results = 0.25 } }`);
  expect(await hear(changed)).toEqual([700, 0.2]);
  expect(await health(changed)).toContain("results = 0.5: not in force, because your configuration has changed");
});

test("a theme is kept in place of a table, until the table is edited", async () => {
  const { start } = profile();
  const table = (hertz: number) =>
    `theme = { { signal = "attention", sound = beep(${hertz}), callback = function(sound) p1.play(sound) end } }`;
  await (await start(table(500))).press([":PlayerOne load mid<CR>", ":PlayerOne keep<CR>"]);
  const same = await start(table(500));
  expect([await hear(same), await hear(await start(table(900)))]).toEqual([
    [700, 0.5],
    [900, 0.5],
  ]);
  await same.press([":PlayerOne load user<CR>", ":PlayerOne keep<CR>"]);
  expect(await hear(await start(table(500)))).toEqual([500, 0.5]);
});

test("a kept theme that has gone gets a message, and the configured one plays", async () => {
  const { start, file } = profile();
  const change = { kind: "theme", value: "~/gone.zip", configured: "low" };
  folderOf({ "kept.json": { format: "player-one-kept", version: 1, changes: [change] } }, join(file, ".."));
  const e = await start();
  expect([await hear(e), await e.messages()]).toEqual([
    [500, 0.5],
    [expect.stringContaining("~/gone.zip: no such file")],
  ]);
});

test("two editors that keep at once lose nothing, and a link stays a link", async () => {
  const { start, file } = profile();
  const target = join(folderOf({ "mine.json": { format: "player-one-kept", version: 1, changes: [] } }), "mine.json");
  mkdirSync(`${file}.lock`, { recursive: true });
  utimesSync(`${file}.lock`, 1, 1);
  symlinkSync(target, file);
  const [a, b] = [await start(), await start()];
  await a.press([":PlayerOne volume 0.8<CR>", ...HALVE("undo")]);
  await b.press(HALVE("results"));
  await Promise.all([a, b].map((e) => e.lua(`for _ = 1, 30 do vim.cmd("PlayerOne keep") end`)));
  const later = await start();
  expect([await hear(later), await hear(later, "undo")]).toEqual([
    [500, 0.4],
    [500, 0.4],
  ]);
  expect([lstatSync(file).isSymbolicLink(), readdirSync(join(file, ".."))]).toEqual([true, ["kept.json"]]);
});

test.each([
  ['{"format": "player-one-k', "it is damaged"],
  ["", "it is damaged"],
  ['{"format": "player-one-kept", "version": 2, "changes": []}', "it has version 2"],
  [
    '{"format": "player-one-kept", "version": 1, "changes": [{"kind": "volume", "value": "loud"}]}',
    "changes[1] is damaged",
  ],
])("the file %j is reported, and never overwritten", async (text, cause) => {
  const { start, file } = profile();
  folderOf({ "kept.json": text }, join(file, ".."));
  const e = await start();
  expect([await hear(e), await e.messages()]).toEqual([[500, 0.5], [expect.stringContaining(`kept.json: ${cause}`)]]);
  await e.press([":PlayerOne volume 0.8<CR>", ":PlayerOne keep<CR>", ":PlayerOne forget<CR>"]);
  expect(readFileSync(file, "utf8")).toBe(text);
  expect((await e.messages()).join()).not.toMatch(/kept for later|nothing is kept/);
});

test("a file of version 1, as its first release wrote it, opens whole", async () => {
  const { start, file } = profile();
  cpSync("test/fixtures/kept-1.json", file);
  const e = await start();
  expect([await hear(e), await hear(e, "undo"), await e.messages()]).toEqual([[700, 0.4], [900, 0.8], []]);
});

test("what is kept is in force on the line after setup, and another keep there loses none of it", async () => {
  const { start, folder, file } = profile();
  const first = await start(`theme = { extends = "minimal" }`);
  await first.press([":PlayerOne load mid<CR>", ":PlayerOne volume 0.8<CR>", ":PlayerOne keep<CR>"]);
  const kept = JSON.parse(readFileSync(file, "utf8"));
  for (const line of ["", `vim.cmd("silent PlayerOne keep")`]) {
    const e = await startEditor({ folder, setup: false });
    const setup = `p1.setup({ output = RECORD, theme = { extends = "minimal" } })`;
    expect(await e.lua(`${setup} ${line} return { p1.volume(), p1.theme }`)).toEqual([0.8, "mid"]);
    await e.status();
    expect([await hear(e), JSON.parse(readFileSync(file, "utf8"))]).toEqual([[700, 0.8], kept]);
  }
});

test("a theme that was given by a relative path is enabled and kept after a :cd", async () => {
  const e = await startEditor();
  folderOf({ "mine.lua": `return { { event = "InsertEnter", sound = beep(700) } }` }, e.folder);
  await e.lua(`p1.load_theme("mine.lua") vim.cmd("cd /") p1.disable() p1.enable() vim.cmd("PlayerOne keep")`);
  const later = await startEditor({ folder: e.folder });
  for (const editor of [e, later]) expect(heard(await editor.listen(() => editor.press(["i"])), [700])).toEqual([700]);
  expect([await e.messages(), await later.messages()]).toEqual([[expect.stringContaining("kept for later")], []]);
});

test("a configured theme with a relative path is previewed, and returns with forget, after a :cd", async () => {
  const folder = folderOf({ "mine.lua": `return { { event = "InsertEnter", sound = beep(700) } }` });
  const e = await startEditor({ folder, setup: `{ output = RECORD, theme = "mine.lua" }` });
  expect(heard(await e.listen(`vim.cmd("cd /") vim.cmd("PlayerOne preview")`), [700])).toEqual([700]);
  await e.lua(`p1.load_theme({}) vim.cmd("PlayerOne forget") p1.status()`);
  expect(heard(await e.listen(() => e.press(["i"])), [700])).toEqual([700]);
  expect(await e.messages()).toEqual([expect.stringContaining("nothing is kept now")]);
});
