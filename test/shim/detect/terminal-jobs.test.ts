import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needNeovim } from "../../support/editor.ts";
import { FAILURE, SUCCESS } from "../../support/notifications.ts";
import { startWithTerminals, terminal, VIEWER } from "../../support/terminals.ts";

test("a job gives its status, its time and its command", async () => {
  const { expectNotifications, job, resume } = await startWithTerminals();
  await expectNotifications(job(terminal("true")), SUCCESS);
  const failing = job(terminal("sh pause a; exit 3"), () => resume("a", 500));
  expect(await expectNotifications(failing, FAILURE)).toEqual([
    { source: "terminal", status: 3, text: "sh pause a; exit 3", seconds: expect.closeTo(0.5, 3) },
  ]);
});

test.each([
  ["in a buffer that the user has left", `${terminal("sh pause working; false")} vim.cmd("enew")`],
  [
    "in a plugin's float",
    `vim.api.nvim_open_win(vim.api.nvim_create_buf(false, true), true, { relative = "editor", row = 1, col = 1, width = 30, height = 5 }) vim.fn.termopen({ "sh", "-c", "sh pause working; false" })`,
  ],
  ["after more output than the scrollback holds", terminal("seq 20000; sh pause working; seq 20000 45000; false")],
  [
    "after its lines have moved on the screen",
    terminal(String.raw`seq 3; sh pause working; printf '\033[H\033[L'; false`),
  ],
  ["after a progress bar", terminal(String.raw`sh pause working; printf '\r\033[Kbroken\n'; false`)],
])("a job sounds %s", async (_, code) => {
  const { expectNotifications, job, resume } = await startWithTerminals();
  await expectNotifications(
    job(code, () => resume("working")),
    FAILURE,
  );
});

test.each(["exit", "exit()", "quit", "quit()", "logout"])(
  "a job whose prompt was given %s is no result",
  async (word) => {
    const { expectNotifications, job, resume } = await startWithTerminals();
    const ending = job(terminal(`seq 12; echo '>>> ${word}'; sh pause bye; false`), () => resume("bye"));
    await expectNotifications(ending, []);
  },
);

test("a hidden terminal's job sounds if the user has looked at it in between", async () => {
  const { expectNotifications, job, resume, perform } = await startWithTerminals();
  const hidden = `vim.api.nvim_buf_call(vim.api.nvim_create_buf(false, true), function()
    vim.fn.termopen({ "sh", "-c", "sh pause working; false" }) end)`;
  const looked = job(hidden, async () => {
    await perform(`vim.cmd("sbuffer " .. TERMINAL)`);
    await perform(`vim.cmd("hide")`);
    await resume("working");
  });
  await expectNotifications(looked, FAILURE);
});

test("a job sounds if the user has typed on after a key that may quit", async () => {
  const e = await startWithTerminals();
  const typing = e.job(terminal("echo name; read name; false"), async () => {
    await e.untilShown("^name");
    await e.press(["i", "q", "<CR>"]);
  });
  await e.expectNotifications(typing, FAILURE);
});

test("a job sounds after a recipe that says exit 1", async () => {
  const { expectNotifications, job } = await startWithTerminals();
  await expectNotifications(job(terminal("echo exit 1; false")), FAILURE);
});

test.each([
  ["a shell that is left", `${terminal("")} vim.fn.chansend(vim.b.terminal_job_id, "false; exit 1\\n")`],
  [
    "a shell with options",
    `vim.fn.termopen({ "bash", "--rcfile", "/dev/null", "-i" }) vim.fn.chansend(vim.b.terminal_job_id, "exit 0\\n")`,
  ],
  ["toggleterm's shell", `vim.fn.chansend(vim.fn.termopen("sh;#toggleterm#1"), "exit 0\\n")`],
  [
    "lazygit",
    `vim.fn.writefile({ "#!/bin/sh" }, "lazygit") vim.fn.setfperm("lazygit", "rwx------") ${terminal("./lazygit")}`,
  ],
  ["a cancelled picker", terminal("exit 130")],
  [
    "a plugin's hidden terminal",
    `vim.api.nvim_buf_call(vim.api.nvim_create_buf(false, true), function() vim.fn.termopen({ "false" }) end)`,
  ],
])("the end of this is no result: %s", async (_, code) => {
  const { expectNotifications, job } = await startWithTerminals();
  await expectNotifications(job(code), []);
});

test.each([
  ["a job that is stopped", "vim.fn.jobstop(vim.b.terminal_job_id)"],
  ["a buffer that is deleted", `vim.cmd("bwipeout!")`],
])("the end of this is no result: %s", async (_, code) => {
  const e = await startWithTerminals();
  const stopped = e.job(terminal("echo working; sleep 20"), async () => {
    // A job that is stopped before it has started its program exits with status 1.
    await e.untilShown("^working");
    await e.lua(code);
  });
  await e.expectNotifications(stopped, []);
});

test("the end of this is no result: a channel with no job", async () => {
  await (await startWithTerminals()).expectNotifications("vim.fn.chanclose(vim.api.nvim_open_term(0, {}))", []);
});

test("the end of this is no result: a full-screen program", async () => {
  const { expectNotifications, job, resume } = await startWithTerminals();
  await expectNotifications(
    job(`vim.fn.termopen({ "sh", "-c", [=[${VIEWER}]=] })`, () => resume("page")),
    [],
  );
});

test("a job that catches CTRL-C and fails is no result", async () => {
  needNeovim(10);
  const e = await startWithTerminals();
  const interrupted = e.job(terminal("trap 'exit 2' INT; sh pause working"), async () => {
    await e.untilShown("^working");
    await e.press(["i", "<C-c>"]);
  });
  await e.expectNotifications(interrupted, []);
  expect(await e.lua("return vim.fn.jobwait({ vim.b.terminal_job_id }, 0)")).not.toEqual([-1]);
});

test("a burst of jobs gives one sound, and a failure outranks a success", async () => {
  const { expectNotifications, job, elapse } = await startWithTerminals();
  const burst = (commands: string[]) => async () => {
    for (const command of commands) await job(terminal(command))().then(() => elapse(100));
  };
  await expectNotifications(burst(["true", "true", "true"]), SUCCESS);
  await expectNotifications(burst(["true", "false", "false", "true"]), FAILURE);
});

test.each([
  ["python", []],
  ["false", FAILURE],
])("with PowerShell's flags in 'shellcmdflag', the program is found: %s", async (program, signals) => {
  const flags = "-NoLogo -ExecutionPolicy RemoteSigned -Command $Values['Out-File:Encoding']='utf8'; ";
  const { expectNotifications, job, folder } = await startWithTerminals();
  writeFileSync(join(folder, "pwsh"), "#!/bin/sh\nexit 1", { mode: 0o755 });
  const run = job(`vim.o.shell, vim.o.shellcmdflag = "./pwsh", [=[${flags}]=] ${terminal(program)}`);
  expect((await expectNotifications(run, signals)).map(({ text }) => text)).toEqual(signals.map(() => program));
});
