import { join } from "node:path";
import { expect, test } from "vitest";
import { startShim } from "../../support/editor.ts";
import { folderOf } from "../../support/packs.ts";

const MINE = `{ signal = "mine", sound = beep(500) }`;
const start = (theme: string, options = "") =>
  startShim({ setup: `{ output = RECORD, theme = ${theme}, ${options} }` });
const emitted = (e) => e.sent(`p1.emit("mine")`);

test.each([
  [`error("broken")`, "t.lua:1: broken"],
  ["return 7", "t.lua does not return a table"],
  ["return { 7 }", "theme[1]: expected a table"],
])("a file that says %s is refused, and the theme stays", async (text, message) => {
  const e = await start(`{ ${MINE} }`);
  expect(await e.lua("return (p1.load_theme(...))", join(folderOf({ "t.lua": text }), "t.lua"))).toBe(false);
  expect([(await emitted(e)).length, await e.messages()]).toEqual([1, [expect.stringContaining(message)]]);
});

test("sound files at any depth, and a theme that is extended, are found beside the theme file", async () => {
  const base = `return { { signal = "mine", sound = { chord = { { file = "a.wav" } } } } }`;
  const folder = folderOf({ "top.lua": `return { extends = "in/base.lua" }`, "in/base.lua": base });
  const e = await start(`[[${folder}/top.lua]]`);
  expect(await emitted(e)).toMatchObject([{ sound: { chord: [{ file: join(folder, "in/a.wav") }] } }]);
});

test.each([
  ["an exported theme, by its folder", (folder: string) => `[[${folder}/gift/theme.lua]]`, "gift"],
  ["joined themes", (folder: string) => `[[minimal ${folder}/gift/theme.lua]]`, `["minimal+theme"]`],
])("theme_config has levels for %s", async (_, theme, name) => {
  const folder = folderOf({ "gift/theme.lua": `return { ${MINE} }` });
  const e = await start(theme(folder), `theme_config = { ${name} = { mine = 0.5 } }`);
  expect([await emitted(e), await e.messages()]).toMatchObject([[{ gain: 0.25 }], []]);
});

test.each(["levels = { mine = 1 }", "files = {}"])(
  "a list of themes may start with one that has only %s",
  async (field) => {
    const e = await start(`{ extends = { { ${field} }, { ${MINE} } } }`);
    expect([(await emitted(e)).length, await e.messages()]).toEqual([1, []]);
  },
);

test("a callback's error is shown once, with its entry", async () => {
  const e = await start(
    `{ { signal = "mine", min_interval = 0, callback = function() N = (N or 0) + 1 error(N) end } }`,
  );
  for (const _ of [1, 2]) await emitted(e);
  expect([await e.lua("return N"), await e.messages()]).toEqual([
    2,
    [expect.stringMatching(/theme\[1\].callback: .*1$/)],
  ]);
});

test("a zip's name is looked for beside the theme file", async () => {
  const text = `return { extends = "keys.zip", ${MINE} }`;
  const folder = folderOf({ "t.lua": text, "keys.zip": "" });
  const e = await start(`[[${folder}/t.lua]]`);
  await e.elapse(100);
  expect(await e.messages()).toEqual([expect.stringContaining("read_pack needs a real host")]);
});

test("a list of entries with something else first is not taken for a list of themes", async () => {
  const e = await start(`{ extends = { { sound = "hit" }, ${MINE} } }`);
  expect([(await emitted(e)).length, await e.messages()]).toEqual([
    1,
    [expect.stringContaining("extends[1]: expected an event")],
  ]);
});

test("play_and_wait is another name for the mode that blocks, and an entry's options are sent", async () => {
  const e = await start(`{ { signal = "mine", sound = beep(500), callback = "play_and_wait", pan = 0.5 } }`);
  await e.lua(`local notify = vim.rpcnotify
    function vim.rpcnotify(channel, name, method, reply, call, ...)
      if method == "play_and_wait" then OPTS = call.opts end
      return notify(channel, name, method, reply, call, ...)
    end`);
  await emitted(e);
  expect(await e.lua("return OPTS")).toEqual({ pan: 0.5 });
});
