import { expect } from "vitest";
import { sleep, startEditor } from "./editor.ts";
import { bursts, heard } from "./listen.ts";

const SIGNALS = ["command_success", "command_failure", "attention", "assistant_done", "debug_stop"];
const hertz = (signal: string) => 500 + 300 * SIGNALS.indexOf(signal);
/** Longer than a burst is held. */
const SETTLE_MS = 480;

interface Options {
  /** Lua that runs before `setup`. */
  given?: string;
  /** Lua for more of `setup`'s options. */
  options?: string;
  env?: Record<string, string>;
}

/** An editor whose theme gives each kind of news a pitch, and keeps what its callback is told. */
export async function startNews({ given = "", options = "", env }: Options = {}) {
  const entries = SIGNALS.map((name) => `{ signal = "${name}", sound = beep(${hertz(name)}), callback = keep }`);
  const editor = await startEditor({
    env,
    init: `NEWS = {}
      function keep(sound, args) table.insert(NEWS, { signal = args.signal, data = args.data }) p1.mix(sound) end
      function fire(pattern, data) vim.api.nvim_exec_autocmds("User", { pattern = pattern, data = data }) end
      ${given}`,
    setup: `{ output = RECORD, theme = { ${entries.join(",")} }, ${options} }`,
  });

  /** Checks the signals that follow some Lua or an act, in the callback and in the recording. Gives their data. */
  async function expectNews(act: string | (() => unknown), expected: string[], silence = 0) {
    await editor.lua("NEWS = {}");
    const samples = await editor.listen(async () => {
      await (typeof act === "string" ? editor.lua(act) : act());
      await expect.poll(() => editor.lua("return #NEWS")).toBeGreaterThanOrEqual(expected.length);
      await sleep(silence);
    }, SETTLE_MS);
    const news = await editor.lua("return NEWS");
    expect(
      news.map(({ signal }) => signal),
      String(act),
    ).toEqual(expected);
    expect(heard(samples, SIGNALS.map(hertz)).sort()).toEqual([...new Set(expected)].map(hertz).sort());
    expect(bursts(samples)).toHaveLength(expected.length);
    expect(await editor.messages()).toEqual([]);
    expect(await editor.lua("return vim.fn.execute('messages')")).not.toMatch(/player-one|stack traceback/);
    return news.map(({ data }) => data);
  }

  async function health(): Promise<string> {
    await editor.nvim.command("silent! checkhealth player-one");
    const text = () => editor.lua("return table.concat(vim.fn.getline(1, '$'), ' ')");
    await expect.poll(text).toContain("overseer.nvim");
    const report = await text();
    await editor.nvim.command("bwipeout!");
    return report;
  }

  return { ...editor, expectNews, health };
}

export const SUCCESS = ["command_success"];
export const FAILURE = ["command_failure"];
export const ATTENTION = ["attention"];
