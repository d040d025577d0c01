import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { type Shim, startShim } from "../../support/editor.ts";
import { folderOf } from "../../support/packs.ts";
import { halve, profileFor } from "../../support/profile.ts";

const profile = () => profileFor(startShim);

const keptWith = (...changes: object[]) => JSON.stringify({ format: "player-one-kept", version: 1, changes });

/** The pitch and the level of a signal. */
async function hear(e: Shim, signal = "attention") {
  const [{ sound, gain }] = await e.sent(`vim.cmd("new") p1.emit("${signal}") vim.cmd("close")`);
  return [sound.tone, Math.round(gain * 100) / 100];
}

test("where the configuration has changed since, it wins, and the rest stays", async () => {
  const { start } = profile();
  const first = await start();
  await first.press([
    ":PlayerOne load mid<CR>",
    ":PlayerOne volume 0.8<CR>",
    ...halve("results"),
    ":PlayerOne keep<CR>",
  ]);
  expect(await hear(await start(`theme = "high"`))).toEqual([900, 0.8]);
  expect(await hear(await start(`theme = "low", master_volume = 0.2`))).toEqual([700, 0.1]);
  const changed = await start(`theme = "low", theme_config = { ["*"] = { results = 0.25 } }`);
  expect(await hear(changed)).toEqual([700, 0.2]);
  expect(await changed.health()).toContain("results = 0.5: ignored, because your configuration has changed");
});

test("a null in the file says that nothing was configured", async () => {
  const { start, file } = profile();
  const changes = [{ kind: "level", theme: "low", name: "results", value: 0.5, configured: null }];
  folderOf({ "kept.json": { format: "player-one-kept", version: 1, changes } }, join(file, ".."));
  expect(await hear(await start(`theme = "low"`))).toEqual([500, 0.25]);
});

test("keep, forget and unforget report no error when they succeed", async () => {
  const e = await profile().start();
  await e.lua("LEVELS = {} vim.notify = function(_, level) table.insert(LEVELS, level) end");
  await e.press(["volume 0.8", "keep", "forget", "unforget"].map((command) => `:PlayerOne ${command}<CR>`));
  expect(await e.lua("vim.wait(10) return LEVELS")).toEqual(Array(4).fill(await e.lua("return vim.log.levels.INFO")));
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

test.each([
  ['{"format": "player-one-k', "expected JSON in UTF-8"],
  ["", "expected JSON in UTF-8"],
  ['{"format": "player-one-kept",\n"changes": [\n{},\n] }', "expected JSON in UTF-8"],
  [Buffer.from('{"format": 1}', "utf16le").toString(), "expected JSON in UTF-8"],
  ['{"format": "player-one-kept", "version": "1", "changes": []}', 'version: expected a number, got "1"'],
  ['{"format": "player-one-kept", "version": 1, "changes": [null]}', "changes[1]: expected an object, got null"],
  ['{"format": "other", "version": 1, "changes": []}', 'format: expected "player-one-kept"'],
  ['{"format": "player-one-kept", "version": 1, "changes": {"a": 1}}', "changes: expected a list"],
  [keptWith({ kind: "colour", value: 1 }), "changes[1].kind: expected theme, volume, level or sound"],
  [keptWith({ kind: "volume", value: 2 }), "changes[1].value: expected a number from 0 to 1, got 2"],
  [keptWith({ kind: "volume", value: 1, theme: "low" }), 'changes[1].theme: expected nothing, got "low"'],
  [keptWith({ kind: "level", value: 1, theme: "low" }), "changes[1].name: expected a name, got nothing"],
  ["[]", 'format: expected "player-one-kept"'],
  ['{"format": "player-one-kept", "version": 2, "changes": []}', "it has version 2"],
  [
    '{"format": "player-one-kept", "version": 1, "changes": [{"kind": "volume", "value": "loud"}]}',
    'changes[1].value: expected a number from 0 to 1, got "loud"',
  ],
])("the file %j is reported, and never overwritten", async (text, cause) => {
  const { start, file } = profile();
  folderOf({ "kept.json": text }, join(file, ".."));
  const e = await start();
  expect([await hear(e), await e.messages()]).toEqual([[500, 0.5], [expect.stringContaining(`kept.json: ${cause}`)]]);
  await e.press([":PlayerOne volume 0.8<CR>", ":PlayerOne keep<CR>", ":PlayerOne forget<CR>"]);
  expect(readFileSync(file, "utf8")).toBe(text);
  expect((await e.messages()).join()).not.toMatch(/kept for future|removed the kept/);
});

test("what is kept is in force on the line after setup, and another keep there loses none of it", async () => {
  const { start, folder, file } = profile();
  const first = await start(`theme = { extends = "minimal" }`);
  await first.press([":PlayerOne load mid<CR>", ":PlayerOne volume 0.8<CR>", ":PlayerOne keep<CR>"]);
  const kept = JSON.parse(readFileSync(file, "utf8"));
  for (const line of ["", `vim.cmd("silent PlayerOne keep")`]) {
    const e = await startShim({ folder, setup: false });
    const setup = `p1.setup({ output = RECORD, theme = { extends = "minimal" } })`;
    expect(await e.lua(`${setup} ${line} return { p1.volume(), p1.theme }`)).toEqual([0.8, "mid"]);
    await e.status();
    expect([await hear(e), JSON.parse(readFileSync(file, "utf8"))]).toEqual([[700, 0.8], kept]);
  }
});

test("keep with a table as the theme leaves the theme that was kept before", async () => {
  const { start } = profile();
  const first = await start();
  await first.press([":PlayerOne load mid<CR>", ":PlayerOne keep<CR>"]);
  await first.lua(`p1.load_theme({ extends = "high" })`);
  await first.press([":PlayerOne volume 0.8<CR>", ":PlayerOne keep<CR>"]);
  expect(await hear(await start())).toEqual([700, 0.8]);
});

test("a theme that was given by a relative path is enabled and kept after a :cd", async () => {
  const e = await startShim();
  folderOf({ "mine.lua": `return { { event = "InsertEnter", sound = beep(700) } }` }, e.folder);
  await e.lua(`p1.load_theme("mine.lua") vim.cmd("cd /") p1.disable() p1.enable() vim.cmd("PlayerOne keep")`);
  const later = await startShim({ folder: e.folder });
  for (const editor of [e, later]) expect(await editor.tones(() => editor.press(["i"]))).toEqual([700]);
  expect([await e.messages(), await later.messages()]).toEqual([[expect.stringContaining("kept for future")], []]);
});

test("a kept theme is found in a plugin that joins 'runtimepath' after setup, and is reported once it is gone", async () => {
  const plugin = folderOf({ "themes/late.lua": `return { { signal = "attention", sound = beep(1234) } }` });
  const [addPlugin, folder] = [`vim.opt.runtimepath:append([[${plugin}]])`, scratch()];
  const first = await startShim({ folder, init: addPlugin });
  await first.press([":PlayerOne load late<CR>", ":PlayerOne keep<CR>"]);
  for (const [line, tones, messages] of [
    [addPlugin, [1234], []],
    ["", [], [expect.stringContaining(`unknown theme "late"`)]],
  ] as const) {
    const e = await startShim({ folder, setup: false, ready: true });
    await e.perform(`p1.setup({ output = RECORD, theme = {} }) ${line}`);
    expect([await e.tones(`p1.emit("attention")`), await e.messages()]).toEqual([tones, messages]);
  }
});

test("a file that was saved with a byte order mark and CRLF is read", async () => {
  const { start, file } = profile();
  const changes = [{ kind: "volume", value: 0.8, configured: 0.5 }];
  const text = JSON.stringify({ format: "player-one-kept", version: 1, changes }, null, 2).replaceAll("\n", "\r\n");
  folderOf({ "kept.json": Buffer.from(`\ufeff${text}`) }, join(file, ".."));
  const e = await start();
  expect([await hear(e), await e.messages()]).toEqual([[500, 0.8], []]);
});

test("keep says that it does not store off, and how to stay silent", async () => {
  const e = await profile().start();
  await e.press([":PlayerOne toggle<CR>", ":PlayerOne keep<CR>"]);
  expect((await e.messages()).at(-1)).toBe('player-one: kept all but "off"; for that, run :PlayerOne mute');
});

describe("an editor that gets the focus", () => {
  const focus = (e: Shim) => e.perform(`vim.cmd("doautocmd FocusGained")`);
  const KEEP = ":PlayerOne keep<CR>";

  test("follows what another has kept, and what it has forgotten", async () => {
    const { start } = profile();
    const [first, second] = [await start(), await start()];
    await first.press([":PlayerOne load mid<CR>", ":PlayerOne volume 0.8<CR>", ...halve("results"), KEEP]);
    await focus(second);
    expect(await hear(second)).toEqual([700, 0.4]);
    await first.press([":PlayerOne forget<CR>"]);
    await focus(second);
    expect([await hear(second), await second.messages()]).toEqual([[500, 0.5], []]);
  });

  test.each([
    ["volume", [":PlayerOne volume 0.2<CR>"], [700, 0.1]],
    ["theme", [":PlayerOne load high<CR>"], [900, 0.8]],
    ["theme table", [`:lua p1.load_theme({ extends = "high" })<CR>`], [900, 0.8]],
    ["level", [":PlayerOne load mid<CR>", ":PlayerOne mixer results<CR>", "lllll", "q"], [700, 1.2]],
  ])("keeps its own unsaved %s, and follows the rest", async (_, keys, expected) => {
    const { start } = profile();
    const [first, second] = [await start(), await start()];
    await second.press(keys);
    await first.press([":PlayerOne load mid<CR>", ":PlayerOne volume 0.8<CR>", ...halve("results"), KEEP]);
    await focus(second);
    expect(await hear(second)).toEqual(expected);
  });

  test("reports a damaged file once, and stays as it is", async () => {
    const { start, file } = profile();
    const e = await start();
    await e.press([":PlayerOne volume 0.8<CR>", KEEP]);
    await e.lua("MESSAGES = {}");
    writeFileSync(file, "{");
    for (let i = 0; i < 3; i++) await focus(e).then(() => e.elapse(10000));
    expect([await hear(e), await e.messages()]).toEqual([
      [500, 0.8],
      [expect.stringContaining("kept.json: expected JSON")],
    ]);
  });

  test("leaves an autocmd cleared when it follows a level", async () => {
    const { start } = profile();
    const [first, second] = [await start(), await start()];
    await second.nvim.command("autocmd! PlayerOne TextChanged");
    await first.press([...halve("results"), KEEP]);
    await focus(second);
    expect(await second.lua(`return vim.fn.exists("#PlayerOne#TextChanged")`)).toBe(0);
  });
});

test("keep first takes on what another editor has kept, and leaves what applies only to that one", async () => {
  const { start } = profile();
  const [first, second, other] = [await start(), await start(), await start(`theme = "low", master_volume = 0.2`)];
  await first.press([":PlayerOne volume 0<CR>", ":PlayerOne keep<CR>"]);
  for (const e of [second, other]) await e.press([":PlayerOne keep<CR>"]);
  const volumes = [second, other, await start()].map((e) => e.lua("return p1.volume()"));
  expect(await Promise.all(volumes)).toEqual([0, 0.2, 0]);
});
