// What the detector must not do in an editor that holds very much. bench/crowded.ts has the times.
import { expect, test } from "vitest";
import { needNeovim, startShim, until } from "../../support/editor.ts";

const SIGNALS = ["paste", "line_error", "line_warning", "diagnostic_error", "command_failure"];
const [PASTE, LINE_ERROR, LINE_WARNING, NEW_ERROR, FAILURE] = SIGNALS.map((_, i) => 100 * (i + 1));
const THEME = SIGNALS.map((signal, i) => `{ signal = "${signal}", sound = beep(${100 * (i + 1)}) }`).join();

const start = (init: string) =>
  startShim({ init, setup: `{ output = RECORD, min_interval = 0, quiet = false, theme = { ${THEME} } }` });

const counting = (owner: string, name: string) => `CALLS = 0 local real = ${owner}.${name}
  ${owner}.${name} = function(...) CALLS = CALLS + 1 return real(...) end`;

test("a large register is not copied for an edit, and is still heard when a plugin puts it", async () => {
  const e = await start(`vim.fn.setline(1, vim.fn["repeat"]({ "a line" }, 5000))
    vim.keymap.set("n", "Q", function() vim.api.nvim_buf_set_text(0, 0, 0, 0, 0, { "-- " }) end)
    vim.keymap.set("n", "R", function() vim.api.nvim_put(vim.fn.getreg('"', 1, 1), "l", true, false) end)`);
  await e.press(["yG"]);
  await e.lua(counting("vim.fn", "getreg"));
  expect([await e.tones(() => e.press(["Q", "Q"])), await e.lua("return CALLS")]).toEqual([[], 0]);
  expect(await e.tones(() => e.press(["R"]))).toEqual([PASTE]);
  expect(await e.tones(() => e.press(["yy", "R"]))).toEqual([PASTE]);
});

test("one source's diagnostics are not listed when another publishes or clears its own", async () => {
  needNeovim(10);
  const e = await start(`vim.fn.setline(1, { "a", "b", "c" })
    function publish(source, diagnostics) vim.diagnostic.set(vim.api.nvim_create_namespace(source), 0, diagnostics) end
    vim.diagnostic.config({ signs = false, underline = false, virtual_text = false })`);
  const publish = (source: string, list: string) => e.tones(`publish("${source}", { ${list} })`);
  await publish("errors", `{ lnum = 1, col = 0, message = "e", severity = 1 }`);
  await e.elapse(1000);
  await e.lua(counting("vim.diagnostic", "get"));
  await publish("warnings", `{ lnum = 2, col = 0, message = "w", severity = 2 }`);
  expect(await e.tones(() => e.press(["j", "j"]))).toEqual([LINE_ERROR, LINE_WARNING]);
  await publish("warnings", "");
  expect(await e.tones(() => e.press(["k", "j"]))).toEqual([LINE_ERROR]);
  expect(await e.tones(() => e.elapse(1000))).not.toContain(NEW_ERROR);
  expect(await e.lua("return CALLS")).toBe(0);
});

test("a flood of commands starts no timers of its own, and its last failure is heard", async () => {
  needNeovim(10);
  const e = await start("");
  const marks = String.raw`\033]133;A\007\033]133;C\007\033]133;D;%s\007`;
  const heard = await e.tones(async () => {
    await e.lua(`${counting("vim", "defer_fn")}
      ENDS = 0 vim.cmd("autocmd TermRequest * lua ENDS = ENDS + 1")
      vim.fn.termopen({ "sh", "-c", [[printf '${marks}' $(yes 0 | head -99) 1; sleep 600]] })`);
    await until(() => e.lua("return ENDS >= 300"));
    await e.elapse(1000);
  });
  expect(heard).toEqual([FAILURE]);
  expect(await e.lua("return CALLS")).toBeLessThan(10);
});
