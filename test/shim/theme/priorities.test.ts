// Which entry plays when a signal and an event describe the same action.
import { expect, test } from "vitest";
import { startScene, testCases } from "../../support/actions.ts";
import { startShim } from "../../support/editor.ts";

const plain = (event: string, more = "") => `{ event = "${event}", desc = "plain", sound = beep(500), ${more} }`;
const REPORT = `function report(name) require("player-one.agent").report(name) end`;
const signal = (name: string) => `{ signal = "${name}", sound = beep(700) }`;

test.for([
  ["SearchWrapped", "search_wrap", "/delta<CR>", "n"],
  ["RecordingEnter", "macro_start", "", "qa"],
  ["RecordingLeave", "macro_stop", "qa", "q"],
  ["CompleteDone", "completion_accept", "O a l <C-n>", "<C-y>"],
  ["InsertEnter", "delete", "", "cw"],
  ["TextYankPost", "delete", "", "dd"],
  ["TextChanged", "undo", "x", "u"],
  ["TextChangedI", "key_char", "A", "x"],
  ["CursorMovedI", "key_char", "A", "x"],
  ["CursorMoved", "paste", "yy", "p"],
])("a plain entry for %s gives way to %s, and plays without it", async ([event, name, after, keys]) => {
  const alone = await startScene({ given: `THEME = { ${plain(event)} }`, after });
  expect(await alone.step(keys, 1)).toEqual(["plain"]);
  const both = await startScene({ given: `THEME = { ${plain(event)}, ${signal(name)} }`, after });
  expect(await both.step(keys, 1)).toEqual([name]);
});

test.for([
  ["key_char", "x"],
  ["key_space", "<Space>"],
  ["key_enter", "<CR>"],
  ["key_backspace", "<BS>"],
])("with %s off, and no other typing signal, its key plays no general edit", async ([name, key]) => {
  const given = `THEME = { ${plain("TextChangedI", "by_user = true")}, ${signal(name)} }`;
  const e = await startScene({ given, options: `theme_config = { user = { ${name} = false } }`, after: "A" });
  expect([await e.step(key, 0), await e.step("<C-t>", 1)]).toEqual([[], ["plain"]]);
});

testCases({
  "a plain fallback gives way to the action's sound, but not to one from a while ago": {
    given: `THEME = { ${plain("User", "fallback = true")}, { event = "TextYankPost", by_user = true, sound = beep(700) } }
      map("n", "Q", "yy<Cmd>doautocmd User<CR>")`,
    steps: [
      ["Q", "TextYankPost"],
      [`lua vim.cmd("doautocmd User")`],
      [`lua vim.wait(400) vim.cmd("doautocmd User")`, "plain"],
    ],
  },
  "news that no key has caused leaves the action its own sound": {
    given: `THEME = { ${plain("CursorMoved", "by_user = true, fallback = true")}, ${signal("debug_stop")}, ${signal("diagnostic_error")} }
      map("n", "Q", function() p1.emit("debug_stop") p1.emit("diagnostic_error") vim.fn.cursor(2, 1) end)`,
    steps: [["Q", "debug_stop", "diagnostic_error", "plain"]],
  },
  "leaving the command line counts only if the user was on it": {
    given: `THEME = { ${plain("CmdlineLeave", "by_user = true")} } map("n", "Q", ":echo<CR>")`,
    steps: [["Q"], [":"], ["<Esc>", "plain"]],
  },
  "typing with the menu open is TextChangedP": {
    given: `THEME = { ${plain("TextChangedP", "by_user = true")} } vim.o.completeopt = "menuone,noselect"`,
    steps: [["O"], ["a"], ["<C-n>", "plain"], ["l", "plain"]],
    since: 10,
  },
  "edit is the level of other edits while typing": {
    options: "theme_config = { user = { edit = false } }",
    after: "A",
    steps: [["<C-t>"], ["x", "key_char"]],
  },
});

test("the built-in themes' marks on lines are off by default", async () => {
  const e = await startShim({ setup: "{}" });
  await e.sent();
  expect(await e.sent(`p1.emit("line_breakpoint") p1.emit("line_folded") p1.emit("line_changed")`)).toEqual([]);
  expect(await e.sent(`p1.emit("line_error")`)).toHaveLength(1);
});

test("a burst of notifications that goes on plays after 1.5 s, and a failure at once", async () => {
  const given = `THEME = { ${signal("attention")}, ${signal("command_failure")} }
    ${REPORT}`;
  const e = await startScene({ given });
  expect(await e.step(`lua every(200, 20, function() report("attention") end)`, 0, 1500)).toEqual([]);
  expect(await e.step("lua return", 0, 500)).toEqual(["attention"]);
  expect(await e.step(`lua report("command_failure")`, 0, 10)).toEqual(["command_failure"]);
});

test.each(["", `pattern = "*.txt"`])("a save with %j is sent before the rest of its mapping runs", async (pattern) => {
  const given = `THEME = { { event = "BufWritePost", by_user = true, ${pattern}${pattern && ","}
      callback = function() SAVES = (SAVES or 0) + 1 end } }
    map("n", "Q", "<Cmd>silent write<CR><Cmd>lua SEEN = SAVES<CR>")`;
  const e = await startScene({ given });
  await e.step("Q", 0);
  expect(await e.lua("return { SEEN, SAVES }")).toEqual([1, 1]);
});

testCases({
  "a failure that has no sound still silences the success beside it": {
    given: `THEME = { ${signal("assistant_done")} } ${REPORT}`,
    steps: [
      [`lua report("assistant_done") report("command_failure")`],
      [`lua report("assistant_done")`, "assistant_done"],
    ],
    wait: 500,
  },
  "a plain entry for the end of :make gives way to its result, and not to an agent's news": {
    given: `THEME = { ${plain("QuickFixCmdPost")}, ${signal("command_failure")}, ${signal("attention")} } ${REPORT}`,
    steps: [
      [`lua vim.o.makeprg = "false" vim.cmd("silent make!")`, "command_failure"],
      [`lua report("attention") vim.cmd("doautocmd QuickFixCmdPost other")`, "plain", "attention"],
    ],
    wait: 700,
  },
  "a miss at a hit-enter prompt obeys the switches": {
    given: "vim.o.cmdheight = 1",
    after: `lua vim.fn.setreg("/", ("x"):rep(200)) vim.b.player_one = false`,
    steps: [["n"], ["<CR>"]],
  },
  "switching off the sound of every key leaves the typing sounds": {
    options: `theme = { extends = THEME, { signal = "key", sound = false } }`,
    after: "A",
    steps: [["x", "key_char"]],
  },
});

test("a built-in theme's general sounds give way to a sound for every key", async () => {
  const e = await startShim({
    init: `vim.fn.setline(1, { "one", "two" })`,
    setup: `{ output = RECORD, min_interval = 0, theme = { extends = "chiptune", ${signal("key")} } }`,
  });
  for (const [before, key] of [
    ["", "j"],
    ["", "~"],
    ["A", "<C-t>"],
    ["<Esc>:", "x"],
  ]) {
    await e.sent(() => e.press([before]));
    expect(await e.tones(() => e.press([key])), key).toEqual([700]);
  }
});
