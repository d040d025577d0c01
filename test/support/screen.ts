import type { Neovim } from "neovim";

interface Cell {
  text: string;
  style?: { foreground?: number; background?: number; reverse?: boolean };
}

/** The cells that an attached UI shows, kept up to date. */
export function watchScreen(nvim: Neovim): Cell[][] {
  const grid: Cell[][] = [];
  const styles = new Map<number, Cell["style"]>();
  const blank = (rows: number, columns: number) =>
    grid.splice(0, grid.length, ...Array.from({ length: rows }, () => Array(columns).fill({ text: " " })));
  const handlers: Record<string, (...args: never[]) => unknown> = {
    hl_attr_define: (id: number, style: Cell["style"]) => styles.set(id, style),
    grid_resize: (_: number, columns: number, rows: number) => blank(rows, columns),
    grid_clear: () => blank(grid.length, grid[0]?.length ?? 0),
    grid_line(_: number, row: number, start: number, cells: [string, number?, number?][]) {
      let [column, style] = [start, 0];
      for (const [text, id = style, repeat = 1] of cells) {
        style = id;
        for (let i = 0; i < repeat && grid[row]; i++) grid[row][column++] = { text, style: styles.get(id) };
      }
    },
    grid_scroll(_: number, top: number, bottom: number, left: number, right: number, rows: number) {
      const before = grid.map((row) => row.slice(left, right));
      for (let row = Math.max(top, top - rows); row < Math.min(bottom, bottom - rows); row++) {
        grid[row]?.splice(left, right - left, ...(before[row + rows] ?? before[row]));
      }
    },
  };
  nvim.on("notification", (method: string, events: [string, ...never[][]][]) => {
    if (method === "redraw") for (const [name, ...calls] of events) for (const args of calls) handlers[name]?.(...args);
  });
  return grid;
}
