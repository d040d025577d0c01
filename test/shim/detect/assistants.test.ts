// Each imitation sends what the real plugin was seen to send, in the same order.
import { beforeEach, describe, expect, test } from "vitest";
import { needNeovim } from "../../support/editor.ts";
import { ATTENTION, AVANTE, DONE, FAILURE, startNotifications } from "../../support/notifications.ts";

const seconds = (value: number) => expect.closeTo(value, 0);

const CODECOMPANION = `package.loaded.codecompanion = {}
  INLINE = { stop = function() return "stopped" end, reset = function() end, to_chat = function() end }
  package.loaded["codecompanion.interactions.inline"] = INLINE
  package.loaded["codecompanion.adapters"] = { call_handler = function() return "parsed" end }
  CHAT, codecompanion_chat_metadata = 99, { [99] = { cycles = 1 } }
  function cc(event, data) fire("CodeCompanion" .. event, vim.tbl_extend("keep", data or {}, { bufnr = CHAT })) end
  function submit() cc("RequestStarted", { interaction = "chat" }) cc("ChatSubmitted") end
  function finish(status) cc("RequestFinished", { interaction = "chat", status = status }) end
  function start_inline() cc("RequestStarted", { interaction = "inline" }) end
  function finish_inline(status) cc("RequestFinished", { interaction = "inline", status = status }) end
  function answer() submit() finish("success") cc("ChatDone") end
  function answer_inline() start_inline() fire("CodeCompanionInlineFinished", {}) finish_inline("success") end`;

describe("codecompanion", () => {
  beforeEach(() => needNeovim(8));
  const start = () => startNotifications({ given: CODECOMPANION });

  test("an answer, a failure and a cancel", async () => {
    const { expectNotifications } = await start();
    for (const [act, expected] of [
      [`answer()`, DONE],
      [`submit() cc("ChatDone") finish("success")`, DONE],
      [`cc("ChatSubmitted") cc("ChatDone")`, DONE],
      [`submit() cc("ChatDone") finish("error")`, FAILURE],
      [`submit() cc("ChatDone") finish(nil)`, FAILURE],
      [`submit() cc("ChatDone") vim.wait(10) finish("success")`, FAILURE],
      [`submit() cc("ChatStopped") finish(nil) cc("ChatDone")`, []],
      [`submit() cc("ChatDone") finish("cancelled")`, []],
      [`submit() cc("ChatStopped") cc("ChatClosed") finish(nil)`, []],
      [`answer()`, DONE],
    ] as [string, string[]][]) {
      await expectNotifications(act, expected);
    }
  });

  test("a failure has its error, and an HTTP error counts only for an inline edit's reply", async () => {
    const { expectNotifications, lua } = await start();
    const failing = `submit() cc("ChatDone") cc("RequestFinished", { interaction = "chat", error = "bad key" })`;
    expect(await expectNotifications(failing, FAILURE)).toMatchObject([{ text: "bad key" }]);
    const call = (args: string) => `package.loaded["codecompanion.adapters"].call_handler({}, ${args})`;
    const harmless = [`"parse_chat", { status = 401 }`, `"parse_inline", { status = 200 }`, `"parse_inline", "text"`];
    await expectNotifications(`start_inline() ${harmless.map(call).join(" ")}`, []);
    expect(await lua("local stop = INLINE.stop start_inline() return stop == INLINE.stop")).toBe(true);
  });

  test("an inline edit", async () => {
    const { expectNotifications } = await start();
    const stop = `assert(INLINE:stop() == "stopped")`;
    const parse = `assert(package.loaded["codecompanion.adapters"].call_handler({}, "parse_inline", { status = 401 }) == "parsed")`;
    await expectNotifications(`answer_inline()`, DONE);
    await expectNotifications(`start_inline() finish_inline(nil)`, FAILURE);
    await expectNotifications(`start_inline() ${parse}`, FAILURE);
    await expectNotifications(`start_inline() ${stop} finish_inline(nil)`, []);
    const reply = (then: string) =>
      `start_inline() fire("CodeCompanionInlineFinished") ${then} finish_inline("success")`;
    await expectNotifications(reply("INLINE:reset()"), FAILURE);
    await expectNotifications(reply("vim.schedule(INLINE.reset)"), DONE);
    await expectNotifications(reply("INLINE:reset() INLINE:to_chat()"), []);
  });

  test("the seconds cover every round of tools, but not an earlier turn that ended with a tool", async () => {
    const { expectNotifications, lua, elapse } = await start();
    const round = () => lua(`submit() finish("success")`).then(() => elapse(5000));
    await expectNotifications(round, []);
    await lua("codecompanion_chat_metadata[CHAT].cycles = 2");
    await round();
    await round();
    expect(await expectNotifications("answer()", DONE)).toEqual([{ source: "codecompanion", seconds: seconds(10) }]);
  });

  test("in its buffer, only a failure and an approval play, until the editor loses the focus", async () => {
    const { expectNotifications, lua } = await start();
    await lua("CHAT = vim.fn.bufnr()");
    await expectNotifications(`answer() answer_inline()`, []);
    expect(await expectNotifications(`submit() cc("ChatDone") finish("error")`, FAILURE)).toEqual([
      { source: "codecompanion", status: 1, seconds: seconds(0) },
    ]);
    expect(await expectNotifications(`cc("ToolApprovalRequested", { name = "run_command" })`, ATTENTION)).toEqual([
      { source: "codecompanion", text: "run_command" },
    ]);
    await lua(`vim.cmd("doautocmd FocusLost")`);
    await expectNotifications(`answer()`, DONE);
  });

  test("an approval that comes with an answer is the one that plays", async () => {
    const { expectNotifications } = await start();
    await expectNotifications(`answer() cc("ToolApprovalRequested", { name = "run_command" })`, ATTENTION);
  });
});

describe("avante", () => {
  test("an answer, a failure and a cancel, each of which avante still gets", async () => {
    const { expectNotifications, lua, elapse } = await startNotifications({ given: AVANTE });
    await lua("ask()");
    await elapse(5000);
    // It sends a request again after summarizing the history.
    const again = `package.loaded["avante.llm"].stream(REQUEST)`;
    expect(await expectNotifications(`${again} stop("complete")`, DONE)).toEqual([
      { source: "avante", seconds: seconds(5) },
    ]);
    for (const error of [`"bad key"`, `{ message = "bad key" }`]) {
      expect(await expectNotifications(`ask() stop("error", ${error})`, FAILURE)).toEqual([
        { source: "avante", status: 1, text: "bad key", seconds: seconds(0) },
      ]);
    }
    await expectNotifications(`ask() stop("cancelled")`, []);
    await expectNotifications(`ask({ mode = "suggesting" }) stop("complete")`, []);
    await expectNotifications(`ask({ just_connect_acp_client = true }) stop("error")`, []);
    expect(await lua("return STOPS")).toEqual(["complete", "error", "error", "cancelled", "complete", "error"]);
  });

  test("a permission, unless it is already given", async () => {
    const { expectNotifications } = await startNotifications({ given: AVANTE });
    await expectNotifications(`confirm("approved")`, []);
    expect(await expectNotifications(`confirm("buttons")`, ATTENTION)).toEqual([{ source: "avante", text: "Run it?" }]);
    await expectNotifications(`confirm("approved")`, []);
    await expectNotifications(`assert(confirm("popup"))`, ATTENTION);
  });

  test.each([
    ["by default", "", []],
    ["with quiet.watching off", "quiet = { watching = false }", DONE],
  ])("in its own window %s, when it loads late", async (_, options, watched) => {
    const { expectNotifications, lua } = await startNotifications({ options });
    await lua(`${AVANTE} fire("AvanteInputSubmitted")`);
    await expectNotifications(`vim.bo.filetype = "AvanteInput" ask() stop("complete")`, watched);
    await expectNotifications(`vim.bo.filetype = "AvantePromptInput" ask({ mode = "editing" }) stop("complete")`, DONE);
  });
});

const OPENCODE = `function send(type, properties)
    properties = vim.tbl_extend("keep", properties or {}, { sessionID = "main" })
    fire("OpencodeEvent:" .. type, { event = { type = type, properties = properties } })
  end
  function status(type, id) send("session.status", { status = { type = type }, sessionID = id }) end
  function idle(id) status("idle", id) send("session.idle", { sessionID = id }) end
  function fail(name) send("session.error", { error = { name = name, data = { message = "bad key" } } }) end`;

describe("opencode.nvim", () => {
  beforeEach(() => needNeovim(8));
  const start = () => startNotifications({ given: OPENCODE });

  test("an answer, a failure and a cancel", async () => {
    const { expectNotifications } = await start();
    const subagent = `send("session.created", { info = { id = "sub", parentID = "main" } })`;
    for (const [act, expected] of [
      [`idle()`, DONE],
      [`idle()`, []],
      [`status("busy") status("idle")`, DONE],
      [`status("busy") send("session.idle")`, DONE],
      [`status("busy") fail("APIError") idle() idle()`, FAILURE],
      [`fail("UnknownError") idle()`, []],
      [`status("busy") fail("MessageAbortedError") idle() idle()`, []],
      [`status("busy") status("retry") idle()`, []],
      [`status("busy") status("retry") status("busy") idle()`, DONE],
      [`status("busy") send("permission.replied", { reply = "reject" }) idle()`, []],
      [`status("busy") send("permission.replied", { reply = "once" }) idle()`, DONE],
      [`status("busy") send("question.rejected") idle()`, []],
      [`status("busy") ${subagent} status("busy", "sub") idle("sub")`, []],
      [`idle()`, DONE],
      [`vim.cmd("file term://.//1:opencode") status("busy") idle()`, []],
    ] as [string, string[]][]) {
      await expectNotifications(act, expected);
    }
  });

  test("the data of a failure after several steps, a permission and a question", async () => {
    const { expectNotifications, lua, elapse } = await start();
    await lua(`status("busy")`);
    await elapse(5000);
    expect([
      ...(await expectNotifications(`status("busy") fail("APIError") idle()`, FAILURE)),
      ...(await expectNotifications(
        () => lua(`send("permission.asked", { permission = "bash" })`).then(() => elapse(500)),
        ATTENTION,
      )),
      ...(await expectNotifications(`send("question.asked", { questions = { { question = "Which?" } } })`, ATTENTION)),
    ]).toEqual([
      { source: "opencode", status: 1, text: "bad key", seconds: seconds(5) },
      { source: "opencode", text: "bash" },
      { source: "opencode", text: "Which?" },
    ]);
  });

  test.each(["permission.replied", "question.replied", "question.rejected", "form.replied", "form.cancelled"])(
    "%s ends the reminders",
    async (answer) => {
      const { expectNotifications, perform, elapse } = await startNotifications({
        given: OPENCODE,
        options: "reminders = 2",
      });
      await expectNotifications(`send("question.asked")`, ATTENTION);
      await expectNotifications(() => perform(`send("${answer}")`).then(() => elapse(100000)), []);
    },
  );

  test("version 2, a subagent in the background, and a permission that is granted automatically", async () => {
    const { expectNotifications, lua, elapse } = await start();
    await lua(`function send(type, data)
      fire("OpencodeEvent:" .. type, { event = { type = type, data = vim.tbl_extend("keep", data or {}, { sessionID = "main" }) } })
    end
    function run(step, id) send("session.execution." .. step, { sessionID = id }) end`);
    for (const [act, expected, text] of [
      [`run("started") status("busy") idle() run("succeeded") idle()`, DONE],
      [
        `run("started") idle() send("session.execution.failed", { error = { message = "bad key" } })`,
        FAILURE,
        "bad key",
      ],
      [`run("started") idle() run("interrupted")`, []],
      [`run("started") send("session.created", { sessionID = "sub", parentID = "main" }) run("started", "sub")`, []],
      [`run("succeeded")`, []],
      [`run("succeeded", "sub")`, []],
      [`run("started") run("succeeded")`, DONE],
      [`send("form.created", { form = { title = "Which?" } })`, ATTENTION, "Which?"],
      [`send("permission.asked", { id = "per_1", action = "shell" })`, ATTENTION, "shell"],
      [
        `send("permission.asked", { id = "per_2" }) send("permission.replied", { requestID = "per_2", reply = "once" })`,
        [],
      ],
    ] as [string, string[], string?][]) {
      const data = await expectNotifications(() => lua(act).then(() => elapse(500)), expected);
      expect(data[0]?.text, act).toBe(text);
    }
  });
});

test("claudecode.nvim: a diff to review", async () => {
  needNeovim(8);
  const { expectNotifications } = await startNotifications();
  const data = await expectNotifications(`fire("ClaudeCodeDiffOpened", { file_path = "a.c" })`, ATTENTION);
  expect(data).toEqual([{ source: "claudecode", text: "a.c" }]);
});
