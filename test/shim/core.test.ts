import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { luaTypes, READ_TABLES, TYPES_FILE } from "../../scripts/manual/lua-types.ts";
import { needNeovim, type Shim, startShim } from "../support/editor.ts";

/** The features that are loaded after some typing, by their first name. */
async function featuresAfterTyping(e: Shim) {
  expect(await e.sent(() => e.press(["i", "a", "<Esc>"]))).not.toEqual([]);
  const modules: string[] = await e.lua("return vim.tbl_keys(package.loaded)");
  const features = new Set(modules.flatMap((name) => /^player-one\.features\.(\w+)/.exec(name)?.[1] ?? []));
  // The test's own call of `status` has loaded it.
  features.delete("host_controls");
  return [...features].sort();
}

test("a theme of plain events loads no feature", async () => {
  const e = await startShim({ setup: `{ output = RECORD, theme = { { event = "InsertEnter", sound = beep(500) } } }` });
  expect(await featuresAfterTyping(e)).toEqual([]);
});

test("the default theme loads only signals, their detection, and what plays its start sound", async () => {
  expect(await featuresAfterTyping(await startShim({ setup: "" }))).toEqual(["detect", "play", "signals"]);
});

test("the generated types are those of the code's tables", async () => {
  const e = await startShim({ setup: false });
  expect(readFileSync(TYPES_FILE, "utf8")).toBe(luaTypes(await e.lua(READ_TABLES)));
});

test("a disabled plugin listens to no key, and to no event of the theme", async () => {
  needNeovim(10);
  const e = await startShim({ init: "BEFORE = vim.on_key()", setup: "" });
  const listeners = () =>
    e.lua(`local autocmds = vim.tbl_filter(function(autocmd)
      return (autocmd.group_name or ""):find("^PlayerOne") and autocmd.event:find("^[CIT]")
    end, vim.api.nvim_get_autocmds({}))
    return { vim.on_key() - BEFORE, #autocmds > 0 }`);
  expect(await listeners()).toEqual([1, true]);
  await e.lua("p1.disable()");
  expect(await listeners()).toEqual([0, false]);
});

test("emit does nothing before setup, while disabled, and for a signal that the theme lacks", async () => {
  const e = await startShim({ setup: false });
  const emit = `p1.emit("mine")`;
  expect(await e.sent(`${emit} p1.setup({ output = RECORD, theme = "minimal" }) p1.disable() ${emit}`)).toEqual([]);
  await e.lua(`p1.enable() vim.wait(10)`);
  await e.sent();
  expect([await e.sent(emit), await e.messages()]).toEqual([[], []]);
});
