import { expect } from "vitest";
import { type Act, startShim, until } from "./editor.ts";

const SIGNALS = ["command_success", "command_failure", "attention", "assistant_done", "debug_stop"];
const hertz = (signal: string) => 500 + 300 * SIGNALS.indexOf(signal);

export const SUCCESS = ["command_success"];
export const FAILURE = ["command_failure"];
export const ATTENTION = ["attention"];
export const DONE = ["assistant_done"];

/** Lua that imitates avante.nvim. `ask` starts a request, `stop` ends it, and `confirm` asks for a permission. */
export const AVANTE = `local sidebar, llm, helpers = {}, {}, {}
  package.loaded.avante = { get = function(makes_current) assert(makes_current == false) return sidebar end }
  package.loaded["avante.llm"], package.loaded["avante.llm_tools.helpers"] = llm, helpers
  STOPS = {}
  function llm.stream(request) REQUEST = request end
  function helpers.confirm(_, style)
    if style == "buttons" then sidebar.permission_handler = function() return style end end
    return style == "popup" and {} or nil
  end
  function ask(request)
    llm.stream(vim.tbl_extend("keep", request or {}, { on_stop = function(stop) table.insert(STOPS, stop.reason) end }))
  end
  function stop(reason, error) REQUEST.on_stop({ reason = reason, error = error }) end
  function confirm(style) return helpers.confirm("Run it?", style) end`;

interface Options {
  /** Lua that runs before `setup`. */
  given?: string;
  /** Lua for more of `setup`'s options. */
  options?: string;
  env?: Record<string, string>;
}

/** An editor whose theme gives each notification a pitch, and records its callback's arguments in NOTIFICATIONS. */
export async function startNotifications({ given = "", options = "", env }: Options = {}) {
  const entries = SIGNALS.map((name) => `{ signal = "${name}", sound = beep(${hertz(name)}), callback = keep }`);
  const editor = await startShim({
    env,
    init: `NOTIFICATIONS = {}
      function keep(sound, args) table.insert(NOTIFICATIONS, { signal = args.signal, data = args.data }) p1.mix(sound) end
      function fire(pattern, data) vim.api.nvim_exec_autocmds("User", { pattern = pattern, data = data }) end
      ${given}`,
    setup: `{ output = RECORD, theme = { ${entries.join(",")} }, ${options} }`,
  });

  /** Checks the signals that follow an act, in the callback and in what the host is sent. Gives their data. */
  async function expectNotifications(act: Act, expected: string[]) {
    await editor.lua("NOTIFICATIONS = {}");
    const tones = await editor.tones(act);
    const notifications = await editor.lua("return NOTIFICATIONS");
    expect(
      notifications.map(({ signal }) => signal),
      String(act),
    ).toEqual(expected);
    expect(tones).toEqual(expected.map(hertz));
    expect(await editor.messages()).toEqual([]);
    expect(await editor.lua("return vim.fn.execute('messages')")).not.toMatch(/player-one|stack traceback/);
    return notifications.map(({ data }) => data);
  }

  /** Waits until a Lua expression is true. The editor's clock stands still meanwhile. */
  const untilLua = (expression: string) => until(() => editor.lua(`return ${expression}`));

  return { ...editor, expectNotifications, untilLua };
}
