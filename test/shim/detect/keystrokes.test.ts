import { expect, test } from "vitest";
import { needNeovim, startShim } from "../../support/editor.ts";

const COUNTING = `{ { signal = { "key", "mouse_button" }, callback = function(_, args) table.insert(KEYS, args.data.key or "?") end } }`;
const WHICH_KEY = `vim.keymap.set("n", "<Space>", function()
    local keys = " " .. vim.fn.getcharstr() .. vim.fn.getcharstr()
    vim.keymap.del("n", "<Space>")
    vim.keymap.set("n", " ff", function() end)
    vim.api.nvim_feedkeys(keys, "mit", false)
  end, { nowait = true })`;

/** One plugin reads the `i` and types it again, and another's mapping then reads the bracket. */
const TEXT_OBJECT = `vim.keymap.set("o", "i", function() return "i" .. vim.fn.getcharstr() end, { expr = true })
  vim.api.nvim_create_autocmd("ModeChanged", { pattern = "n:no", once = true, callback = function()
    vim.api.nvim_feedkeys(vim.fn.getcharstr(), "mit", false)
  end })`;

/** Reads a label, cancels the operator, and types it again elsewhere. */
const REMOTE = `vim.keymap.set("o", "r", function()
    local register = vim.v.register
    vim.fn.getcharstr()
    vim.api.nvim_feedkeys("\\28\\14", "nx", false)
    vim.api.nvim_feedkeys("\\27", "n", false)
    vim.schedule(function() vim.api.nvim_input('"' .. register .. vim.v.operator) end)
  end)`;

/** Since 0.13, `vim.on_key` does not report the keys that `getchar()` reads. */
const UNREPORTED_READS = `local on_key, getcharstr, is_reading = vim.on_key, vim.fn.getcharstr, false
  function vim.on_key(listener, ...)
    return on_key(listener and function(...) return not is_reading and listener(...) or nil end, ...)
  end
  function vim.fn.getcharstr()
    is_reading = true
    local key = getcharstr()
    is_reading = false
    return key
  end`;

/** Neovim reports the keys that are typed again only with the next one, which decides between two mappings. */
const PREFIX = `vim.keymap.set("n", "zc", "l") vim.keymap.set("n", "zcc", "h")
  vim.keymap.set("n", "Q", function() vim.api.nvim_feedkeys("z" .. vim.fn.getcharstr(), "mit", false) end)`;

const FEEDING = `vim.keymap.set("n", "Q", function() vim.api.nvim_feedkeys("ihello\\27diw", "nt", false) end)`;

/** The motion comes together with the operator, which has waited to see whether it is the start of `qcc`. */
const OPERATOR = `vim.cmd("function Nothing(_)\\nendfunction") vim.o.operatorfunc = "Nothing"
  vim.keymap.set("n", "qc", "g@") vim.keymap.set("n", "qcc", "g@_")`;

test.for([
  ["a mapping that feeds keys as if typed", FEEDING, "Q j", "Q j", 10],
  ["an operator that runs code", OPERATOR, "q c l", "q c l", 10],
  [
    "a plugin's last key, if its reads go unreported",
    `${UNREPORTED_READS} ${WHICH_KEY}`,
    "<Space> f f j",
    "<Space> f j",
    10,
  ],
  ["an operator that a plugin types again", REMOTE, `y r a l " b g U r a l`, `y r ? l " b g U r ? l`, 10],
  ["a text object that two plugins read", TEXT_OBJECT, "d i (", "d ? ?", 10],
  ["a mapping", `vim.keymap.set("n", "Q", "ihello<Esc>")`, "Q", "Q", 10],
  ["a mapping, counted once", `vim.keymap.set("n", "Q", "Ohello<Esc>")`, "Q j", "* j", 0],
  ["a mapping of two keys", `vim.keymap.set("i", "jk", "<Esc>")`, "i j a j k", "i j a j k", 10],
  ["a mapping of letters that end in the byte 128", `vim.keymap.set("i", "ро", "<Esc>")`, "i р о j", "i р о j", 10],
  ["a macro", `vim.fn.setreg("q", "ihello\\27")`, "@ q .", "@ q .", 0],
  ["a count, a register and a pending operator", "", `" d 2 d d <lt> <lt>`, `" d 2 d d < <`, 0],
  ["an interrupt", "", "i <C-c> <C-c>", "i <C-C> <C-C>", 10],
  ["a key at a hit-enter prompt", `vim.keymap.set("n", "Q", "<Cmd>version<CR>")`, "Q j j", "Q j j", 10],
  ["a mapping whose start a plugin types again", PREFIX, "Q c c j", "Q ? c j", 10],
  ["a plugin that reads keys and types them again", WHICH_KEY, "<Space> f f f f", "<Space> ? ? f f", 10],
  [
    "a mapping that gives no keys",
    `vim.keymap.set("i", "<C-n>", function() vim.schedule(function() end) return "" end, { expr = true })`,
    "i <C-n> <C-n> a",
    "i ? ? a",
    10,
  ],
  ["the mouse", `vim.o.mouse = "a"`, "<LeftMouse><0,0> <LeftRelease><0,0> <ScrollWheelDown><0,0>", "<LeftMouse>", 0],
] as const)("the signal key comes once for each press of %s", async ([, given, keys, expected, since]) => {
  needNeovim(since);
  const e = await startShim({ init: `KEYS = {} ${given}`, setup: `{ output = RECORD, theme = ${COUNTING} }` });
  await e.press(keys.split(" "), 60);
  await e.lua(`vim.api.nvim_paste("pasted", true, -1) vim.cmd("normal! ix") vim.wait(50)`);
  expect(await e.lua("return KEYS")).toEqual(
    expected.split(" ").map((key) => (key === "*" ? expect.any(String) : key)),
  );
});
