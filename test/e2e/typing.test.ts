import { describe, expect, test } from "vitest";
import { startScene, testCases } from "../support/actions.ts";
import { NVIM_MINOR } from "../support/editor.ts";

describe("typing", () => {
  testCases({
    "each kind of key": {
      after: "O",
      steps: [
        ["é", "key_char"],
        ["…", "key_char"],
        ["<Space>", "key_space"],
        ["<Tab>", "key_space"],
        ["<BS>", "key_backspace"],
        ["<CR>", "key_enter"],
        ["<C-w>", "key_backspace"],
        ["<C-t>", "TextChangedI"],
        ["<C-k> a :", "key_char"],
      ],
    },
    "Backspace with nothing to erase is silent": { after: "i", steps: [["<BS>"]] },
    "a bracket that brings its pair": {
      given: `vim.cmd("inoremap ( ()<C-g>U<Left>")`,
      after: "O",
      steps: [["(", "key_char"]],
      recorded: true,
    },
    "a bracket that steps over its like": {
      given: `map("i", ")", "<C-g>U<Right>")`,
      after: "f ) i",
      steps: [[")", "key_char"]],
      since: 10,
    },
    "Enter, Space and Backspace between a pair": {
      given: `map("i", "<CR>", "<CR><C-o>O") map("i", "<Space>", "<Space><Space><Left>") map("i", "<BS>", "<BS><Del>")`,
      after: "f ) i",
      steps: [
        ["<Space>", "key_space"],
        ["<BS>", "key_backspace"],
        ["<CR>", "key_enter"],
      ],
    },
    "a pair that comes through an expression register or the API": {
      given: `vim.cmd([[inoremap [ <C-r>='[]'<CR>]]) map("i", "(", function() api.nvim_put({ "()" }, "c", false, true) end)`,
      after: "O",
      steps: [
        ["[", "key_char"],
        ["(", "key_char"],
      ],
      since: 10,
    },
    "a key mapped to another sounds as what it does": {
      given: `map("i", "<C-l>", "<BS>") map("i", "<C-j>", "ö") map("i", "<Tab>", "<Down>")`,
      after: "A",
      steps: [
        ["<C-l>", "key_backspace"],
        ["<C-j>", "key_char"],
        ["<Tab>", "CursorMoved"],
      ],
    },
    "CTRL-W mapped to its shifted twin erases, as in pickers": {
      given: `map("i", "<C-w>", "<C-S-w>")`,
      after: "A",
      steps: [["<C-w>", "key_backspace"]],
      since: 10,
    },
    "an abbreviation is the key that ends it": {
      given: `vim.cmd("iabbrev teh the")`,
      after: "O t e h",
      steps: [["<Space>", "key_space"]],
      text: ["the "],
    },
    "Backspace for many cursors, as vim-visual-multi does it": {
      given: `map("i", "<BS>", "<Esc>:call setline(1, getline(1))<Bar>normal! x<CR>a")`,
      after: "A",
      steps: [["<BS>", "key_backspace"]],
      since: 10,
    },
  });

  test.for(["x", "<Space>", "<CR>", "<BS>", "("])(
    "%s is sent before other plugins' autocmds run",
    async (key, { skip }) => {
      skip(NVIM_MINOR < 10, "it needs Neovim 0.10");
      const e = await startScene({
        given: `map("i", "(", "()<Left>") api.nvim_create_autocmd({ "TextChangedI", "CursorMovedI" }, { callback = function()
        SEEN = SEEN or #SOUNDED end })`,
        after: "A",
      });
      await e.lua("SEEN = nil");
      await e.hear(key, 1);
      expect(await e.lua("return SEEN")).toBe(1);
    },
  );

  test("a callback sees the typed text, may change it, and runs before other plugins' TextChangedI", async () => {
    const e = await startScene({
      given: `ORDER = {} api.nvim_create_autocmd("TextChangedI", { callback = function() table.insert(ORDER, "other") end })
        THEME = { { signal = "key_char", callback = function() table.insert(ORDER, vim.fn.getline(1)) vim.fn.setline(2, "set") end } }`,
      after: "O",
    });
    await e.lua("ORDER = {}");
    await e.hear("x", 0);
    expect(await e.lua("return { ORDER[1], ORDER[2], vim.fn.getline(2) }")).toEqual(["x", "other", "set"]);
  });
});

/** Its keys give Neovim no keys, and its edits go through `complete()`, so that `.` can repeat them. */
const BLINK = `
  local open = false
  package.loaded["blink.cmp.completion.windows.menu"] = { win = { is_open = function() return open end } }
  local function write(word)
    local options = vim.o.completeopt
    vim.o.completeopt = "" vim.fn.complete(1, { word }) vim.o.completeopt = options
    feed("<C-x><C-z>", "in")
  end
  local function key(lhs, act) map("i", lhs, function() vim.schedule(act) return "" end, { expr = true }) end
  key("<C-n>", function() open = true write("preview") end)
  key("<C-e>", function() open = false write("p") end)
  local function accept() write("accepted") api.nvim_exec_autocmds("User", { pattern = "BlinkCmpAccept" }) end
  key("<CR>", function() open = false write("p") vim.defer_fn(accept, 60) end)
  key("<C-y>", function() open = false accept() end)`;

/** It loads when Insert mode is first entered, types its words, and tells of an accept afterwards. */
const CMP = `
  api.nvim_create_autocmd("InsertEnter", { once = true, callback = function()
    local listeners, open = {}, false
    package.loaded.cmp = {
      event = { on = function(_, name, listener) listeners[name] = listener end },
      core = { view = { visible = function() return open end } },
    }
    map("i", "<C-n>", function() open = true feed("<C-u>next", "in") end)
    map("i", "<CR>", function()
      if not open then return feed("<CR>", "in") end
      open = false
      feed("<C-u>word", "in")
      vim.defer_fn(function() listeners.confirm_done({}) end, 20)
    end)
  end })`;

describe("completion", () => {
  testCases({
    "CTRL-Y accepts from the built-in menu": {
      after: "O a l",
      steps: [
        ["<C-n>", "TextChangedI"],
        ["<C-n>", "TextChangedI"],
        ["<C-y>", "completion_accept"],
      ],
      recorded: true,
    },
    "typing on after the only match is a key": {
      after: "O d e <C-n>",
      steps: [["x", "key_char"]],
      text: ["deltax"],
    },
    "typing on with the menu open is a key": { after: "O a l <C-n>", steps: [["x", "key_char"]] },
    "CTRL-E does not accept": { after: "O a l <C-n>", steps: [["<C-e>", "TextChangedI"]] },
    "Enter accepts if it breaks no line": {
      given: `vim.o.completeopt = "menuone,noinsert"`,
      after: "O a l <C-n>",
      steps: [["<CR>", "completion_accept"]],
      text: ["alpha", "alpha (beta) gamma"],
    },
    "Enter that breaks the line does not": { after: "O a l <C-n>", steps: [["<CR>", "key_enter"]] },
    "a mapping that calls complete() and feeds CTRL-X CTRL-Z does not accept": {
      given: `map("i", "<F2>", function() vim.fn.complete(1, { "word" }) feed("<C-x><C-z>", "in") end)`,
      after: "O",
      steps: [["<F2>", "TextChangedI"]],
      wait: 200,
    },
    "blink.cmp: the next item, a cancel, and an accept that waits for its server": {
      given: BLINK,
      after: "O p",
      steps: [
        ["<C-n>", "TextChangedI"],
        ["<C-e>", "TextChangedI"],
        ["<C-n>", "TextChangedI"],
        ["<CR>", "completion_accept"],
        ["x", "key_char"],
      ],
      wait: 250,
      since: 10,
      recorded: true,
    },
    "blink.cmp: an accept that is told before its key": {
      given: BLINK,
      after: "O p",
      steps: [
        ["<C-y>", "completion_accept"],
        ["x", "key_char"],
      ],
      wait: 250,
    },
    "nvim-cmp: the next item, an accept, and Enter with no menu": {
      given: CMP,
      after: "O p",
      steps: [
        ["<C-n>", "TextChangedI"],
        ["<CR>", "completion_accept"],
        ["<CR>", "key_enter"],
      ],
      wait: 250,
      since: 10,
    },
    "a plugin that has changed costs nothing but its accept": {
      given: `package.loaded.cmp = {} package.loaded["blink.cmp.completion.windows.menu"] = {}
        map("i", "<F2>", function() api.nvim_set_current_line("word") end)`,
      after: "O",
      steps: [
        ["x", "key_char"],
        ["<F2>", "TextChangedI"],
      ],
    },
  });
});
