import { describe, expect, test } from "vitest";
import { startScene, testCases } from "../../support/actions.ts";
import { needNeovim } from "../../support/editor.ts";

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
    "Enter and Backspace that work through the API, and other edits that are mapped to them": {
      given: `local function edit(key, lines) map("i", key, function() api.nvim_buf_set_lines(0, 0, 1, false, lines) end) end
        edit("<CR>", { "a", "b" }) edit("<S-CR>", { "longer" }) edit("<BS>", { "long" }) edit("<Del>", { "longest" })`,
      after: "i",
      steps: [
        ["<CR>", "key_enter"],
        ["<S-CR>", "TextChangedI"],
        ["<BS>", "key_backspace"],
        ["<Del>", "TextChangedI"],
      ],
      wait: 200,
      since: 10,
    },
    "a mapped character that does nothing is silent, even after its like": {
      given: `map("i", "a", function() end)`,
      after: "A",
      steps: [["a"]],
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

  test.for(["x", "<Space>", "<CR>", "<BS>", "("])("%s is sent before other plugins' autocmds run", async (key) => {
    needNeovim(10);
    const e = await startScene({
      given: `map("i", "(", "()<Left>") api.nvim_create_autocmd({ "TextChangedI", "CursorMovedI" }, { callback = function()
        SEEN = SEEN or #RPC.sounds end })`,
      after: "A",
    });
    await e.lua("SEEN, RPC.sounds = nil, {}");
    await e.step(key, 1);
    expect(await e.lua("return SEEN")).toBe(1);
  });

  test.for([
    ["A", "InsertCharPre"],
    [":", "CmdlineChanged"],
  ])("after %s, a character is sent before Neovim fires %s", async ([after, event]) => {
    needNeovim(10);
    const given = `api.nvim_create_autocmd("${event}", { callback = function() SEEN = #RPC.sounds end })`;
    const e = await startScene({ given, after });
    await e.lua("RPC.sounds = {}");
    await e.step("x", 1);
    expect(await e.lua("return SEEN")).toBe(1);
  });

  test("a callback sees the typed text, may change it, and runs before other plugins' TextChangedI", async () => {
    const e = await startScene({
      given: `ORDER = {} api.nvim_create_autocmd("TextChangedI", { callback = function() table.insert(ORDER, "other") end })
        THEME = { { signal = "key_char", callback = function() table.insert(ORDER, vim.fn.getline(1)) vim.fn.setline(2, "set") end } }`,
      after: "O",
    });
    await e.lua("ORDER = {}");
    await e.step("x", 0);
    expect(await e.lua("return { ORDER[1], ORDER[2], vim.fn.getline(2) }")).toEqual(["x", "other", "set"]);
  });
});

/**
 * Its keys give Neovim no keys, and its edits go through `complete()`, so that `.` can repeat them.
 * An accept takes back the preview, and waits for its server before it edits and again before it fires its event.
 */
const BLINK = `
  local function write(word)
    if vim.fn.mode() == "c" then return vim.fn.setcmdline(word) end
    local options = vim.o.completeopt
    vim.o.completeopt = "" vim.fn.complete(1, { word }) vim.o.completeopt = options
    feed("<C-x><C-z>", "in")
  end
  local list, previewed = {}, false
  package.loaded["blink.cmp.completion.list"] = list
  function list.accept()
    if previewed then write("p") end
    vim.defer_fn(function() write("accepted") end, 60)
    vim.defer_fn(function() api.nvim_exec_autocmds("User", { pattern = "BlinkCmpAccept" }) end, 250)
    return true
  end
  local function key(lhs, act) map("!", lhs, function() vim.schedule(act) return "" end, { expr = true }) end
  key("<C-n>", function() previewed = true write("preview") end)
  key("<C-e>", function() previewed = false write("p") end)
  key("<C-y>", function() list.accept() end)`;

/** It loads when it is first needed, types its words, and reports an accept when its server has answered. */
const CMP = `
  api.nvim_create_autocmd({ "InsertEnter", "CmdlineEnter" }, { once = true, callback = function()
    local listeners, first, selected = {}, {}, nil
    package.loaded.cmp = {
      event = { on = function(_, name, listener) listeners[name] = listener end },
      core = { view = { get_first_entry = function() return first end } },
    }
    local function emit(name) if listeners[name] then listeners[name]({ entry = selected }) end end
    local function close(word) emit("complete_done") first, selected = nil, nil feed("<C-u>" .. word, "in") end
    map("!", "<C-n>", function() selected = {} feed("<C-u>next", "in") end)
    map("!", "<C-e>", function() close("p") end)
    map("!", ".", function() selected.confirmed = true close("word.") end)
    map("!", "<CR>", function()
      local entry = selected or first
      if not entry then return feed("<CR>", "in") end
      entry.confirmed = true
      close("word")
      vim.defer_fn(function() emit("confirm_done") end, 250)
    end)
  end })`;

/** Its menu is a window of its own, and its keys call it through the expression register. */
const COC = String.raw`
  vim.g.did_coc_loaded, vim.g.selected = 1, 0
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder .. "/autoload/coc", "p")
  vim.opt.runtimepath:append(folder)
  vim.fn.writefile(vim.split([[
    function coc#pum#has_item_selected()
      return g:selected
    endfunction
    function coc#pum#_navigate()
      let g:selected = 1
      call setline(".", "next")
      return ""
    endfunction
    function coc#pum#close(kind)
      call setline(".", g:selected && a:kind == "confirm" ? "word" : "typed")
      let g:selected = 0
      return ""
    endfunction]], "\n"), folder .. "/autoload/coc/pum.vim")
  vim.cmd([[
    inoremap <silent> <Tab> <C-r>=coc#pum#_navigate()<CR>
    inoremap <silent> <C-e> <C-r>=coc#pum#close('cancel')<CR>
    inoremap <silent> <CR> <C-r>=coc#pum#close('confirm')<CR>]])`;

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
        ["<C-y>", "completion_accept"],
        ["x", "key_char"],
      ],
      wait: 350,
      since: 10,
      recorded: true,
    },
    "blink.cmp: an accept that is reported before its key": {
      given: BLINK,
      after: "O p",
      steps: [
        ["<C-y>", "completion_accept"],
        ["x", "key_char"],
      ],
      wait: 350,
      since: 10,
      text: ["acceptedx"],
    },
    "blink.cmp: an accept that is switched off is an edit": {
      given: BLINK,
      options: "theme_config = { user = { completion_accept = false } }",
      after: "O p",
      steps: [["<C-y>", "TextChangedI"]],
      wait: 350,
      since: 10,
    },
    "blink.cmp: on the command line": {
      given: BLINK,
      after: ": p",
      steps: [
        ["<C-n>", "CmdlineChanged"],
        ["<C-e>", "CmdlineChanged"],
        ["<C-n>", "CmdlineChanged"],
        ["<C-y>", "completion_accept"],
        ["x", "CmdlineChanged"],
        [`lua vim.fn.setcmdline("by no key")`],
      ],
      wait: 350,
      since: 10,
    },
    "nvim-cmp: the next item, a slow accept, Enter with no menu, a cancel, and a character that commits": {
      given: CMP,
      after: "O p",
      steps: [
        ["<C-n>", "TextChangedI"],
        ["<CR>", "completion_accept"],
        ["<CR>", "key_enter"],
        ["<C-n>", "TextChangedI"],
        ["<C-e>", "TextChangedI"],
        ["<C-n>", "TextChangedI"],
        [".", "key_char"],
      ],
      wait: 350,
      since: 10,
    },
    "nvim-cmp: an accept on the command line, with no item selected": {
      given: CMP,
      after: ": p",
      steps: [["<CR>", "completion_accept"]],
      wait: 350,
    },
    "coc.nvim: the next item, a cancel, Enter with no item selected, and an accept": {
      given: COC,
      after: "O p",
      steps: [
        ["<Tab>", "TextChangedI"],
        ["<C-e>", "TextChangedI"],
        ["<CR>", "TextChangedI"],
        ["<Tab>", "TextChangedI"],
        ["<CR>", "completion_accept"],
      ],
      text: ["word"],
    },
    "coc.nvim: an accepted snippet selects its field silently": {
      given: COC,
      after: "O p <Tab>",
      steps: [["<CR>", "completion_accept"], [`lua feed("<Esc>zvv2ho<C-g>", "nt")`], ["x", "key_char"]],
      since: 10,
    },
    "a plugin that has changed costs nothing but its accept": {
      given: `package.loaded.cmp = {} package.loaded["blink.cmp.completion.list"] = {}
        map("i", "<F2>", function() api.nvim_set_current_line("word") end)`,
      after: "O",
      steps: [
        ["x", "key_char"],
        ["<F2>", "TextChangedI"],
      ],
    },
  });
});
