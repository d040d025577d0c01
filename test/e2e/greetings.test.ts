// The sounds of starting and quitting.
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { type Editor, startEditor, until } from "../support/editor.ts";
import { bursts, heard } from "../support/listen.ts";
import { folderOf, tones } from "../support/packs.ts";
import { SHIM } from "../support/shim-internals.ts";

const GREETING = `{ event = "VimEnter", by_user = true, sound = beep(500) }`;

/** Five editors of one user whose hosts are running load a theme at once. Gives how many of them greet. */
async function countGreetings(options: string) {
  const env = { XDG_STATE_HOME: scratch() };
  const start = () => startEditor({ env, setup: "{ output = RECORD, is_enabled = false }" });
  const editors = await Promise.all(Array.from({ length: 5 }, start));
  const greets = async (e: Editor) => heard(await e.listen(`p1.setup({ output = RECORD, ${options} })`), [500]);
  return (await Promise.all(editors.map(greets))).flat().length;
}

test("of five editors that start together, one greets", async () => {
  expect(await countGreetings(`theme = { ${GREETING} }`)).toBe(1);
});

test("a plain VimEnter entry plays in each of them", async () => {
  expect(await countGreetings(`theme = { { event = "VimEnter", sound = beep(500) } }`)).toBe(5);
});

test.each([
  ["ExitPre", "", ":q!<CR>"],
  ["QuitPre", "by_user = true", ":q!<CR>"],
  ["BufWritePost", "by_user = true", ":wq a.txt<CR>"],
])("the sound of %s is heard in full although the editor exits", async (event, more, keys) => {
  const theme = `{ { event = "${event}", sound = beep(500, 0.15), ${more} } }`;
  const e = await startEditor({ setup: `{ output = RECORD, theme = ${theme} }` });
  await e.untilSilent();
  await e.input(keys);
  await e.exited;
  expect(bursts(e.recorded()).map(({ length }) => length)).toEqual([expect.closeTo(0.15, 1)]);
});

test("a pack's flaws that the user cannot mend go to the log, and it plays", async () => {
  const manifest = { categories: { "session.start": { sounds: [{ file: "hello.ogg" }] } } };
  const voice = folderOf({ "openpeon.json": manifest, "hello.ogg": tones([500]) });
  const keys = { "config.json": { defines: { 30: "a.ogg", 48: [1] } }, "a.ogg": tones([700]) };
  const theme = `{ extends = { [[${voice}]], [[${folderOf(keys, join(scratch(), "keys"))}]] } }`;
  const e = await startEditor({ env: { XDG_STATE_HOME: scratch() }, setup: `{ output = RECORD, theme = ${theme} }` });
  await until(() => heard(e.recorded(), [500]).length > 0);
  expect([heard(await e.listenToKeys(["a"]), [700]), await e.messages()]).toEqual([[700], []]);
  const log = await e.lua(`return table.concat(${SHIM.log}, " ")`);
  for (const flaw of ["hello.ogg holds WAV", "a.ogg holds WAV", "defines.48"]) expect(log).toContain(flaw);
});
