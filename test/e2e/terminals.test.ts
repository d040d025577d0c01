import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { NVIM_MINOR } from "../support/editor.ts";
import { need } from "../support/needs.ts";
import { ATTENTION, FAILURE, SUCCESS, startNews } from "../support/news.ts";

const terminal = (command: string) => `vim.cmd([=[terminal ${command}]=])`;
/** A full-screen program under a name that nobody knows. */
const VIEWER = String.raw`printf '\033[?1049h\033[Hone\n'; sleep 0.4; printf '\033[?1049l'; exit 1`;

describe("a terminal's job", () => {
  test("gives its status, its time and its command", async () => {
    const e = await startNews();
    await e.expectNews(terminal("true"), SUCCESS);
    const [data] = await e.expectNews(terminal("echo a; sleep 0.5; exit 3"), FAILURE);
    expect(data).toEqual({
      source: "terminal",
      status: 3,
      text: "echo a; sleep 0.5; exit 3",
      seconds: expect.any(Number),
    });
    expect(data.seconds).toBeGreaterThan(0.45);
  });

  test.each([
    ["in a buffer that the user has left", `${terminal("sleep 0.3; false")} vim.cmd("enew")`],
    [
      "in a plugin's float",
      `vim.api.nvim_open_win(vim.api.nvim_create_buf(false, true), true, { relative = "editor", row = 1, col = 1, width = 30, height = 5 }) vim.fn.termopen({ "sh", "-c", "sleep 0.2; false" })`,
    ],
    ["after more output than the scrollback holds", terminal("seq 20000; sleep 0.2; seq 20000 45000; false")],
    ["after a progress bar", terminal(String.raw`printf working; sleep 0.3; printf '\r\033[Kbroken\n'; false`)],
    ["after a recipe that says exit 1", terminal("echo exit 1; false")],
  ])("sounds %s", async (_, code) => {
    await (await startNews()).expectNews(code, FAILURE);
  });

  test.each([
    ["a shell that is left", `${terminal("")} vim.fn.chansend(vim.b.terminal_job_id, "false; exit 1\\n")`],
    [
      "a shell with options",
      `vim.fn.termopen({ "bash", "--rcfile", "/dev/null", "-i" }) vim.fn.chansend(vim.b.terminal_job_id, "exit 0\\n")`,
    ],
    ["toggleterm's shell", `vim.fn.chansend(vim.fn.termopen("sh;#toggleterm#1"), "exit 0\\n")`],
    ["a full-screen program", `vim.fn.termopen({ "sh", "-c", [=[${VIEWER}]=] })`],
    [
      "lazygit",
      `vim.fn.writefile({ "#!/bin/sh" }, "lazygit") vim.fn.setfperm("lazygit", "rwx------") ${terminal("./lazygit")}`,
    ],
    ["a cancelled picker", terminal("exit 130")],
    ["a job that is stopped", `${terminal("sleep 20")} vim.wait(100) vim.fn.jobstop(vim.b.terminal_job_id)`],
    ["a buffer that is deleted", `${terminal("sleep 20")} vim.wait(100) vim.cmd("bwipeout!")`],
    [
      "a plugin's hidden terminal",
      `vim.api.nvim_buf_call(vim.api.nvim_create_buf(false, true), function() vim.fn.termopen({ "false" }) end)`,
    ],
    ["a channel with no job", "vim.fn.chanclose(vim.api.nvim_open_term(0, {}))"],
  ])("is no result: %s", async (_, code) => {
    await (await startNews()).expectNews(code, [], 600);
  });

  test("that catches CTRL-C and fails is no result", async ({ skip }) => {
    skip(NVIM_MINOR < 10, "it needs Neovim 0.10");
    const e = await startNews();
    await e.lua(terminal("trap 'exit 2' INT; sleep 20"));
    await e.expectNews(() => e.press(["i", "<C-c>"], 200), []);
    expect(await e.lua("return vim.fn.jobwait({ vim.b.terminal_job_id }, 0)")).not.toEqual([-1]);
  });

  test("a burst gives one sound, and a failure outranks a success", async () => {
    const e = await startNews();
    await e.expectNews(["true", "true", "sleep 0.1"].map(terminal).join(" "), SUCCESS);
    await e.expectNews(
      ["true", "sleep 0.1; false", "sleep 0.15; false", "sleep 0.25"].map(terminal).join(" "),
      FAILURE,
    );
  });
});

/** The manual's lines for a shell. */
const linesFor = (shell: string) =>
  new RegExp(`\`\`\`${shell}\n(.*?)\`\`\``, "s").exec(readFileSync("docs/results.md", "utf8"))[1];

async function startShell(shell: string, options = "") {
  need(shell, "less", "make");
  const home = scratch();
  writeFileSync(join(home, shell === "zsh" ? ".zshrc" : "rc"), linesFor(shell));
  const command = { bash: "bash --rcfile ~/rc", zsh: "zsh -d", fish: "fish --no-config -C 'source ~/rc'" }[shell];
  const e = await startNews({ options, env: { HOME: home } });
  writeFileSync(join(e.folder, "viewer"), VIEWER);
  await e.lua(terminal(command));
  await e.press(["i"], 700);
  const type =
    (...keys: string[]) =>
    () =>
      e.press(keys, 300);
  return { ...e, type };
}

describe.skipIf(NVIM_MINOR < 10).each(["bash", "zsh", "fish"])("with the manual's lines, %s", (shell) => {
  test("sounds each failure, and each success that took a while", async () => {
    const { expectNews, type } = await startShell(shell);
    await expectNews(type("ls<CR>"), []);
    expect(await expectNews(type("make nothing<CR>"), FAILURE)).toMatchObject([{ source: "shell", status: 2 }]);
    await expectNews(type("<CR>", "<CR>"), []);
    const [{ seconds }] = await expectNews(type("sleep 2.2<CR>"), SUCCESS);
    expect(seconds).toBeCloseTo(2.25, 0);
    await expectNews(type("exit 1<CR>"), []);
  });

  test("is silent for an interrupt, a suspend, a full-screen program and an inner shell", async () => {
    const { expectNews, type } = await startShell(shell, "quiet = { short_commands = false }");
    await expectNews(type("true<CR>"), SUCCESS);
    await expectNews(type("sleep 20<CR>", "<C-c>", "half", "<C-c>"), []);
    await expectNews(type("less viewer<CR>", "q"), []);
    await expectNews(type("sh viewer<CR>"), [], 400);
    await expectNews(type("seq 100<CR>"), SUCCESS);
    await expectNews(type("sh viewer<CR>"), [], 400);
    await expectNews(type("sh<CR>", "false<CR>", "exit<CR>"), []);
    await expectNews(type("clear; make nothing<CR>"), FAILURE);
    await expectNews(type("sleep 20<CR>", "<C-z>"), []);
  });
});

describe.skipIf(NVIM_MINOR < 10)("notices", () => {
  async function start() {
    const e = await startNews();
    await e.lua(
      `JOB = vim.fn.termopen({ "sh", "-c", [[stty -echo; while read -r line; do printf "$line"; done]] }) vim.cmd("enew")`,
    );
    const send =
      (...bodies: string[]) =>
      () =>
        e.lua("vim.fn.chansend(JOB, ...)", `${bodies.map((body) => `\\033]${body}\\007`).join("")}\n`);
    return { ...e, send };
  }

  test.each([
    [["9;Agent is waiting"], "Agent is waiting"],
    [["9;3 tests failed"], "3 tests failed"],
    [["777;notify;Codex;Needs approval; now"], "Codex Needs approval; now"],
    [["99;;Hello"], "Hello"],
    [["99;i=1:d=0:p=title;Claude", "99;i=1:d=0:p=body:e=1;w6l0w6k=", "99;i=1:d=1:a=focus;"], "Claude été"],
    [[`9;"); os.exit() -- $(false) | <CR>`], `"); os.exit() -- $(false) | <CR>`],
    [["9;one", "9;two", "777;notify;three;"], "one"],
  ])("%j asks for attention", async (bodies, text) => {
    const { expectNews, send } = await start();
    expect(await expectNews(send(...bodies), ATTENTION)).toEqual([{ source: "terminal", text }]);
  });

  test("other sequences are silent, and health tells what has been sent", async () => {
    const { expectNews, send, health } = await start();
    await expectNews(send("9;4;1;50", "9;9;/tmp", "9;12", "777;precmd", "99;i=1:p=?;", "7;file:///tmp", "133;D;1"), []);
    expect(await health()).toMatch(/No shell in a :terminal has told.*No terminal has sent a notice/);
    await expectNews(send("133;C", "133;D"), []);
    await expectNews(send("133;C;cmdline_url=make%%20all", "9;done", "133;D;2;aid=1"), FAILURE);
    expect(await health()).toMatch(/A shell has told of its commands.*A terminal has sent a notice/);
  });
});
