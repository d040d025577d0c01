import { describe, expect, test } from "vitest";
import { testCases } from "../../support/actions.ts";
import { needNeovim } from "../../support/editor.ts";
import { FAILURE, SUCCESS, startNotifications } from "../../support/notifications.ts";

const STOP = ["debug_stop"];

const OVERSEER = `TASKS = { { name = "old", status = "FAILURE" } }
  package.loaded.overseer = { list_tasks = function() return TASKS end }
  function run(status, task)
    task = vim.tbl_extend("force", { name = "build", status = "RUNNING" }, task or {})
    table.insert(TASKS, task)
    fire("OverseerListUpdate")
    task.status = status
    for _ = 1, 3 do fire("OverseerListUpdate") end
  end`;

const DAP = `package.loaded.dap = { listeners = { after = { event_stopped = {} } } }
  function stop(body)
    for _, listener in pairs(package.loaded.dap.listeners.after.event_stopped) do assert(not listener({}, body)) end
  end`;

const NEOTEST = `CLIENT = { listeners = {} }
  package.loaded.neotest = { run = { stop = function(...) STOPPED = { ... } end } }
  require("player-one.neotest")(CLIENT)
  function start() coroutine.wrap(CLIENT.listeners.run)("a") vim.wait(20) end
  function finish(partial, ...)
    local results = {}
    for i, status in ipairs({ ... }) do results["test" .. i] = { status = status } end
    local timer = vim.loop.new_timer()
    timer:start(0, 0, function() CLIENT.listeners.results("a", results, partial) end)
  end`;

describe.each(["before", "after"])("a plugin that loads %s this one", (order) => {
  async function startWith(plugin: string) {
    const e = await startNotifications({ given: order === "before" ? plugin : "" });
    if (order === "after") await e.lua(`${plugin} fire("LazyLoad")`);
    return e;
  }

  test("overseer: a task's result, once", async () => {
    const { expectNotifications } = await startWith(OVERSEER);
    await expectNotifications(`fire("OverseerListUpdate") run("CANCELED") run("SUCCESS", { ephemeral = true })`, []);
    await expectNotifications(`run("SUCCESS")`, SUCCESS);
    expect(await expectNotifications(`run("FAILURE", { exit_code = 2 })`, FAILURE)).toEqual([
      { source: "overseer", status: 2, text: "build", seconds: expect.any(Number) },
    ]);
  });

  test("nvim-dap: a breakpoint and an exception, and no step", async () => {
    const { expectNotifications } = await startWith(DAP);
    await expectNotifications(`stop({ reason = "step" }) stop({ reason = "entry" }) stop({ reason = "pause" })`, []);
    expect(await expectNotifications(`stop({ reason = "function breakpoint" })`, STOP)).toEqual([
      { source: "dap", text: "function breakpoint" },
    ]);
    const data = await expectNotifications(`stop({ reason = "exception", text = "Key\\nError" })`, STOP);
    expect(data).toEqual([{ source: "dap", text: "Key Error" }]);
  });

  test("neotest: the whole run, unless it crashed or was stopped", async () => {
    const { expectNotifications, lua } = await startWith(NEOTEST);
    await expectNotifications(`start() finish(true, "failed") finish(false, "skipped")`, []);
    await expectNotifications(`start() package.loaded.neotest.run.stop("id") finish(false, "failed")`, []);
    expect(await lua("return STOPPED")).toEqual(["id"]);
    await expectNotifications(`start() finish(false, "passed", "skipped")`, SUCCESS);
    await expectNotifications(`start() finish(true, "passed") finish(false, "passed", "failed")`, FAILURE);
  });
});

test("neotest: health is content with the consumer, and stop is wrapped once", async () => {
  const e = await startNotifications({ given: NEOTEST });
  const wrapsOnce = `local run = package.loaded.neotest.run
    start() local stop = run.stop start() return stop == run.stop`;
  expect([await e.lua(wrapsOnce), await e.health()]).toEqual([true, expect.stringContaining("neotest: attached")]);
});

test("overseer: a task that was never seen running has no duration, and an ephemeral one's failure counts", async () => {
  const given = `TASKS = {} package.loaded.overseer = { list_tasks = function(opts) return opts.include_ephemeral and TASKS or {} end }`;
  const { expectNotifications } = await startNotifications({ given });
  await expectNotifications(`TASKS = { { status = "PENDING", ephemeral = true } } fire("OverseerListUpdate")`, []);
  expect(await expectNotifications(`TASKS[1].status = "FAILURE" fire("OverseerListUpdate")`, FAILURE)).toEqual([
    { source: "overseer", status: 1 },
  ]);
});

test("nvim-dap is found after the key that loads it, with no plugin manager", async () => {
  const e = await startNotifications({ given: `vim.keymap.set("n", "Q", function() ${DAP} end)` });
  await e.press(["Q"]);
  await e.expectNotifications(`stop({ reason = "breakpoint" })`, STOP);
});

test("fugitive: commands that change history, and no cancel", async () => {
  const { expectNotifications } = await startNotifications({
    given: `vim.cmd("function! FugitiveResult()\\nreturn g:result\\nendfunction")
      function git(line, status, output)
        vim.fn.writefile({ output or "" }, "output")
        vim.g.result = line and { args = vim.split(line, " "), exit_status = status, file = "output" } or vim.empty_dict()
        fire("FugitiveChanged")
      end`,
  });
  await expectNotifications(`git() git("add .", 0) git("rebase --abort", 0) git("commit") git("log", 1)`, []);
  await expectNotifications(`git("commit", 1, "Aborting commit due to empty commit message.")`, []);
  await expectNotifications(`git("commit -m x", 0)`, SUCCESS);
  expect(await expectNotifications(`git("push", 128)`, FAILURE)).toMatchObject([
    { source: "fugitive", status: 128, text: "git push" },
  ]);
});

test("fugitive: a command has run since its output file was made", async () => {
  const { expectNotifications } = await startNotifications({
    given: `vim.cmd("function! FugitiveResult()\\nreturn g:result\\nendfunction")
      vim.fn.writefile({ "" }, "output")
      vim.g.result = { args = { "push" }, exit_status = 0, file = "output" }
      local stat = vim.loop.fs_stat
      vim.loop.fs_stat = function(path, ...)
        if path ~= "output" then return stat(path, ...) end
        return vim.tbl_extend("force", stat(path), { birthtime = { sec = 100, nsec = 25e7 } })
      end
      vim.loop.gettimeofday = function() return 103, 75e4 end`,
  });
  expect(await expectNotifications(`fire("FugitiveChanged")`, SUCCESS)).toMatchObject([{ seconds: 3.5 }]);
});

test("neogit: its events, and the failures that it has none for", async () => {
  // Those are found when the editor is idle, which an older Neovim does not report.
  needNeovim(10);
  const { expectNotifications } = await startNotifications({
    given: `local history = {}
      package.loaded.neogit, package.loaded["neogit.runner"] = {}, { history = history }
      function git(line, code, output)
        table.insert(history, { cmd = "git --no-pager -c color.ui=always " .. line, code = code, time = 1500, stdout = { output }, stderr = {} })
      end`,
  });
  for (const event of ["Commit", "Push", "Pull"]) await expectNotifications(`fire("Neogit${event}Complete")`, SUCCESS);
  await expectNotifications(`fire("NeogitMerge", { status = "conflict" })`, FAILURE);
  await expectNotifications(`git("rebase main", 0) fire("NeogitRebase", { status = "ok" })`, SUCCESS);
  await expectNotifications(
    `fire("NeogitRebase", { status = "aborted" }) fire("NeogitFetchComplete") git("merge-base a b", 1)`,
    [],
  );
  await expectNotifications(`git("commit", 1, "error: there was a problem with the editor")`, []);
  expect(await expectNotifications(`git("push origin", 1) git("status", 0)`, FAILURE)).toEqual([
    { source: "neogit", status: 1, seconds: 1.5, text: "git push" },
  ]);
});

test("neogit: what has failed before the plugin attached is not heard", async () => {
  needNeovim(10);
  const { expectNotifications } = await startNotifications({
    given: `local history = { { cmd = "git push", code = 1, time = 1, stdout = {}, stderr = {} } }
      package.loaded.neogit, package.loaded["neogit.runner"] = {}, { history = history }`,
  });
  expect(await expectNotifications(`fire("NeogitCommitComplete")`, SUCCESS)).toEqual([
    { source: "neogit", status: 0, text: "git commit" },
  ]);
});

test("a plugin that has changed fails quietly, one that is absent is not loaded, and health lists each", async () => {
  const e = await startNotifications({ given: `${DAP} package.loaded.overseer, package.loaded.neotest = {}, {}` });
  await e.expectNotifications(`fire("OverseerListUpdate") fire("FugitiveChanged")`, []);
  const report = await e.health();
  for (const line of ["avante.nvim: not loaded", "nvim-dap: attached", "overseer.nvim: failed", "fugitive: failed"]) {
    expect(report).toContain(line);
  }
  expect(report).toMatch(/neotest: needs set-up.*player-one\.neotest/);
  expect((await e.lua("return vim.tbl_keys(package.loaded)")).join()).not.toContain("avante");
});

const MARKS = `vim.fn.sign_define("B", { text = "B" })
  package.loaded.gitsigns = { get_hunks = function() return { { added = { start = 8, count = 2 } }, { added = { start = 12, count = 0 } } } end }`;
const PLACE = `lua vim.fn.sign_place(0, "dap_breakpoints", "B", "", { lnum = 2 }) vim.cmd("4,6fold")`;
const ON = "theme_config = { user = { line_breakpoint = true, line_folded = true, line_changed = true } }";

testCases({
  "breakpoints, folds and changed lines are plain moves until they are switched on": {
    given: MARKS,
    after: PLACE,
    steps: [
      ["j", "CursorMoved"],
      ["4G", "CursorMoved"],
      ["8G", "CursorMoved"],
    ],
  },
  "switched on, each sounds as the cursor arrives": {
    given: MARKS,
    options: ON,
    after: PLACE,
    recorded: true,
    steps: [
      ["j", "line_breakpoint"],
      ["l", "CursorMoved"],
      ["j", "CursorMoved"],
      ["j", "line_folded"],
      ["j", "CursorMoved"],
      ["j", "line_changed"],
      ["j", "line_changed"],
      ["j", "CursorMoved"],
      ["12G", "line_changed"],
    ],
  },
  "a changed line in diff mode": {
    options: ON,
    after: `lua vim.cmd("silent w c.txt | 3d | 1s/a/b/ | silent diffsplit c.txt | set nofoldenable | 2")`,
    steps: [
      ["j", "line_changed"],
      ["j", "CursorMoved"],
      ["gg", "line_changed"],
    ],
  },
});
