import { expect, test } from "vitest";
import { type Editor, startEditor } from "../support/editor.ts";
import { heard } from "../support/listen.ts";

const NAMES =
  `key_char key_space key_enter key_backspace completion_accept undo redo paste delete macro_start macro_stop
  search_wrap search_miss line_error line_warning diagnostic_error diagnostics_clear command_success command_failure mine
  CursorMoved TextChanged TextChangedI TextYankPost`.split(/\s+/);
const hertz = (name: string) => 500 + 200 * NAMES.indexOf(name);

/** Each signal and event has a pitch and a voice of its own, so that two sounds for one action would both be heard. */
async function start(options = "") {
  const entries = NAMES.map(
    (name) =>
      `{ ${/^[A-Z]/.test(name) ? "event" : "signal"} = "${name}", sound = beep(${hertz(name)}), voice = "${name}" }`,
  );
  const e = await startEditor({
    setup: `{ output = RECORD, master_volume = 0.3, theme = { ${entries.join(",")} }, ${options} }`,
  });
  await e.listen(`vim.fn.setline(1, { "alpha", "beta", "gamma", "delta" }) vim.o.undolevels = vim.o.undolevels`);
  return e;
}

async function expectSounds(e: Editor, steps: [keys: string, ...names: string[]][]) {
  for (const [step, ...names] of steps) {
    const x = await e.listen(async () => {
      await (step.startsWith("lua ") ? e.lua(step.slice(4)) : e.input(step));
      await e.elapse(850);
    });
    expect(
      heard(x, NAMES.map(hertz)).map((found) => NAMES[(found - 500) / 200]),
      step,
    ).toEqual(names);
  }
}

test("editing signals win over the general events", async () => {
  const e = await start();
  await expectSounds(e, [
    ...[
      ["j", "CursorMoved"],
      ["yy", "TextYankPost"],
      ["p", "paste"],
      ["u", "undo"],
      ["<C-r>", "redo"],
      ["dd", "delete"],
    ],
    ...[
      ["qa", "macro_start"],
      ["q", "macro_stop"],
      ["/alpha<CR>", "search_wrap"],
      ["/beta<CR>", "CursorMoved"],
    ],
    ...[
      ["/none<CR>", "search_miss"],
      ["n", "search_miss"],
    ],
  ]);
  await e.listen(() => e.press(["Go"]));
  await expectSounds(e, [
    ["g", "key_char"],
    ["<Space>", "key_space"],
    ["<BS>", "key_backspace"],
  ]);
  await e.listen(() => e.press(["<C-n>"]));
  await expectSounds(e, [
    ["<C-y>", "completion_accept"],
    ["<CR>", "key_enter"],
    ["é", "key_char"],
  ]);
  expect(await e.lua("return vim.fn.getline(5, 6)")).toEqual(["gamma", "é"]);
});

test("diagnostics, commands and a signal of the user's own", async () => {
  const e = await start("theme_config = { user = { TextChanged = false, TextChangedI = false } }");
  const diagnose = (list: string) => `lua vim.diagnostic.set(vim.api.nvim_create_namespace("t"), 0, { ${list} })`;
  const [error, warning] = [1, 2].map((n) => `{ lnum = ${n}, col = 0, message = "m", severity = ${n} }`);
  await expectSounds(e, [
    ...[
      [diagnose(`${error}, ${warning}`), "diagnostic_error"],
      ["j", "line_error"],
      ["l", "CursorMoved"],
      ["j", "line_warning"],
    ],
    ...[
      [diagnose(""), "diagnostics_clear"],
      ["0", "CursorMoved"],
      ["i"],
      [diagnose(error)],
      ["<Esc>", "diagnostic_error"],
    ],
    ['lua p1.emit("mine")', "mine"],
    ['lua vim.o.makeprg = "true" vim.cmd("silent make!")', "command_success"],
    ['lua vim.o.makeprg = "false" vim.cmd("silent make!")', "command_failure"],
  ]);
});

test("macros, :normal, :global and a paste are silent, unless `quiet` says otherwise", async () => {
  const e = await start();
  await e.lua(`vim.fn.setreg("a", "yypj")`);
  await expectSounds(e, [["@a"], [":normal yypx<CR>"], [":g/beta/d<CR>"], [":g/gamma/s//x/<CR>"]]);
  expect(heard(await e.listen(() => e.nvim.request("nvim_paste", ["a\nb", true, -1])), NAMES.map(hertz))).toEqual([]);
  await expectSounds(e, [["gg", "CursorMoved"]]);
  const loud = await start(`quiet = { macro = false, filetypes = { "help" }, unfocused = true }`);
  await loud.lua(`vim.fn.setreg("a", "yy")`);
  await expectSounds(loud, [["@a", "TextYankPost"], ['lua vim.cmd("doautocmd FocusLost")'], ["yy"]]);
  await expectSounds(loud, [
    ['lua vim.cmd("doautocmd FocusGained")'],
    ["yy", "TextYankPost"],
    ['lua vim.bo.filetype = "help"'],
    ["yy"],
  ]);
});
