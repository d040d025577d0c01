// Writes the parts of the manual that come from the product: the tables of parameters and signals, and the studio's picture.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { cleanUp } from "../test/support/cleanup.ts";
import { startEditor } from "../test/support/editor.ts";
import { withParameterTable } from "./parameter-table.ts";
import { READ_SIGNALS, withSignalTable } from "./signal-table.ts";

writeFileSync("docs/sounds.md", withParameterTable(readFileSync("docs/sounds.md", "utf8")));

const [WIDTH, HEIGHT] = [12, 24];
const colour = (rgb: number): string => `'#${rgb.toString(16).padStart(6, "0")}'`;
const editor = await startEditor({
  init: "vim.o.cmdheight = 1 vim.o.termguicolors = true vim.cmd('colorscheme habamax')",
});
writeFileSync(
  "docs/themes.md",
  withSignalTable(readFileSync("docs/themes.md", "utf8"), await editor.lua(READ_SIGNALS)),
);
await editor.nvim.command('PlayerOne studio { preset = "powerup", seed = 4 }');
await editor.press(["jjjjj"], 300);
const shapes = editor.grid.slice(0, 22).flatMap((cells, row) =>
  cells.map(({ text, style = {} }, column) => {
    const [x, y] = [column * WIDTH, row * HEIGHT];
    const ink = `fill ${colour(style.foreground ?? 0xc7c7c7)}`;
    const paper = style.background
      ? `fill ${colour(style.background)} rectangle ${x},${y} ${x + WIDTH},${y + HEIGHT}`
      : "";
    const dots = text.charCodeAt(0) - 0x2800;
    if (dots < 0 || dots > 255) return `${paper} ${ink} text ${x},${y + 18} '${text.replace(/['\\]/, "\\$&")}'`;
    // The font has no braille.
    const places = [0, 1, 2, 4, 5, 6, 3, 7].filter((_, bit) => dots & (1 << bit));
    const corners = places.map((place) => [x + (place >> 2) * 6, y + (place & 3) * 6]);
    return `${paper} ${ink} ${corners.map(([left, top]) => `rectangle ${left},${top} ${left + 3},${top + 3}`).join(" ")}`;
  }),
);
await cleanUp();
execFileSync("convert", [
  ...["-size", `${80 * WIDTH}x${22 * HEIGHT}`, "xc:#1c1c1c", "-font", "DejaVu-Sans-Mono", "-pointsize", "20"],
  ...shapes.flatMap((shape) => ["-draw", shape]),
  ...["-colors", "64", "-strip", "docs/images/studio.png"],
]);
