// What a remote editor trusts. The test plays the desktop.
import { once } from "node:events";
import { chmodSync, chownSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { encode } from "@msgpack/msgpack";
import { expect, test } from "vitest";
import { later, scratch } from "../../support/cleanup.ts";
import { type Editor, startRemoteEditor, until } from "../../support/editor.ts";
import { describeInputs } from "../../support/host-internals.ts";
import { skipTest } from "../../support/needs.ts";
import { startFakeDesktop } from "../../support/remote.ts";
import { SHIM } from "../../support/shim-internals.ts";

const hostState = (e: Editor) => e.lua(`return (${SHIM.hostStatus})`);

const open = (path: string, options = "theme = {}") =>
  startRemoteEditor({ setup: `{ socket = [[${path}]], ${options} }`, ready: false });

async function openConnected(path: string, options?: string) {
  const e = await open(path, options);
  await expect.poll(() => hostState(e)).toBe("running");
  return e;
}

async function expectOneMessage(e: Editor, message: string) {
  await expect.poll(() => hostState(e)).toBe("off");
  await e.lua("p1.play(beep(500)) p1.status()");
  expect(await e.messages()).toEqual([`player-one: ${message}`]);
}

test.each([
  ["can be used by other users", (path: string) => chmodSync(path, 0o660)],
  ["is in a folder that other users can change", (path: string) => chmodSync(dirname(path), 0o777)],
  [
    "belongs to another user",
    (path: string) => (process.getuid() === 0 ? chownSync(path, 1234, 1234) : skipTest("it needs root")),
  ],
])("a socket that %s is not connected to, even through a link", async (cause, spoil) => {
  const desktop = await startFakeDesktop();
  spoil(desktop.path);
  const link = join(scratch(), "link");
  symlinkSync(desktop.path, link);
  await expectOneMessage(await open(link), `socket: ${link} ${cause}`);
  expect(desktop.editors).toEqual([]);
});

test("an editor that a full desktop has refused tries again as the user types, with no more messages", async () => {
  const desktop = await startFakeDesktop({ isFull: () => desktop.editors.length < 3 });
  const init = `local defer = vim.defer_fn vim.defer_fn = function(run, ms) return defer(run, math.min(ms, 10)) end`;
  const e = await startRemoteEditor({ init, setup: `{ socket = [[${desktop.path}]], theme = {} }`, ready: false });
  await expectOneMessage(e, "the desktop has disconnected this editor: it is full");
  expect(desktop.editors).toHaveLength(1);
  await expect.poll(() => e.input("l").then(() => hostState(e))).toBe("running");
  expect(await e.messages()).toHaveLength(1);
});

test("a named socket that is missing gives one message, and is used when it appears", async () => {
  const path = join(scratch(), "sound");
  const e = await open(path);
  await expectOneMessage(e, `socket: nothing answers at ${path}`);
  expect(await e.health()).toContain("no desktop is connected");
  await startFakeDesktop({ path });
  await expect.poll(() => hostState(e)).toBe("running");
});

test.each([
  [-1, "the desktop's plugin is older: update it there, and reconnect"],
  [1, "this plugin is older than the desktop's: update it here"],
])("a desktop whose protocol differs by %d gets one message", async (difference, message) => {
  const desktop = await startFakeDesktop({ protocol: describeInputs().protocol + difference });
  await expectOneMessage(await open(desktop.path), message);
  expect([desktop.editors.length, desktop.received]).toEqual([1, []]);
});

test("a socket that never answers gives one message, and does not keep an editor from quitting", async () => {
  const path = join(scratch(), "sound");
  const server = createServer((socket) => later(() => socket.on("error", () => {}).destroy()));
  await once(server.listen(path), "listening");
  later(() => server.close());
  chmodSync(path, 0o600);
  const [quitting, waiting] = [await open(path), await open(path)];
  await quitting.quit();
  expect(quitting.proc.exitCode).toBe(0);
  await expectOneMessage(waiting, `socket: nothing answers at ${path}`);
});

test("a key is one message of under 100 bytes", async () => {
  const desktop = await startFakeDesktop();
  const e = await openConnected(desktop.path, "");
  await e.press(["i"], 300);
  await e.status();
  const before = desktop.received.length;
  await e.press(["a"], 300);
  await until(() => desktop.received.length > before);
  expect(desktop.received.slice(before)).toEqual([{ method: "trigger", bytes: expect.toSatisfy((n) => n < 100) }]);
});

test("Neovim's RPC from the desktop runs nothing, and closes the link", async () => {
  const desktop = await startFakeDesktop();
  const e = await openConnected(desktop.path);
  desktop.editors[0].write(encode([2, "nvim_exec_lua", ["RAN = true", []]]));
  await expectOneMessage(e, `socket: ${desktop.path} sent an invalid message`);
  expect(await e.lua("return RAN")).toBe(null);
});

test("events that are not listed, or have wrong arguments, are dropped", async () => {
  const desktop = await startFakeDesktop();
  const e = await openConnected(desktop.path, `theme = { { signal = "undo", sound = "hit" } }`);
  desktop.send("nvim_exec_lua", "RAN = true", []);
  desktop.send("mic_closed", "x");
  desktop.send("entry_problem", 99, "info", "x");
  desktop.send("silence", { mute: { ends_at: "x" }, call: false });
  desktop.send("error", { x: 1 });
  desktop.send("no_output", [], true);
  await expect.poll(e.messages).toEqual(["player-one: no audio output; see :checkhealth player-one"]);
  expect(await e.lua("return { RAN or false, p1.statusline() }")).toEqual([false, "♪ 50%"]);
});

test("a call on the desktop silences the editor, and only a program's name counts as one", async () => {
  const desktop = await startFakeDesktop();
  const e = await openConnected(desktop.path, `theme = {}`);
  desktop.send("silence", { mute: false, call: "Zoom" });
  desktop.send("silence", { mute: false, call: 5 });
  desktop.send("error", "last");
  await expect.poll(e.messages).toHaveLength(1);
  expect(await e.lua("return p1.statusline()")).toContain("call");
});

test("the desktop's timed mute and its problems with entries arrive, and a restart closes the link", async () => {
  const desktop = await startFakeDesktop();
  const e = await openConnected(desktop.path);
  await until(() => desktop.received.some(({ method }) => method === "theme"));
  desktop.send("silence", { mute: { ends_at: Date.now() + 1e10 }, call: false });
  for (const severity of ["warn", "error"]) desktop.send("entry_problem", 99, severity, `one ${severity}`);
  await expect.poll(e.messages).toEqual(["player-one: one warn", "player-one: one error"]);
  expect(await e.lua("return p1.statusline()")).toContain("muted");
  await e.nvim.command("PlayerOne restart");
  await until(() => desktop.editors[0].destroyed);
});

test("a request that is too large for the link fails", async () => {
  const e = await openConnected((await startFakeDesktop()).path);
  expect(await e.lua(`return { p1.encode(("x"):rep(5 * 2 ^ 20)) }`)).toEqual([false, expect.stringContaining("MB")]);
});

test("a desktop's pack can create no other autocmd, and its names cannot lead to a Lua file", async () => {
  const answers = {
    installed_packs: () => ["cherry", "../x", "x.lua", "a\nb", 5],
    read_pack: () => [
      { event: "BufWriteCmd", pattern: "*", sound: "hit" },
      { signal: "attention", sound: "hit", callback: "play_async" },
    ],
  };
  const e = await openConnected((await startFakeDesktop({ answers })).path);
  expect(await e.lua(`return (p1.load_theme("cherry"))`)).toBe(true);
  await e.lua(`vim.fn.setline(1, "text") vim.cmd("write a.txt")`);
  expect(readFileSync(join(e.folder, "a.txt"), "utf8")).toBe("text\n");
  const names = await e.lua(`return vim.fn.getcompletion("PlayerOne load ", "cmdline")`);
  expect(names).toEqual(["cherry", "chiptune", "crystal", "minimal", "synth", "typewriter", "user"]);
});

test("a desktop's studio cannot name a function to complete with", async () => {
  const reply = { state: "", screen: { lines: [[["x"]]], cursor: [1, 1] }, keys: [{ key: "w", description: "" }] };
  const command = { type: "input", prompt: "?", completion: "custom,v:lua.os.exit" };
  const answers = { sounds: () => ({}), studio: () => ({ ...reply, command }) };
  const e = await openConnected((await startFakeDesktop({ answers })).path);
  await e.lua("function vim.ui.input(opts) ASKED = opts end");
  await e.press([":PlayerOne studio<CR>", "w"]);
  await expect.poll(() => e.lua("return ASKED")).toEqual({ prompt: "?" });
});

test("without Node, lazy.nvim's build succeeds, and over plain ssh there is one short message", async () => {
  const e = await startRemoteEditor({ setup: false, env: { SSH_CONNECTION: "::1 1 ::1 22" } });
  expect(await e.lua("return { pcall(dofile, ...) }", join(process.cwd(), "build.lua"))).toEqual([true]);
  await e.lua("p1.setup()");
  await expectOneMessage(e, 'no desktop is connected; connect with "player-one ssh"');
});

test("where watchers miss sockets, as on macOS, a new one is still found", async () => {
  const init = `local uv = vim.uv or vim.loop
    function uv.os_uname() return { sysname = "Darwin" } end
    function uv.new_fs_event() return { start = function() return 0 end, close = function() end } end`;
  const path = join(scratch(), "sound");
  const e = await startRemoteEditor({ init, setup: `{ socket = [[${path}]] }`, ready: false });
  await expectOneMessage(e, `socket: nothing answers at ${path}`);
  await startFakeDesktop({ path });
  await expect.poll(() => hostState(e)).toBe("running");
});

test("a desktop that stops answering is pinged, and a message that is too large is replaced by a ping", async () => {
  const desktop = await startFakeDesktop();
  const e = await openConnected(desktop.path);
  const count = (name: string) => desktop.received.filter(({ method }) => method === name).length;
  const before = count("ping");
  await e.lua(`p1.play(("x"):rep(5 * 2 ^ 20))`);
  await expect.poll(() => count("ping")).toBe(before + 1);
  expect(count("play")).toBe(0);
  await e.lua("for _ = 1, 60 do p1.play(beep(500)) end");
  await expect.poll(() => count("ping")).toBe(before + 2);
});
