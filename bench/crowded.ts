// Measures keys and events in an editor with a huge register, many diagnostics, many buffers or a flooded terminal.
// The baseline is the same editor without the plugin.
import { startNeovim } from "../test/support/neovim.ts";
import { type Task, timeKeys } from "./actions.ts";
import { median } from "./measure.ts";

const TEXT = `vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.fn["repeat"]({ "alpha beta gamma" }, 10000))`;
const REGISTER = `${TEXT} vim.fn.setreg('"', (("x"):rep(99) .. "\\n"):rep(1e6))
  vim.keymap.set("n", "Q", function() vim.api.nvim_buf_set_text(0, 0, 0, 0, 0, { "-- " }) end)`;
const DIAGNOSTICS = `${TEXT} local all = {}
  for i = 1, 10000 do all[i] = { lnum = i - 1, col = 0, message = "wrong", severity = 1 + i % 2 } end
  vim.diagnostic.config({ signs = false, underline = false, virtual_text = false })
  vim.diagnostic.set(vim.api.nvim_create_namespace("many"), 0, all)
  local hint = { { lnum = 0, col = 0, message = "hint", severity = 4 } }
  vim.keymap.set("n", "Q", function() vim.diagnostic.set(vim.api.nvim_create_namespace("one"), 0, hint) end)
  vim.keymap.set("n", "R", function() vim.diagnostic.set(vim.api.nvim_create_namespace("many"), 0, all) end)`;
const BUFFERS = `for i = 1, 1000 do vim.fn.bufload(vim.fn.bufadd("file" .. i)) end vim.cmd("edit file1 | edit file2")`;
const flood = (command: string): string => `vim.keymap.set("n", "Q", function()
    vim.cmd("enew!")
    BUSY = true
    vim.fn.termopen({ "sh", "-c", [[${command}]] }, { on_exit = function() BUSY = false end })
  end)`;
/** Lets timers that a round has started run, so that they count in no other. */
const SETTLE = "vim.fn.cursor(1, 1) vim.wait(150)";
const MARKS = String.raw`yes "$(printf '\033]133;A\007$ \033]133;B\007\033]133;C\007\033]133;D;0\007')" | head -25000`;

const TASKS: Record<string, Task> = {
  ":s, with 100 MB in the register": { once: REGISTER, each: "", keys: ":s/^/-- /<CR>", rounds: 50 },
  "a mapping's edit, with that": { once: REGISTER, each: "", keys: "Q", rounds: 50 },
  "j, beside 10,000 diagnostics": { once: DIAGNOSTICS, each: "vim.fn.cursor(1, 1)", keys: "j", rounds: 100 },
  "one hint, beside those": { once: DIAGNOSTICS, each: SETTLE, keys: "Q", rounds: 15 },
  "those, published again": { once: DIAGNOSTICS, each: SETTLE, keys: "R", rounds: 15 },
  "switching, among 1,000 buffers": { once: BUFFERS, each: "", keys: "<C-^>", rounds: 100 },
  "200,000 lines in a terminal": { once: flood("seq 200000"), each: SETTLE, keys: "Q", rounds: 3 },
  "100,000 OSC 133 marks": { once: flood(MARKS), each: SETTLE, keys: "Q", rounds: 3 },
};

/** Each task's median milliseconds with the default theme and without the plugin. */
export async function crowded(): Promise<Record<string, object>> {
  const results: Record<string, object> = {};
  for (const [name, task] of Object.entries(TASKS)) {
    const editors = [await startNeovim({ setup: `{ output = "none" }` }), await startNeovim({ setup: false })];
    const times: number[][] = [[], []];
    for (const editor of editors) await editor.lua(task.once);
    for (let round = 0; round < task.rounds; round++) {
      for (const [i, editor] of editors.entries()) times[i].push(await timeKeys(editor, task));
    }
    for (const { proc } of editors) proc.kill("SIGKILL");
    results[name] = { ours: median(times[0]), without: median(times[1]) };
  }
  return results;
}
