import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FOR_DEVELOPERS, helpText, pagesOfManual } from "../../scripts/manual/help.ts";
import { READ_SIGNALS, withSignalTable } from "../../scripts/manual/signal-table.ts";
import { startShim } from "../support/editor.ts";

test("the manual has the code's signals, each in its group", async () => {
  const signals = await (await startShim({ setup: false })).lua(READ_SIGNALS);
  const page = readFileSync("docs/themes.md", "utf8");
  expect(page).toBe(withSignalTable(page, signals));
  for (const { name, group } of signals) {
    expect(readFileSync("docs/mixer.md", "utf8")).toMatch(new RegExp(`^\\| \`${group}\` \\|.*\`${name}\``, "m"));
  }
});

test("the help is the whole manual as it is now", () => {
  expect(
    pagesOfManual()
      .map((page) => `${page}.md`)
      .sort(),
  ).toEqual(
    readdirSync("docs")
      .filter((name) => name.endsWith(".md") && name !== FOR_DEVELOPERS)
      .sort(),
  );
  expect(readFileSync("doc/player-one.txt", "utf8"), "run npm run docs").toBe(helpText());
});

test("the help opens in a plain clone, and has a tag for every option, command and function", async () => {
  const e = await startShim({ setup: false });
  cpSync("doc/player-one.txt", join(e.folder, "doc/player-one.txt"));
  await e.nvim.command("helptags doc");
  const tags = readFileSync("doc/tags", "utf8");
  expect(tags).toBe(readFileSync(join(e.folder, "doc/tags"), "utf8"));
  const names = await e.lua(`local names = {}
    for name in pairs(require("player-one.config").defaults) do table.insert(names, "player-one-" .. name) end
    for _, name in ipairs(vim.fn.getcompletion("PlayerOne ", "cmdline")) do table.insert(names, ":PlayerOne-" .. name) end
    for name, value in pairs(p1) do
      if type(value) == "function" then table.insert(names, "player-one." .. name .. "()") end
    end
    return names`);
  const released = readFileSync("test/fixtures/help-tags.txt", "utf8").trim().split("\n");
  expect([...names, ...released].filter((name) => !`\n${tags}`.includes(`\n${name}\t`))).toEqual([]);
  // Debian's Neovim has no parser for the help's highlighting.
  await e.nvim.command("noautocmd help player-one");
  expect(await e.lua("return vim.fn.expand('%:t')")).toBe("player-one.txt");
});
