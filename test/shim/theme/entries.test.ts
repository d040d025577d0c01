import { describe, expect, test } from "vitest";
import { startScene, testCases } from "../../support/actions.ts";
import { AUGROUPS } from "../../support/shim-internals.ts";

const theme = (entries: string) => `function entry(event, more)
    return vim.tbl_extend("force", { event = event, sound = beep(500) }, more or {}) end
  local by_user = { by_user = true }
  THEME = { ${entries} }`;
const extending = (entries: string) => `theme = { extends = THEME, ${entries} }`;

describe("entries", () => {
  testCases({
    "a plain entry is its autocmd, whoever caused it": {
      given: theme(`entry("CursorMoved"), entry("BufWritePost"), entry("InsertEnter"), entry("InsertLeave")`),
      after: "A x <Esc>",
      steps: [
        ["lua vim.fn.cursor(2, 1)", "CursorMoved"],
        [`lua vim.cmd("silent write")`, "BufWritePost"],
        [".", "InsertEnter", "InsertLeave", "CursorMoved"],
      ],
    },
    "a mapping that uses :normal sounds plain entries and signals, and a timer that does is silent": {
      given: `${theme(`entry("CursorMoved"), entry("TextYankPost"), { signal = "delete", sound = beep(700) }`)}
        map("n", "J", "<Cmd>normal! 5j<CR>") map("n", "Y", "<Cmd>normal! yy<CR>") map("n", "X", "<Cmd>normal! dd<CR>")`,
      steps: [["J", "CursorMoved"], ["Y", "TextYankPost"], ["X", "delete"], [`lua vim.cmd("normal! yyj")`]],
    },
    "by_user works for any event, and with patterns": {
      given: theme(`entry("CursorMoved", by_user), entry("BufEnter", by_user), entry("TextYankPost", by_user),
        entry("ModeChanged", { by_user = true, pattern = "*:V", desc = "lines" }), entry("ModeChanged", { by_user = true, pattern = "V:n", desc = "back" })`),
      steps: [
        [`lua vim.cmd("silent edit b.txt")`],
        ["<C-^>", "BufEnter"],
        ["V", "lines"],
        ["<Esc>", "back"],
        ["v <Esc>"],
        ["d d", "TextYankPost"],
      ],
    },
    "an entry for saving with a pattern plays after the general one": {
      given: theme(`entry("BufWritePost", { by_user = true, pattern = "*.md", desc = "markdown" }),
        entry("BufWritePost", by_user)`),
      steps: [
        [":silent<Space>w<CR>", "BufWritePost"],
        [":silent<Space>w<Space>n.md<CR>", "BufWritePost", "markdown"],
      ],
    },
    "a fallback yields to an entry that comes after it": {
      given: theme(`entry("BufWritePost", { by_user = true, fallback = true }),
        entry("BufWritePost", { by_user = true, pattern = "*.md", desc = "markdown" })`),
      steps: [
        [":silent<Space>w<CR>", "BufWritePost"],
        [":silent<Space>w<Space>n.md<CR>", "markdown"],
      ],
    },
    "entries for the same effect all sound": {
      given: theme(`entry("InsertEnter", by_user), entry("InsertEnter", { by_user = true, desc = "second" })`),
      steps: [["a", "InsertEnter", "second"]],
    },
    "a plain entry that replaces an inherited one is still the only sound": {
      given: `api.nvim_create_autocmd("BufWritePre", { callback = function() api.nvim_buf_set_lines(0, -2, -1, false, {}) end })
        map("n", "<C-s>", "<Cmd>write<CR>")`,
      options: extending(`{ event = "InsertEnter", sound = beep(500) }, { event = "BufWritePost", sound = beep(500) }`),
      steps: [
        ["<C-s>", "BufWritePost"],
        ["A", "InsertEnter"],
      ],
    },
    "and that holds behind a slow plugin": {
      given: `api.nvim_create_autocmd("CursorMovedI", { callback = function() vim.wait(400) end })`,
      options: extending(`{ event = "InsertEnter", sound = beep(500) }`),
      steps: [["A", "InsertEnter"]],
      wait: 500,
    },
    "a removed entry leaves the effect with the next priority": {
      options: extending(`{ signal = "undo", sound = false }, { event = "InsertEnter", sound = false }`),
      steps: [["x", "delete"], ["u", "TextChanged"], ["i"]],
    },
    "an entry's min_interval replaces the option, whether it is longer or shorter": {
      given: theme(`entry("CursorMoved", { min_interval = 1 }), entry("TextYankPost", { min_interval = 0 }),
        entry("InsertEnter")`),
      options: "min_interval = 10",
      steps: [
        ["j j", "CursorMoved"],
        ["lua vim.wait(1000)"],
        ["k", "CursorMoved"],
        ["Y Y", "TextYankPost", "TextYankPost"],
        ["i <Esc> i", "InsertEnter"],
      ],
    },
    "and it applies to keystrokes": {
      given: theme(`{ signal = "key", min_interval = 1, sound = beep(500) }`),
      steps: [["j j j", "key"]],
    },
    "change is in the group typing": {
      options: "theme_config = { user = { typing = false } }",
      steps: [["r x"], ["~", "CursorMoved"]],
    },
    "change has its own level": {
      options: "theme_config = { user = { change = false, move = false } }",
      steps: [["r x"], ["x", "delete"]],
    },
    "a user's own entry for TextChanged replaces change": {
      options: `${extending(`{ event = "TextChanged", by_user = true, desc = "mine", sound = beep(500) }`)}`,
      steps: [["r x", "mine"]],
    },
    "it is in the same group": {
      options: `theme_config = { user = { typing = false } },
        ${extending(`{ event = "TextChanged", by_user = true, sound = beep(500) }`)}`,
      steps: [["~", "CursorMoved"]],
    },
    "a built-in signal that a mapping emits silences a plain entry for its move": {
      given: `map("n", "Q", function() p1.emit("undo") api.nvim_win_set_cursor(0, { 3, 0 }) end)`,
      options: extending(`{ event = "CursorMoved", desc = "plain", sound = beep(500) }`),
      steps: [
        ["j", "plain"],
        ["Q", "undo"],
      ],
    },
    "a user's own signal named change keeps its name": {
      options: `theme_config = { user = { change = false } }, ${extending(`{ signal = "change", sound = beep(500) }`)}`,
      steps: [[`lua p1.emit("change")`], ["r x", "TextChanged"]],
    },
    "the switches": {
      options: "theme_config = { user = { CursorMoved = false, key_space = false, delete = false } }",
      steps: [["j"], ["d d"], ["A", "InsertEnter"], ["x", "key_char"], ["<Space>"], ["<Left>"]],
    },
    "TextChangedI = false silences all typing": {
      options: "theme_config = { user = { TextChangedI = false } }",
      after: "A",
      steps: [["x"], ["<BS>"], ["<CR>"], ["<C-t>"]],
    },
  });

  test("a wrong by_user is named", async () => {
    const e = await startScene();
    await e.lua(`p1.load_theme({ { event = "InsertEnter", by_user = "yes", sound = "hit" } })`);
    expect(await e.messages()).toEqual(['player-one: theme[1].by_user: expected true or false, got "yes"']);
  });

  test("disabling leaves no listener behind, and enabling brings them back", async () => {
    const e = await startScene();
    await e.lua("p1.disable()");
    const count = (group: string) => e.lua("return #api.nvim_get_autocmds({ group = ... })", group);
    expect([await count("PlayerOne"), await count(AUGROUPS.detector)]).toEqual([0, 0]);
    expect(await e.step("x i x <Esc>", 0)).toEqual([]);
    await e.lua("p1.enable() p1.status()");
    expect(await e.step("u", 1)).toEqual(["undo"]);
  });
});
