// `npm run docs`: generates the manual's tables of signals and parameters, the screenshots of the mixer and the studio,
// a recording of each theme, the Lua types, and the help file with its tags.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { cleanUp } from "../test/support/cleanup.ts";
import { NVIM_MINOR, startNeovim } from "../test/support/neovim.ts";
import { helpText } from "./manual/help.ts";
import { luaTypes, READ_TABLES, TYPES_FILE } from "./manual/lua-types.ts";
import { withParameterTable } from "./manual/parameter-table.ts";
import { type Colours, pictureOf } from "./manual/picture.ts";
import { updateRecordings } from "./manual/recordings.ts";
import { READ_SIGNALS, withSignalTable } from "./manual/signal-table.ts";

/** The screen without the status line and the command line. */
const ROWS = 22;

const editor = await startNeovim({
  init: "vim.o.cmdheight = 1 vim.o.termguicolors = true pcall(vim.cmd, 'colorscheme habamax')",
  setup: `{ output = "none" }`,
});

async function screenshot(name: string, keys: string[]): Promise<void> {
  await editor.typeEvery(400, keys);
  const normal: Colours = await editor.lua(`return vim.api.nvim_get_hl_by_name("Normal", true)`);
  writeFileSync(`docs/images/${name}.svg`, pictureOf(editor.grid.slice(0, ROWS), normal));
}

const signals = await editor.lua(READ_SIGNALS);
writeFileSync("docs/themes.md", withSignalTable(readFileSync("docs/themes.md", "utf8"), signals));
writeFileSync("docs/sounds.md", withParameterTable(readFileSync("docs/sounds.md", "utf8")));
writeFileSync(TYPES_FILE, luaTypes(await editor.lua(READ_TABLES)));
writeFileSync("doc/player-one.txt", helpText());
await editor.lua(`vim.cmd("helptags " .. vim.fn.fnameescape(...))`, resolve("doc"));
if (NVIM_MINOR < 10) {
  // The neovim package redirects `console` to its own log.
  process.stderr.write("Skipped the pictures and recordings: set PLAYER_ONE_NVIM to Neovim 0.10 or later.\n");
} else {
  await screenshot("mixer", [":PlayerOne mixer move<CR>", "x", ":PlayerOne mixer typing<CR>", "hhhhh"]);
  await screenshot("studio", ["q", ":PlayerOne studio save<CR>", "nn", "jjjjj"]);
  await updateRecordings();
}
await cleanUp();
