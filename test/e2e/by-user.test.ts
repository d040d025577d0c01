import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { startScene, testCases } from "../support/actions.ts";
import { NVIM_MINOR, startEditor } from "../support/editor.ts";
import { heard, peak, readWav } from "../support/listen.ts";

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
    "a removed entry leaves the next most telling effect": {
      options: extending(`{ signal = "undo", sound = false }, { event = "InsertEnter", sound = false }`),
      steps: [["x", "delete"], ["u", "CursorMoved"], ["i"]],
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

  test.each([
    ["CursorMoved", "", "j"],
    ["CursorMoved", "i", "<Down>"],
    ["InsertLeave", "i", "<C-c>"],
    ["TextChangedI", "i", "x"],
    ["CmdlineChanged", ":", "x"],
    ["TextYankPost", "", "y y"],
  ])("clearing %s on the line after setup silences %s %s", async (event, before, keys) => {
    const e = await startScene();
    await e.lua(`p1.setup({ output = RECORD, theme = THEME }) vim.cmd("autocmd! PlayerOne ${event}") p1.status()`);
    await e.hear(before, 0);
    expect((await e.hear(keys, 0, 150)).names).toEqual([]);
    expect((await e.hear("<C-c> :w<CR>", 1, 150)).names).toContain("BufWritePost");
  });

  test.each(["chiptune", "crystal", "synth", "minimal", "typewriter"])("%s sets by_user", async (name) => {
    const e = await startScene();
    const entries = await e.lua(`return require("player-one.themes.${name}")`);
    const flags = entries.filter(({ event }) => event).map(({ by_user }) => by_user);
    expect(new Set(flags)).toEqual(new Set([true]));
  });

  test("a wrong by_user is named", async () => {
    const e = await startScene();
    await e.lua(`p1.load_theme({ { event = "InsertEnter", by_user = "yes", sound = "hit" } })`);
    expect(await e.messages()).toEqual(['player-one: theme[1].by_user: expected true or false, got "yes"']);
  });

  test("an autocmd can be cleared after a setup that leaves the plugin disabled", async () => {
    const e = await startEditor({ setup: "{ is_enabled = false }", ready: false });
    expect(await e.lua(`return (pcall(vim.api.nvim_clear_autocmds, { group = "PlayerOne" }))`)).toBe(true);
  });

  const EVENTS = `local events = vim.tbl_map(function(autocmd) return autocmd.event end, vim.api.nvim_get_autocmds({ group = "PlayerOne" }))
    table.sort(events) return events`;

  test.each(["chiptune", "crystal", "minimal", "synth", "typewriter"])(
    "%s has all its autocmds when setup returns, and keeps no others",
    async (name) => {
      const e = await startEditor({ setup: false });
      const early = await e.lua(`p1.setup({ output = RECORD, theme = "${name}" }) ${EVENTS}`);
      await e.status();
      const later = await e.lua(EVENTS);
      expect(early).toEqual(expect.arrayContaining(later));
      expect(later).toEqual(await e.lua(`p1.load_theme(require("player-one.themes.${name}")) ${EVENTS}`));
    },
  );

  test.each([
    ["an event", `vim.o.makeprg = "false" vim.cmd("silent make")`, "", true],
    ["a signal", `p1.emit("attention")`, "", true],
    ["a cleared autocmd", `vim.cmd("autocmd! PlayerOne BufWritePost")`, ":w x<CR>", false],
    ["a deleted group", `vim.api.nvim_del_augroup_by_name("PlayerOne")`, ":w x<CR>", false],
    ["disable", "p1.disable()", ":w x<CR>", false],
    ["a second setup", "p1.setup({ output = RECORD, is_enabled = false })", ":w x<CR>", false],
    ["another theme", "p1.load_theme({})", ":w x<CR>", false],
    ["nothing", "", ":w x<CR>", true],
  ])("with a built-in theme, %s on the line after setup takes effect", async (_, line, keys, sounds) => {
    // With the host running, so that no sound is too old for it.
    const e = await startEditor({ setup: false, ready: true });
    await e.lua(`p1.setup({ output = RECORD, theme = "minimal" }) ${line}`);
    await e.lua("p1.play(beep(0)) p1.status()");
    await e.press([keys], 500);
    expect([peak(readWav(e.recording).left) > 0.01, await e.messages()]).toEqual([sounds, []]);
  });

  test.each([
    `event = "BufNew"`,
    `event = { "WinNew", "BufNew" }`,
    `event = "WinNew,BufNew"`,
    `event = "BufNew", pattern = "*.txt"`,
  ])("a theme that extends a built-in one with %s sounds, or is cleared on the next line", async (fields) => {
    for (const [line, expected] of [
      ["", [500]],
      [`vim.cmd("autocmd! PlayerOne BufNew")`, []],
    ]) {
      const e = await startEditor({ setup: false });
      await e.lua(`p1.setup({ output = RECORD, extends = "minimal", { ${fields}, sound = beep(500) } }) ${line}`);
      await e.status();
      expect(heard(await e.listen(`vim.cmd("badd a.txt")`), [500])).toEqual(expected);
      expect(await e.messages()).toEqual([]);
    }
  });

  const ON_TEXT = `{ event = "BufNew", pattern = "*.txt", sound = beep(500) }`;
  const ON_LUA = `{ event = "BufNew", pattern = "*.lua", sound = beep(900) }`;

  test.each([
    ["a table", `{ ${ON_TEXT}, ${ON_LUA} }`],
    ["a file", `"both.lua"`],
    ["a list of a file and a table", `{ extends = { "minimal", "text.lua", { ${ON_LUA} } } }`],
  ])("a theme that is %s answers an event, and loses one pattern, on the line after setup", async (_, theme) => {
    const e = await startEditor({ setup: false, ready: true });
    writeFileSync(join(e.folder, "both.lua"), `return { ${ON_TEXT}, ${ON_LUA} }`);
    writeFileSync(join(e.folder, "text.lua"), `RUNS = (RUNS or 0) + 1 return { ${ON_TEXT} }`);
    await e.lua(`p1.setup({ output = RECORD, theme = ${theme} })
      vim.cmd("autocmd! PlayerOne BufNew *.lua") vim.cmd("badd a.txt") p1.status()`);
    await e.press([":silent badd a.lua<CR>"], 500);
    expect(heard(readWav(e.recording).left, [500, 900]).filter((pitch) => [500, 900].includes(pitch))).toEqual([500]);
    expect([await e.lua("return RUNS or 1"), await e.messages()]).toEqual([1, []]);
  });

  test.each([`p1.setup({ output = RECORD, theme = "mine.lua" })`, "p1.disable() p1.enable()"])(
    "a theme whose file has been spoilt plays on after %s",
    async (line) => {
      const e = await startEditor();
      writeFileSync(join(e.folder, "mine.lua"), `return { ${ON_TEXT} }`);
      await e.lua(`p1.load_theme("mine.lua")`);
      writeFileSync(join(e.folder, "mine.lua"), "return {");
      await e.lua(`${line} p1.status()`);
      expect(heard(await e.listen(`vim.cmd("badd a.txt")`), [500])).toEqual([500]);
      expect(await e.messages()).toEqual([expect.stringContaining("mine.lua:1:")]);
    },
  );

  test("an autocmd that the user adds to the group on the line after setup stays", async () => {
    const e = await startEditor({ setup: false });
    await e.lua(`p1.setup({ output = RECORD }) vim.cmd("autocmd PlayerOne User Mine echo")`);
    await e.status();
    expect(await e.lua(EVENTS)).toContain("User");
  });

  test("disabling leaves no listener behind, and enabling brings them back", async () => {
    const e = await startScene();
    await e.lua("p1.disable()");
    const count = (group: string) => e.lua("return #api.nvim_get_autocmds({ group = ... })", group);
    expect([await count("PlayerOne"), await count("PlayerOneListen")]).toEqual([0, 0]);
    expect((await e.hear("x i x <Esc>", 0)).names).toEqual([]);
    await e.lua("p1.enable() p1.status()");
    expect((await e.hear("u", 1)).names).toEqual(["undo"]);
  });
});

describe(":PlayerOne why", () => {
  const why = async (e) => (await e.lua(`return vim.fn.execute("PlayerOne why")`)).replace(/ {2,}/g, " | ").split("\n");

  test("lists each key with its entry, or the reason for silence", async () => {
    const e = await startScene({
      given: `vim.fn.setreg("q", "j")`,
      options: "theme_config = { user = { key_space = false, CursorMoved = false } }",
    });
    await e.hear("d d j z z @ q i a b <Space>", 0);
    await e.hear("lua vim.b.player_one = false", 0);
    await e.hear("c", 0);
    expect((await why(e)).slice(-8)).toEqual([
      expect.stringMatching(/^dd? \| delete \(theme\[15\]\)$/),
      "j | silent: CursorMoved: switched off (theme_config)",
      expect.stringMatching(/^zz? \| silent: nothing happened that the theme listens for$/),
      expect.stringMatching(/^@q? \| silent: a macro was running \(quiet.macro\)$/),
      "i | InsertEnter (theme[4])",
      "ab | key_char (theme[11])",
      expect.stringMatching(/ \| silent: key_space: switched off \(theme_config\)$/),
      "c | silent: key_char: switched off in this buffer (vim.b.player_one)",
    ]);
  });

  test("shows news, and keeps a password to itself", async () => {
    const e = await startScene({ given: `map("n", "<F2>", function() SECRET = vim.fn.inputsecret("? ") end)` });
    await e.hear("lua diagnose({ 1 })", 1);
    await e.press(["<F2>", "ж", "ж", "<CR>"]);
    const text = (await why(e)).join("\n");
    expect(await e.lua("return SECRET")).toBe("жж");
    expect(text).toContain("(no key) | diagnostic_error");
    expect(text).not.toContain("ж");
  });
});

test("health says what an old Neovim lacks, and only an old one", async () => {
  const e = await startScene();
  await e.nvim.command("checkhealth player-one");
  const report = () => e.lua("return table.concat(vim.fn.getline(1, '$'), ' ')");
  await expect.poll(report).toContain("entries");
  expect((await report()).includes("cannot tell typed keys from mapped ones")).toBe(NVIM_MINOR < 10);
});
