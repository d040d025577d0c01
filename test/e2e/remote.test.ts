// An editor without Node, which plays through `player-one serve`. device/remote.test.ts has the tests with ssh.
import { once } from "node:events";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { later, scratch } from "../support/cleanup.ts";
import { commandLine } from "../support/command-line.ts";
import { type Editor, stallLimit, startEditor, startRemoteEditor, until } from "../support/editor.ts";
import { encodeFrame } from "../support/host-internals.ts";
import { bursts, heard, level, peak, pitches, readWav } from "../support/listen.ts";
import { needEspeak } from "../support/needs.ts";
import { folderOf, tones, zipOf } from "../support/packs.ts";
import { alive, childrenOf } from "../support/processes.ts";
import { newDesktopUser, startServe } from "../support/remote.ts";
import { SHIM } from "../support/shim-internals.ts";

/** A desktop that records what it plays, and a function that opens an editor elsewhere. */
async function startDesktop() {
  const [user, socket, recording] = [newDesktopUser(), join(scratch(), "sound"), join(scratch(), "heard.wav")];
  const serve = () => startServe({ ...user, ...stallLimit(30000) }, socket, "--output", recording);
  const open = (options = "theme = {}", more = {}) =>
    startRemoteEditor({ env: { PLAYER_ONE_SOCKET: socket }, setup: `{ ${options} }`, recording, ...more });
  const data = join(user.XDG_DATA_HOME, "nvim", "player-one");
  return { user, socket, recording, data, serve, open, server: await serve() };
}

const hostState = (e: Editor) => e.lua(`return (${SHIM.hostStatus})`);
const hearsKey = (e: Editor, hertz: number) =>
  expect.poll(async () => heard(await e.listenToKeys(["a"]), [hertz])).toEqual([hertz]);

test("the default theme plays from start-up to quitting, and health says where", async () => {
  const { open, recording, server } = await startDesktop();
  const e = await open("");
  await until(() => peak(e.recorded()) > 0.05);
  for (const key of ["i", "a", "<Esc>", "yy"]) expect(peak(await e.listenToKeys([key])), key).toBeGreaterThan(0.005);
  expect(await e.health()).toContain(`The sound goes to the desktop ${hostname()}, through`);
  expect(await e.nvim.commandOutput("PlayerOne status")).toContain(`host: on ${hostname()}`);
  expect(await e.messages()).toEqual([]);
  await e.untilSilent();
  const before = e.recorded().length;
  await e.quit();
  await until(() => childrenOf(server.proc.pid).length === 0);
  const quit = bursts(readWav(recording).left.subarray(before)).at(-1).samples;
  for (const hertz of [784, 587, 392]) expect(level(quit, hertz)).toBeGreaterThan(0.003);
});

test("callbacks, tones, melodies, names, handles and results work", async () => {
  const e = await (await startDesktop()).open(
    `theme = {
    { signal = "command_failure", sound = "mine", callback = function(sound) p1.append(sound) p1.append(beep(900, 0.1)) end },
  }`,
    { init: `require("player-one").define("mine", beep(500, 0.1))` },
  );
  const from = e.recorded().length;
  await e.lua(`p1.emit("command_failure")`);
  await expect.poll(() => heard(e.recorded(from), [500, 900])).toEqual([500, 900]);
  await e.untilSilent();
  expect(bursts(e.recorded(from), 0.002)).toHaveLength(1);
  expect(heard(await e.listen(`assert(p1.play_async({ mml = "T240 O2 A" }))`), [440])).toEqual([440]);
  await e.lua("H = p1.play(beep(300, 60)) H.pitch = 2");
  expect(await e.lua("return { H.playing, H.duration, H.pitch }")).toEqual([true, 60, 2]);
  expect(heard((await e.listenFor(200)).slice(-4000), [300, 600])).toEqual([600]);
  await e.listen("H:stop()");
  expect([await e.lua("return H.playing"), await e.messages()]).toEqual([false, []]);
});

test("speech uses the desktop's engine", async () => {
  needEspeak();
  const e = await (await startDesktop()).open();
  expect(peak(await e.listen(`p1.speech.say("three errors")`))).toBeGreaterThan(0.05);
  expect(await e.lua("return #p1.speech.speakers()")).toBeGreaterThan(10);
});

test("the mixer and the studio change a sound, and keep stores that on the server", async () => {
  const { open, data } = await startDesktop();
  const folder = scratch();
  const theme = `theme = "mine.lua"`;
  writeFileSync(
    join(folder, "mine.lua"),
    `return { { signal = "undo", sound = { wave_type = "sine", base_freq = 500, env_sustain = 0.1, env_decay = 0 } } }`,
  );
  const hear = (e: Editor) => e.untilSilent().then(() => e.listen(`p1.emit("undo")`));
  const e = await open(theme, { folder });
  const before = await hear(e);
  await e.press([":PlayerOne mixer undo<CR>", "hhhhh", "q", ":PlayerOne studio undo<CR>"]);
  await expect.poll(() => e.lua("return vim.bo.filetype")).toBe("player-one-studio");
  await e.lua(`vim.fn.setreg('"', '{ wave_type = "sine", base_freq = 900, env_sustain = 0.1, env_decay = 0 }')`);
  await e.press(["p", "a", "q", ":PlayerOne keep<CR>"]);
  await until(() => existsSync(join(folder, "DATA/nvim/player-one/kept.json")));
  await e.quit();
  const after = await hear(await open(theme, { folder }));
  expect([pitches(before), pitches(after), existsSync(data)]).toEqual([[500], [900], false]);
  expect(peak(after) / peak(before)).toBeCloseTo(0.5, 1);
});

test("the desktop's packs and saved sounds work by name, also after a new connection", async () => {
  const { open, data, user, server, serve } = await startDesktop();
  const keyboard = (hertz: number) => ({ "config.json": { defines: { 30: "a.wav" } }, "a.wav": tones([hertz]) });
  folderOf(keyboard(700), join(data, "packs", "cherry"));
  zipOf(keyboard(1100), join(data, "packs", "my topre.zip"));
  const local = await startEditor({ env: user });
  const bell = join(folderOf({ "bell.wav": tones([1500]) }), "bell.wav");
  await local.lua(`assert(p1.save("bell", { file = [[${bell}]] }))`);

  const e = await open(`theme = "cherry"`);
  await e.press(["i"]);
  await hearsKey(e, 700);
  expect(heard(await e.listen(`p1.play("bell")`), [1500])).toEqual([1500]);
  expect(await e.lua(`return vim.fn.getcompletion("PlayerOne load ch", "cmdline")`)).toEqual(["cherry", "chiptune"]);
  expect(await e.lua(`return p1.load_theme("my topre")`)).toBe(true);
  await hearsKey(e, 1100);

  await server.stop();
  await expect.poll(() => e.lua("return p1.statusline()")).toBe("♪ offline");
  await e.press(["a"]);
  await serve();
  await expect.poll(() => hostState(e)).toBe("running");
  await e.status();
  await hearsKey(e, 1100);
  expect(await e.messages()).toEqual([]);

  const onServer = folderOf(keyboard(500), join(scratch(), "holy-panda"));
  expect(await e.lua(`return { { p1.load_theme("chery") }, { p1.load_theme([[${onServer}]]) } }`)).toEqual([
    [false, 'theme: unknown theme "chery"; did you mean "cherry"?'],
    [false, "theme: a remote editor plays the desktop's packs; install holy-panda there"],
  ]);
});

test("the desktop's mute silences it, and it cannot undo that", async () => {
  const { open, user } = await startDesktop();
  const e = await open();
  await commandLine(user, "mute");
  await expect.poll(() => e.lua("return p1.statusline()")).toBe("♪ muted");
  expect(await e.lua("return { p1.unmute() }")).toEqual([false, expect.stringContaining('"player-one unmute" there')]);
  expect(peak(await e.listen("p1.play(beep(500))"))).toBe(0);
  await commandLine(user, "unmute");
  await expect.poll(async () => pitches(await e.listen("p1.play(beep(500))"))).toEqual([500]);
});

test("what cannot work gets one message each, and the editor plays on", async () => {
  const { open } = await startDesktop();
  const elsewhere = join(scratch(), "x.wav");
  const e = await open(`theme = {}, output = { file = [[${elsewhere}]] }`);
  await e.lua(`p1.play({ file = "a.wav" }) p1.play(p1.buffer({ frames = 10 })) p1.status()
    p1.play({ pcm_base64 = ("A"):rep(5e6) })
    local deep = "hit" for _ = 1, 35 do deep = { deep } end p1.play(deep)
    vim.cmd("PlayerOne build")`);
  await expect.poll(e.messages).toHaveLength(5);
  expect((await e.messages()).sort()).toEqual([
    "player-one: a remote editor has no host to build; the desktop runs it",
    "player-one: sound.file: a remote editor cannot play files; save the sound on the desktop, and use its name",
    "player-one: sound: a remote editor cannot send more than 4 MB at once",
    "player-one: sound: a remote editor cannot use buffers",
    "player-one: sound: nested too deep for a remote editor",
  ]);
  for (const call of [`p1.render("hit", "x.wav")`, `p1.save("a", "hit")`, "p1.mic.start()", `p1.export_sounds("x")`]) {
    expect(await e.lua(`return { ${call} }`), call).toEqual([false, expect.stringContaining("a remote editor cannot")]);
  }
  expect([pitches(await e.listen("p1.play(beep(500))")), existsSync(elsewhere)]).toEqual([[500], false]);
  expect(await e.health()).toContain("output and device are ignored");
});

/** A program that is no editor, on the desktop's socket. `text` is all that it has been sent. */
async function connectRaw(socket: string) {
  const client = connect(socket).on("error", () => {});
  later(() => client.destroy());
  let text = "";
  client.on("data", (chunk) => {
    text += chunk;
  });
  await once(client, "data");
  return { client, text: () => text };
}

const START = encodeFrame(["start", 0, 0]);
/** 5 kB that claim a thousand nested lists of 196,608 items. */
const HUGE_LISTS = Buffer.from([0, 0, 0x13, 0x88, ...Array(1000).fill([0xdd, 0, 3, 0, 0]).flat()]);

test.each([
  ["is not a session", () => [encodeFrame(["ping", 1])], "the first message is not start"],
  ["is not msgpack", () => [START, Buffer.from([0, 0, 0, 1, 0xc1])], "not valid msgpack"],
  ["is too large", () => [START, Buffer.from([1, 0, 0, 0])], "larger than 4 MB"],
  // The host dies before it can give a cause.
  ["fills its host's heap", () => [START, HUGE_LISTS], /hello(?!.*refused)/s],
])("a connection that %s is closed, and costs no other", async (_, frames, cause) => {
  const { socket } = await startDesktop();
  const [other, bad] = [await connectRaw(socket), await connectRaw(socket)];
  other.client.write(START);
  bad.client.write(Buffer.concat(frames()));
  await until(() => bad.client.destroyed);
  expect(bad.text()).toMatch(cause);
  other.client.write(encodeFrame(["presets", 1]));
  await expect.poll(other.text).toContain("pickup");
});

test("the socket is private, has a limit on editors, and goes with the command", async () => {
  const { socket, server, user } = await startDesktop();
  expect(statSync(socket).mode & 0o777).toBe(0o600);
  await expect(commandLine(user, "serve", "--socket", socket)).rejects.toThrow("it is in use");
  const clients = [];
  await expect
    .poll(() => connectRaw(socket).then((each) => clients.push(each) && each.text()), { interval: 0 })
    .toContain("it serves 32 editors already");
  expect(clients).toHaveLength(33);
  clients[0].client.write(START);
  // A child that is stopped before it runs its program would block its parent in `spawn`.
  await until(() => clients[0].text().includes("ready"));
  const [host] = childrenOf(server.proc.pid);
  process.kill(host, "SIGSTOP");
  await server.stop();
  expect([existsSync(socket), alive(host)]).toEqual([false, false]);
});

test("serve replaces a dead socket, but no other file", async () => {
  const { socket, server, serve, user } = await startDesktop();
  server.proc.kill("SIGKILL");
  await server.exited;
  expect((await serve()).output()).toBe(`serving sound on ${socket}\n`);
  const file = join(folderOf({ notes: "mine" }), "notes");
  await expect(commandLine(user, "serve", "--socket", file)).rejects.toThrow("it is in use");
  await expect(commandLine(user, "serve")).rejects.toThrow("expected either --socket PATH or --port NUMBER");
  expect(statSync(file).size).toBe(4);
});
