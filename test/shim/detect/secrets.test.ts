// What may be a password must leave no trace of its characters.
import { describe, expect, test } from "vitest";
import { needNeovim, type Shim, startShim, until } from "../../support/editor.ts";
import { SHIM } from "../../support/shim-internals.ts";

/** KEYS has what a callback is told, and SENT each sound's message to the host without its time and its ids. */
const WATCHING = `KEYS, SENT = {}, {}
  local notify = vim.rpcnotify
  function vim.rpcnotify(channel, name, method, reply, ...)
    local first = ...
    if method == "trigger" then table.insert(SENT, vim.inspect({ first, select(3, ...) })) end
    if method == "play" then table.insert(SENT, vim.inspect({ first.key, first.sound })) end
    return notify(channel, name, method, reply, ...)
  end
  function read() repeat local key = vim.fn.getcharstr() until key == "\\r" end
  vim.cmd([[
    function Read()
      while getcharstr() != "\\r" | endwhile
    endfunction
  ]])`;

const SETUP = `{ output = RECORD, debug = true, min_interval = 0, theme = { extends = "chiptune",
  { signal = "key", sound = { by_key = { a = beep(500), other = beep(700) } } },
  { signal = "key", sound = beep(900), callback = function(sound, args)
    table.insert(KEYS, args.data.key or "?") p1.mix(sound)
  end },
} }`;

const mapped = (rhs: string, mode = "n") => `vim.keymap.set("${mode}", "<F2>", ${rhs})`;

/** Lua that sets a prompt up, and the keys that open it. */
const PROMPTS: Record<string, [given: string, keys: string[]]> = {
  "inputsecret()": [mapped(`function() vim.fn.inputsecret("? ") end`), ["<F2>"]],
  "input()": [mapped(`function() vim.fn.input("? ") end`), ["<F2>"]],
  "a terminal": [`vim.cmd("terminal stty -echo; cat >/dev/null")`, ["i"]],
  "a Lua mapping's getchar()": [mapped("read"), ["<F2>"]],
  "the same in Insert mode": [mapped("read", "i"), ["i", "<F2>"]],
  "the same in a coroutine": [mapped("function() coroutine.wrap(read)() end"), ["<F2>"]],
  "a timer's getchar()": [mapped("function() vim.defer_fn(read, 10) end"), ["<F2>"]],
  "a Vimscript function's getchar()": [mapped(`"<Cmd>call Read()<CR>"`), ["<F2>"]],
  "an expression mapping's getchar()": [`vim.cmd("nnoremap <expr> <F2> Read() ? '' : ''")`, ["<F2>"]],
  "getchar() on the command line": ["", [`:while getchar() != 13 | endwhile<CR>`]],
  "getchar() in an autocmd that a plain command fires": [`vim.cmd("autocmd WinNew * call Read()")`, ["<C-w>", "s"]],
};

const PASSWORDS = [
  ["a", "a", "b", "a", "c", "d", "e", "<BS>", "<CR>"],
  ["<Space>", "*", "ж", "<lt>", "p", "N", "<k5>", "<BS>", "<CR>"],
];

const why = (e: Shim) => e.lua(`return vim.fn.execute("PlayerOne why")`);

async function tracesOf(given: string, opening: string[], password: string[]) {
  const e = await startShim({ init: WATCHING, setup: SETUP });
  await e.lua(given);
  await e.press(opening);
  await e.press(password);
  const [keys, sent, log] = await e.lua(`return { KEYS, SENT, ${SHIM.log} }`);
  const triggers = log.filter((line: string) => line.includes("trigger")).map((line: string) => line.slice(9));
  return { keys: keys.slice(-password.length), sent, triggers, why: await why(e) };
}

describe("two passwords leave the same traces", () => {
  test.for(Object.entries(PROMPTS))("at %s", async ([, [given, opening]]) => {
    const [first, second] = await Promise.all(PASSWORDS.map((password) => tracesOf(given, opening, password)));
    expect(first.keys).toEqual([..."???????", "<BS>", "<CR>"]);
    expect(first.sent.length).toBeGreaterThanOrEqual(2 * first.keys.length);
    expect(second).toEqual(first);
  });

  test("at a getchar() that another program calls", async () => {
    needNeovim(10);
    const e = await startShim({ init: WATCHING, setup: SETUP });
    for (const key of "ab") {
      const read = e.nvim.call("getcharstr");
      await e.elapse(100);
      await e.input(key);
      expect(await read).toBe(key);
    }
    expect(await e.lua("return KEYS")).toEqual(["?", "?"]);
  });
});

test("keys have their names on the command line, in a search, and at a hit-enter prompt", async () => {
  needNeovim(10);
  const e = await startShim({ init: `${WATCHING} ${mapped(`"<Cmd>version<CR>"`)}`, setup: SETUP });
  await e.press([":", "x", "<Esc>", "/", "y", "<Esc>", "<F2>", "j"]);
  expect((await e.lua("return KEYS")).join(" ")).toBe(": x <Esc> / y <Esc> <F2> j");
});

test("keys have their names again after the prompt, and in a terminal's Normal mode", async () => {
  const e = await startShim({ init: `${WATCHING} ${mapped("read")}`, setup: SETUP });
  await e.press(["<F2>", "x", "<CR>", "f", "y"], 1000);
  await e.lua(`vim.cmd("terminal cat")`);
  await e.press(["i", "x", "<C-\\>", "<C-n>"]);
  await until(async () => (await e.nvim.mode).mode !== "t");
  await e.press(["k"]);
  expect((await e.lua("return KEYS")).slice(1).join(" ")).toBe("? <CR> f y i ? ? ? k");
});
