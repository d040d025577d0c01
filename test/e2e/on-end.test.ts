import { expect, test } from "vitest";
import { startEditor, until } from "../support/editor.ts";

async function start() {
  const init = `ENDS = {} function noting(name, opts)
    return vim.tbl_extend("force", opts or {}, { on_end = function(is_complete) table.insert(ENDS, { name, is_complete }) end })
  end`;
  const e = await startEditor({ init, ready: true });
  async function ends(count: number) {
    await until(() => e.lua(`return #ENDS >= ${count}`));
    await e.untilSilent();
    return e.lua("return ENDS");
  }
  return { ...e, ends };
}

test("on_end is called once, with whether the sound played to its end", async () => {
  const e = await start();
  await e.lua(`p1.play(beep(440, 30), noting("interrupted"))
    p1.append(beep(440, 30), noting("dropped"))
    p1.play(beep(440), noting("whole"))
    p1.mix(beep(440), noting("stopped", { loop = true })):stop()`);
  expect((await e.ends(4)).sort()).toEqual([
    ["dropped", false],
    ["interrupted", false],
    ["stopped", false],
    ["whole", true],
  ]);
});

test("on_end may play the next sound, and works in a blocking call and in a fast event", async () => {
  const e = await start();
  await e.lua(`p1.play_async(beep(440), { on_end = function()
    local timer = vim.loop.new_timer()
    timer:start(0, 0, function() p1.play(beep(440), noting("next")) timer:close() end)
  end })`);
  await until(() => e.lua("return vim.wait(10, function() return #ENDS > 0 end)"));
  expect(await e.ends(1)).toEqual([["next", true]]);
});

test("on_end is called if the sound is invalid, if the plugin is off, and if the host dies", async () => {
  const e = await start();
  await e.lua(`p1.play({ tone = "no note" }, noting("invalid"))`);
  await e.ends(1);
  await e.lua(`vim.g.player_one = false p1.play(beep(440), noting("off")) vim.g.player_one = nil`);
  await e.ends(2);
  await e.listenFor(10, `p1.play(beep(440), noting("killed", { loop = true }))`);
  process.kill((await e.status()).pid, "SIGKILL");
  await until(() => e.lua("return #ENDS == 3"));
  expect(await e.lua("return ENDS")).toEqual([
    ["invalid", false],
    ["off", false],
    ["killed", false],
  ]);
});

test("an on_end that is no function, or that fails, gives one message", async () => {
  const e = await start();
  await e.listen(`p1.play(beep(440), { on_end = 1 }) p1.play(beep(440), { on_end = function() error("mine") end })`);
  await until(async () => (await e.messages()).length === 2);
  expect(await e.messages()).toEqual([
    expect.stringContaining("opts.on_end: expected a function, got 1"),
    expect.stringMatching(/opts.on_end: .*mine/),
  ]);
});
