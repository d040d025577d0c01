import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { startShim } from "../../support/editor.ts";

/** It sounds only if each of its characters arrives whole. */
const THEME = `-- Thème
NAME = "é音🎵"
return { { event = "User", sound = { tone = 100 * #NAME, duration = 0.06, waveform = "sine" } } }
`;
const little = (text: string) => Buffer.from(text, "utf16le");
const big = (text: string) => little(text).swap16();

function saved(content: string | Buffer): string {
  const path = join(scratch(), "theme.lua");
  writeFileSync(path, content);
  return path;
}

test.each([
  ["UTF-8 with a mark and CRLF", `\ufeff${THEME.replaceAll("\n", "\r\n")}`],
  ["UTF-8 with CR", THEME.replaceAll("\n", "\r")],
])("a theme in %s plays", async (_, content) => {
  const e = await startShim({ setup: `{ output = RECORD, theme = [[${saved(content)}]] }` });
  expect(await e.tones('vim.cmd("doautocmd User Ping")')).toEqual([900]);
  expect([await e.lua("return NAME"), await e.messages()]).toEqual(["é音🎵", []]);
});

test.each([
  ["UTF-32", Buffer.from(Uint32Array.from(`\ufeff${THEME}`, (c) => c.codePointAt(0)).buffer)],
  ["UTF-16LE with a mark", little(`\ufeff${THEME}`)],
  ["UTF-16LE", little(THEME)],
  ["UTF-16BE", big(THEME)],
])("a theme in %s gets one message with the cause", async (_, content) => {
  const e = await startShim({ setup: `{ output = RECORD, theme = [[${saved(content)}]] }`, ready: false });
  expect(await e.messages()).toEqual([expect.stringContaining("expected a Lua file in UTF-8")]);
});
