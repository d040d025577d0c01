import { beforeEach, describe, expect, test } from "vitest";
import { needNeovim, sharedShim } from "../../support/editor.ts";
import { ATTENTION, FAILURE, SUCCESS, startNotifications } from "../../support/notifications.ts";
import { SHIM } from "../../support/shim-internals.ts";

describe("the parsers", () => {
  const editor = sharedShim();

  test.each([
    ["133;A", { kind: "prompt" }],
    ["133;C", { kind: "start" }],
    ["133;C;cmdline=make all", { kind: "start", text: "make all" }],
    ["133;C;cmdline_url=make%20all;aid=1", { kind: "start", text: "make all" }],
    ["133;D", { kind: "end" }],
    ["133;D;2;aid=1", { kind: "end", status: 2 }],
    ["9;3 tests failed", { kind: "notification", text: "3 tests failed" }],
    ["777;notify;Title;a;b", { kind: "notification", text: "Title a;b" }],
    [
      "99;i=1:d=0;Hello",
      { kind: "notification", chunk: { id: "1", field: "title", payload: "Hello", is_base64: false, is_last: false } },
    ],
    ["9;404; not found", { kind: "notification", text: "404; not found" }],
    ...["133;B", "9;", "9;4;1;50", "99;p=alive;", "99;rest of a text", "777;precmd", "7;file:///tmp"].map((body) => [
      body,
      null,
    ]),
  ])("OSC %s is read as %j", async (body, expected) => {
    needNeovim(10);
    expect(await (await editor()).lua(`return ${SHIM.parseSequence}(...)`, `\x1b]${body}`)).toEqual(expected);
  });

  test.each([
    ["", "Hello", { kind: "notification", text: "Hello" }],
    ["Hello", "HelloAgain", { kind: "notification", text: "Again" }],
    ["\x1b]133;C", "\x1b]133;CHello", { kind: "notification", text: "Hello" }],
    ["\x1b]133;C", "\x1b]133;C", { kind: "start" }],
    ["\x1b]133;C", "\x1b]133;C;cmdline=make", { kind: "start", text: "make" }],
    ["\x1b]133;C", "\x1b]133;CD;0", { kind: "start" }],
    ["\x1b]0;vim", "\x1b]0;vim a.txt", null],
    ["", "4;1;50", null],
  ])("after %j, %j is read as %j", async (previous, text, expected) => {
    expect(await (await editor()).lua(`return ${SHIM.parseSequence}(...)`, text, previous)).toEqual(expected);
  });

  test.each([
    ...["bash -i", "python3.12", "env A=1 sudo /usr/bin/htop", "make && less log", "sh -c 'git log | less'"].map(
      (line) => [line, true],
    ),
    ...["bash build.sh", "python3 test.py", "less log; make", "sh -c make", "make # less"].map((line) => [line, false]),
    ...["$SHELL", "bash -o vi", "bash -lc htop", "pwsh -Command python", "sh -x -c less"].map((line) => [line, true]),
    ...["bash -o vi build.sh", "bash -lc make", "bash -x htop"].map((line) => [line, false]),
    ...["node --test", "node --run=build", "python3 -mpytest"].map((line) => [line, false]),
  ])("`%s` waits for the user: %s", async (line, expected) => {
    expect(await (await editor()).lua(`return ${SHIM.isInteractive}(...)`, line)).toBe(expected);
  });
});

describe("from a real terminal", () => {
  beforeEach(() => needNeovim(10));

  /** Sent after the others. They cannot be counted, since Neovim 0.10 splits one at each control character. */
  const LAST = "7;file:///last";

  async function start() {
    const e = await startNotifications({
      given: `vim.api.nvim_create_autocmd("TermRequest", { callback = function(args)
        RECEIVED = RECEIVED or vim.inspect(args.data):find("${LAST}", 1, true) ~= nil
      end })`,
    });
    await e.lua(
      `JOB = vim.fn.termopen({ "sh", "-c", [[stty -echo; while read -r line; do printf "$line"; done]] }) vim.cmd("enew")`,
    );
    const send =
      (...bodies: string[]) =>
      async () => {
        const line = [...bodies, LAST].map((body) => `\\033]${body}\\007`).join("");
        await e.lua("RECEIVED = false vim.fn.chansend(JOB, ...)", `${line}\n`);
        await e.untilLua("RECEIVED");
      };
    return { ...e, send };
  }

  test.each([
    [["9;Agent is waiting"], "Agent is waiting"],
    [["9;3 tests failed"], "3 tests failed"],
    [["777;notify;Codex;Needs approval; now"], "Codex Needs approval; now"],
    [["99;;Hello"], "Hello"],
    [["99;i=1:d=0:p=title;Claude", "99;i=1:d=0:p=body:e=1;w6l0w6k=", "99;i=1:d=1:a=focus;"], "Claude été"],
    [["99;i=1:d=0;Hel", "99;i=1;lo"], "Hello"],
    [["99;d=0:p=body;wor", "99;d=0;Hel", "99;d=0:p=body;ld", "99;;lo"], "Hello world"],
    [["99;i=1:d=0;Hel", "99;i=2:d=0;other", "99;i=1;lo"], "Hello"],
    [["99;i=1:d=0;other", "9;Hello"], "Hello"],
    [["99;i=1:d=0:e=1;w6l0w", "99;i=1:e=1;6k"], "été"],
    [["99;i=1:d=0:e=1;ww==", "99;i=1:d=0:e=1;qXQ=", "99;i=1;é"], "été"],
    [["99;i=1:d=0:p=icon:e=1;AAAA", "99;i=1:d=0:p=buttons;Yes", "99;i=1:e=1;CmEJG2IK"], "a b"],
    [["99;i=1:d=0:e=1;!?", "99;i=1:p=body;Hello"], "Hello"],
    [[String.raw`9;\r\n\tHello`], "Hello"],
    [["133;C", String.raw`9;\nHello`], "Hello"],
    [[`9;"); os.exit() -- $(false) | <CR>`], `"); os.exit() -- $(false) | <CR>`],
    [[`9;a${"é".repeat(300)}`], `a${"é".repeat(249)}`],
    [["99;i=first:d=0;lost", ...Array.from({ length: 32 }, (_, i) => `99;i=${i}:d=0;x`), "99;i=first;kept"], "kept"],
    [["9;one", "9;two", "777;notify;three;"], "one"],
  ])("%j asks for attention", async (bodies, text) => {
    const { expectNotifications, send } = await start();
    expect(await expectNotifications(send(...bodies), ATTENTION)).toEqual([{ source: "terminal", text }]);
  });

  test("a notification that is never completed is silent, and one that is leaves no text behind", async () => {
    const { expectNotifications, send } = await start();
    await expectNotifications(send("99;i=1:d=0;first"), []);
    await expectNotifications(send("99;i=1;"), ATTENTION);
    expect(await expectNotifications(send("99;i=1;second"), ATTENTION)).toMatchObject([{ text: "second" }]);
  });

  test.each([
    ["an earlier line belongs to that end", 3, 0, FAILURE],
    ["a much later line, as after clear, belongs to it too", 122, 0, FAILURE],
    ["the same line is the next command", 103, 0, []],
    ["the line after a long prompt is the next command", 106, 0, []],
    ["an earlier line, but much later, is the next command", 3, 1000, []],
  ])("after an end without a start, a start on %s", async (_, row, ms, expected) => {
    const { expectNotifications, lua, elapse } = await start();
    const report = (mark: string, row: number) =>
      lua(
        `vim.api.nvim_exec_autocmds("TermRequest", { buffer = vim.api.nvim_get_chan_info(JOB).buffer, data = ... })`,
        { sequence: `\x1b]133;${mark}`, cursor: [row, 0] },
      );
    await expectNotifications(async () => {
      await report("D;2", 103);
      await elapse(ms);
      await report("C", row);
    }, expected);
  });

  const mark = (body: string) => `vim.api.nvim_exec_autocmds("TermRequest", {
    buffer = vim.api.nvim_get_chan_info(JOB).buffer, data = { sequence = "\\27]133;${body}", cursor = { 1, 0 } } })`;

  test.each([
    ["a long success, and then an instant one", "C 3000 D;0 A C D;0", SUCCESS],
    ["a failure among instant successes", "C D;0 C D;1 C D;0 C D;0", FAILURE],
    ["instant successes", "C D;0 C D;0", []],
    ["an end that is repeated at the next prompt", "C D;1 1000 D;1", FAILURE],
    ["an end after a prompt, which has ended the command", "C A D;1", []],
    ["the end of an interactive program that follows a command without an end", "C C;cmdline=vim D;1", []],
  ])("%s", async (_, marks, expected) => {
    const { expectNotifications, lua, elapse } = await start();
    await expectNotifications(async () => {
      for (const step of marks.split(" ")) await (Number(step) ? elapse(Number(step)) : lua(mark(step)));
    }, expected);
  });

  test("other sequences are silent, and health lists what has been sent", async () => {
    const { expectNotifications, send, health } = await start();
    await expectNotifications(
      send("9;4;1;50", "9;9;/tmp", "9;12", "777;precmd", "99;i=1:p=?;", "7;file:///tmp", "133;D;1"),
      [],
    );
    expect(await health()).toMatch(/No shell in a :terminal has reported.*No terminal has sent a notification/);
    await expectNotifications(send("133;C", "133;D"), []);
    await expectNotifications(send("133;C;cmdline_url=make%%20all", "9;done", "133;D;2;aid=1"), FAILURE);
    expect(await health()).toMatch(/A shell has reported its commands.*A terminal has sent a notification/);
  });
});
