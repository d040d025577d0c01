import { expect, test } from "vitest";
import { NVIM_MINOR, sleep, startEditor } from "./editor.ts";
import { bursts, heard } from "./listen.ts";

/** Keys between spaces, or `lua ` and code that no key runs; then the sounds that must follow, in order. */
export type Step = [input: string, ...sounds: string[]];

export interface Case {
  /** Lua that runs before `setup`, such as the imitation of a plugin. */
  given?: string;
  /** Lua for more of `setup`'s options. */
  options?: string;
  /** Keys that prepare the scene. What they sound is not checked. */
  after?: string;
  steps: Step[];
  /** Milliseconds for which each step is listened to, if timers are involved. */
  wait?: number;
  /** The oldest Neovim that can get it right, such as 10. */
  since?: number;
  /** Whether the recording is checked too. */
  recorded?: boolean;
  /** The buffer's first lines at the end. */
  text?: string[];
}

const pitchAt = (index: number) => 500 + 200 * index;

/**
 * THEME is the default theme with a pitch and a voice for each entry, so that two sounds for one action are both heard.
 * SOUNDED gets the name of each entry that the host is told to play.
 */
const PRELUDE = `
  map, api = vim.keymap.set, vim.api
  function feed(keys, mode) api.nvim_feedkeys(api.nvim_replace_termcodes(keys, true, true, true), mode or "n", false) end
  function diagnose(rows, source)
    local list = {}
    for row, severity in pairs(rows) do table.insert(list, { lnum = row - 1, col = 0, message = "m", severity = severity }) end
    vim.diagnostic.set(api.nvim_create_namespace(source or "test"), 0, list)
  end
  function every(ms, times, act) for i = 1, times do vim.defer_fn(act, i * ms) end end

  THEME, SOUNDED = dofile(api.nvim_get_runtime_file("themes/chiptune.lua", false)[1]), {}
  for i, entry in ipairs(THEME) do
    entry.sound, entry.voice = beep(${pitchAt(0)} + 200 * (i - 1), 0.05), i
    if entry.event == "VimEnter" then entry.sound = beep(0) end
  end
  function name_of(entry) return entry.desc or entry.signal or entry.event[1] or entry.event end
  local notify, names = vim.rpcnotify, {}
  vim.rpcnotify = function(channel, kind, method, reply, first, ...)
    if method == "theme" then
      for _, spec in ipairs(first) do
        local list = spec.path:find("extends") and THEME or p1.theme
        names[spec.id] = name_of(list[tonumber(spec.path:match("%d+"))])
      end
    elseif method == "trigger" then
      table.insert(SOUNDED, names[first])
    end
    return notify(channel, kind, method, reply, first, ...)
  end`;

const TEXT = `local lines = { "alpha (beta) gamma", "delta", "alpine", "" }
  for i = 5, 100 do lines[i] = "line " .. i end
  vim.fn.writefile(lines, "a.txt") vim.fn.writefile({ "other" }, "b.txt")
  vim.cmd("silent edit a.txt")`;

/** An editor on the file a.txt, with the default theme's entries. */
export async function startScene({ given = "", options = "", after = "" }: Partial<Case> = {}) {
  const editor = await startEditor({
    init: `${PRELUDE}\n${given}`,
    setup: `{ output = RECORD, master_volume = 0.3, min_interval = 0, theme = THEME, ${options} }`,
  });
  await editor.lua(TEXT);

  async function act(input: string) {
    if (input.startsWith("lua ")) await editor.lua(input.slice(4));
    else await editor.press(input.split(" "), 40);
  }
  const sounded = (): Promise<string[]> => editor.lua("return SOUNDED");

  /** The sounds of one step. A busy machine gets time to give as many as are expected. */
  async function hear(input: string, count: number, wait = 60) {
    await editor.lua("SOUNDED = {}");
    const samples = await editor.listen(async () => {
      await act(input);
      for (let tries = 0; tries < 100 && (await sounded()).length < count; tries++) await sleep(20);
    }, wait);
    return { names: await sounded(), samples };
  }

  if (after) await hear(after, 0, 120);
  return { ...editor, hear };
}

async function run({ steps, wait, recorded, text, ...scene }: Case) {
  const e = await startScene(scene);
  const parts: string[] = await e.lua("return vim.tbl_map(name_of, THEME)");
  for (const [input, ...expected] of steps) {
    const { names, samples } = await e.hear(input, expected.length, wait ?? (recorded ? 150 : undefined));
    expect(names, input).toEqual(expected);
    if (!recorded) continue;
    const pitches = heard(
      samples,
      parts.map((_, i) => pitchAt(i)),
    );
    const found = parts.filter((_, i) => pitches.includes(pitchAt(i)));
    expect(found.toSorted(), input).toEqual(expected.toSorted());
    expect(bursts(samples).length, input).toBe(expected.length);
  }
  if (text) expect(await e.lua("return vim.fn.getline(1, ...)", text.length)).toEqual(text);
  expect(await e.lua("return vim.fn.execute('messages')")).not.toMatch(/player-one|Error/);
  expect(await e.messages()).toEqual([]);
}

/** One named test for each case. */
export function testCases(cases: Record<string, Case>): void {
  for (const [name, scene] of Object.entries(cases)) {
    test(name, ({ skip }) => {
      skip(NVIM_MINOR < (scene.since ?? 0), `it needs Neovim 0.${scene.since}`);
      return run(scene);
    });
  }
}
