// Measures how much the default theme slows down keys, macros and buffer switches, against empty listeners.
import { setTimeout as sleep } from "node:timers/promises";
import { type Neovim, startNeovim } from "../test/support/neovim.ts";
import { median } from "./measure.ts";

/** Lua that disables the plugin, and replaces its autocmds and its `vim.on_key` listener with empty ones. */
const EMPTY_LISTENERS = `local ours = vim.tbl_filter(function(autocmd)
    return (autocmd.group_name or ""):find("^PlayerOne") ~= nil
  end, vim.api.nvim_get_autocmds({}))
  for _, autocmd in ipairs(ours) do vim.api.nvim_create_augroup(autocmd.group_name, { clear = true }) end
  p1.disable()
  for _, autocmd in ipairs(ours) do
    vim.api.nvim_create_autocmd(autocmd.event, { pattern = autocmd.pattern, callback = function() end })
  end
  vim.on_key(function() end)`;

const LINES = `local lines = {}
  for i = 1, 5000 do lines[i] = "alpha beta gamma " .. i end
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  vim.fn.cursor(1, 1)`;

const LONG_HISTORY = `vim.cmd("edit long") for i = 1, 20000 do
    vim.fn.setline(1, "change " .. i) vim.cmd("let &undolevels = 20000")
  end
  assert(#vim.fn.undotree().entries == 20000)
  vim.cmd("normal! $") vim.cmd("hide edit short")`;

export interface Task {
  /** Lua that runs once, and Lua that runs before each round. */
  once: string;
  each: string;
  keys: string;
  rounds: number;
}

const TASKS: Record<string, Task> = {
  macro: { once: `vim.fn.setreg("q", "0wyiwPbdwAx\\27j")`, each: LINES, keys: "999@q", rounds: 15 },
  motions: { once: `vim.fn.setreg("w", "jk")`, each: LINES, keys: "3000@w", rounds: 15 },
  normal: { once: "", each: LINES, keys: ":%normal wyiwPbdwAx<CR>", rounds: 15 },
  enter: { once: LONG_HISTORY, each: `vim.cmd("hide buffer short")`, keys: "<C-^>", rounds: 200 },
  key: { once: LINES, each: "vim.fn.cursor(1, 1)", keys: "j", rounds: 400 },
};

/**
 * Lua that times some keys. The timer fires only after Neovim has processed them all and redrawn.
 * They may set `BUSY` until their work is over.
 */
const TIME = `local clock = (vim.uv or vim.loop).hrtime
  local start = clock()
  vim.api.nvim_input(...)
  local function report()
    if BUSY then return vim.defer_fn(report, 1) end
    vim.rpcnotify(1, "took", (clock() - start) / 1e6)
  end
  vim.defer_fn(report, 0)`;

/** Milliseconds that the editor spends on the keys, by its own clock. */
export async function timeKeys(editor: Neovim, { each, keys }: Task): Promise<number> {
  await editor.lua(each);
  await sleep(10);
  return new Promise((resolve) => {
    editor.nvim.on("notification", function onTime(method: string, [milliseconds]: number[]) {
      if (method !== "took") return;
      editor.nvim.off("notification", onTime);
      resolve(milliseconds);
    });
    void editor.lua(TIME, keys);
  });
}

/** Each task's median milliseconds with the default theme and with empty listeners, and their ratio. */
export async function actions(): Promise<Record<string, object>> {
  const ours = await startNeovim({ setup: `{ output = "none", min_interval = 0 }` });
  const empty = await startNeovim({ setup: `{ output = "none" }` });
  await empty.lua(EMPTY_LISTENERS);
  const results: Record<string, object> = {};
  for (const [name, task] of Object.entries(TASKS)) {
    await ours.lua(task.once);
    await empty.lua(task.once);
    const times = { ours: [] as number[], empty: [] as number[] };
    for (let round = 0; round < task.rounds; round++) {
      times.ours.push(await timeKeys(ours, task));
      times.empty.push(await timeKeys(empty, task));
    }
    const [a, b] = [median(times.ours), median(times.empty)];
    results[name] = { ours: a, empty: b, ratio: a / b };
  }
  return results;
}
