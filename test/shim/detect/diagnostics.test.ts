import { testCases } from "../../support/actions.ts";
import { NVIM_MINOR } from "../../support/editor.ts";

const ERROR_ON_3 = "lua diagnose({ [3] = 1 }) vim.wait(200)";

testCases({
  "]d arrives on the error": {
    given: `if vim.fn.maparg("]d") == "" then map("n", "]d", function() vim.diagnostic.goto_next({ float = false }) end) end`,
    after: ERROR_ON_3,
    steps: [
      ["] d", "line_error"],
      ["l", "CursorMoved"],
    ],
    recorded: true,
  },
  "a search arrives on the error": {
    after: ERROR_ON_3,
    steps: [
      ["/ n", "CmdlineEnter", "CmdlineChanged"],
      ["<CR>", "line_error"],
    ],
  },
  "an edit that ends on the error gets the sound of the edit": {
    after: ERROR_ON_3,
    steps: [
      ["4 G", "CursorMoved"],
      ["> k", "TextChanged"],
    ],
  },
  "an error outranks a warning on its line, and a hint is nothing": {
    after: `lua diagnose({ [2] = 2, [3] = 2, [4] = 4 }) diagnose({ [3] = 1 }, "other") vim.wait(200)`,
    steps: [
      ["j", "line_warning"],
      ["j", "line_error"],
      ["j", "CursorMoved"],
    ],
  },
  "a new error that waited in Insert mode plays after CTRL-C": {
    after: "A",
    steps: [["lua diagnose({ [3] = 1 })"], ["<C-c>", ...(NVIM_MINOR < 10 ? [] : ["InsertLeave"]), "diagnostic_error"]],
    wait: 200,
  },
  "Escape on a line that has just gained an error plays the mode, then the error": {
    after: "o x",
    steps: [["lua diagnose({ [2] = 1 })"], ["<Esc>", "InsertLeave", "diagnostic_error"]],
    wait: 200,
    recorded: true,
  },
  "diagnostics that are switched off are silent": {
    given: "vim.diagnostic.enable(false)",
    steps: [["lua diagnose({ [2] = 1 })"], ["j", "CursorMoved"], ["lua diagnose({})"]],
    wait: 600,
    since: 10,
  },
  "so are those of one buffer or source, and switching them off does not count as clearing them": {
    after: ERROR_ON_3,
    steps: [
      [
        `lua vim.diagnostic.enable(false, { ns_id = api.nvim_create_namespace("test") }) diagnose({ [2] = 1, [3] = 1 })`,
      ],
      ["j", "CursorMoved"],
      [`lua vim.diagnostic.enable(false, { bufnr = 0 }) diagnose({ [3] = 1 }, "other")`],
      ["j", "CursorMoved"],
    ],
    wait: 600,
    since: 10,
  },
  "a line added above an error moves the cue with the sign": {
    after: ERROR_ON_3,
    steps: [
      ["y y p", "TextYankPost", "paste"],
      ["j", "CursorMoved"],
      ["j", "line_error"],
    ],
  },
  "and it stays there when another source publishes": {
    after: ERROR_ON_3,
    steps: [["y y p", "TextYankPost", "paste"], [`lua diagnose({ [9] = 2 }, "other")`], ["2 j", "line_error"]],
    since: 8,
  },
  "an error that is published again where it was is there again": {
    after: ERROR_ON_3,
    steps: [["y y p", "TextYankPost", "paste"], ["lua diagnose({ [3] = 1 })"], ["j", "line_error"]],
  },
  "an error that has moved or gone is no longer where it was": {
    after: ERROR_ON_3,
    steps: [
      ["lua diagnose({ [4] = 1 })"],
      ["3 G", "CursorMoved"],
      ["j", "line_error"],
      ["k", "CursorMoved"],
      ["lua diagnose({})", "diagnostics_clear"],
      ["j", "CursorMoved"],
    ],
  },
  "an error beyond the end is on the last line, and a new theme's marks replace the old": {
    after: "lua diagnose({ [200] = 1 }) vim.wait(200)",
    steps: [
      ["G", "line_error"],
      ["lua p1.load_theme(THEME) diagnose({ [1] = 1 })"],
      ["k", "CursorMoved"],
      ["j", "CursorMoved"],
    ],
  },
  "errors in another buffer are silent, and so is unloading it": {
    given: `function elsewhere() vim.fn.bufload(vim.fn.bufadd("b.txt")) return vim.fn.bufnr("b.txt") end`,
    steps: [
      [`lua vim.diagnostic.set(api.nvim_create_namespace("x"), elsewhere(), { { lnum = 0, col = 0, message = "m" } })`],
      [`lua vim.cmd("bunload " .. elsewhere())`],
    ],
    wait: 1000,
  },
  "a clear in a file that is not being checked plays after its longer wait, without a key": {
    after: ERROR_ON_3,
    steps: [["lua diagnose({})"], ["lua vim.wait(200)"], ["lua vim.wait(200)", "diagnostics_clear"]],
  },
  "with a server attached, a clear that is taken back 700 ms later is silent": {
    given: `vim.lsp.get_clients = function() return { {} } end`,
    after: ERROR_ON_3,
    steps: [["lua diagnose({}) vim.defer_fn(function() diagnose({ [3] = 1 }) end, 700)"]],
    wait: 1100,
  },
  "a clear that is taken back 400 ms later is silent": {
    after: ERROR_ON_3,
    steps: [["lua diagnose({}) vim.defer_fn(function() diagnose({ [3] = 1 }) end, 400)"]],
    wait: 1000,
    recorded: true,
  },
  "after an edit, so is one that is taken back 700 ms later, and one that lasts plays": {
    after: ERROR_ON_3,
    steps: [
      [`lua vim.fn.setline(1, "x") diagnose({}) vim.defer_fn(function() diagnose({ [3] = 1 }) end, 700)`],
      ["lua diagnose({})", "diagnostics_clear"],
    ],
    wait: 1100,
  },
  "a new error in the middle of a command does not replace its sound": {
    given: `map("n", "s", function() diagnose({ [3] = 1 }) vim.wait(300) vim.cmd("normal! j") end)`,
    steps: [["s", "diagnostic_error", "CursorMoved"]],
  },
});
