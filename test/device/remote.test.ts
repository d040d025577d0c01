// `player-one ssh` to a real sshd, with a real terminal, recorded on the desktop. The server has no Node.
// An editor that cannot tell its login tries every socket of this user in /tmp, so these tests run in turn.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, chownSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { later, scratch } from "../support/cleanup.ts";
import { startRemoteEditor, until } from "../support/editor.ts";
import { fakePrograms, pathOf } from "../support/fake-programs.ts";
import { encodeFrame } from "../support/host-internals.ts";
import { bursts, heard, peak } from "../support/listen.ts";
import {
  desktopEnvironment,
  login,
  plainLogin,
  type RemoteServer,
  startRemoteServer,
  startRemoteUser,
} from "../support/login.ts";
import { skipTest } from "../support/needs.ts";
import { folderOf, tones } from "../support/packs.ts";
import { alive, descendantsOf } from "../support/processes.ts";
import { startCommand, startFakeDesktop } from "../support/remote.ts";
import { SHIM } from "../support/shim-internals.ts";
import { startSlowLink } from "../support/slow-link.ts";
import { startServer } from "../support/sound-server.ts";
import { startSshd } from "../support/sshd.ts";

const THEME = `p1.setup({ min_interval = 0, theme = {
  { signal = "key_char", sound = beep(500) },
  { signal = "attention", sound = beep(700, 0.4) },
  { event = "VimLeavePre", sound = beep(900, 0.4) },
} })`;

type User = Awaited<ReturnType<typeof startRemoteUser>>;
type Login = ReturnType<typeof login>;

const hearsKey = async (user: User, session: Login) => heard(await user.ear.listen(() => session.type("x")), [500]);
const untilHeard = (user: User, session: Login) => expect.poll(() => hearsKey(user, session)).toEqual([500]);

/** Logs in, opens an editor in Insert mode, and waits until its keys are heard. */
async function openEditor(user: User, server: RemoteServer, command = "nvim +startinsert", options: string[] = []) {
  const session = login(user, server, command, options);
  await until(() => session.output().includes("INSERT"));
  await untilHeard(user, session);
  return session;
}

test.each([60, -60])(
  "keys and the quit sound are heard with clocks %d s apart, and ssh's status is kept",
  async (skew) => {
    const init = `local uv = vim.uv or vim.loop
    local real = uv.gettimeofday
    function uv.gettimeofday() local seconds, microseconds = real() return seconds + ${skew}, microseconds end
    ${THEME}`;
    const [user, server] = [await startRemoteUser(), await startRemoteServer({ init })];
    const session = await openEditor(user, server, "nvim --listen ./editor +startinsert; exit 7");
    expect(await server.lua("editor", `return vim.fn.executable("node")`)).toBe(0);
    const ours = descendantsOf(session.proc.pid);
    const x = await user.ear.listen(async () => {
      session.type("\x1c\x0e:q!\r");
      expect(await session.exited).toBe(7);
    });
    expect(bursts(x).map(({ length, samples }) => [length, heard(samples, [900])])).toEqual([
      [expect.closeTo(0.4, 1), [900]],
    ]);
    await expect.poll(() => [ours.filter(alive), readdirSync(user.env.TMPDIR)]).toEqual([[], []]);
  },
);

const IN_TMUX = "tmux -S tmux -f /dev/null new -A -s work 'nvim --listen ./editor +startinsert'";

test.each([
  ["is killed", (link, _: Login) => link.cut()],
  ["stalls for good", (link, _: Login) => link.stall()],
  ["ends at a detach, which ssh does not wait for", (_, session: Login) => session.type("\x02d") && session.exited],
])("an editor in tmux whose connection %s sounds again after the next, with a clean screen", async (_, drop) => {
  const [user, server] = [await startRemoteUser(), await startRemoteServer({ init: THEME })];
  const link = await startSlowLink(server.port);
  const first = await openEditor(user, server, IN_TMUX, ["-p", String(link.port)]);
  await drop(link, first);
  await sleep(500);
  expect(peak(await user.ear.listen(() => server.lua("editor", `vim.api.nvim_input("xxx")`)))).toBe(0);
  const second = await openEditor(user, server, IN_TMUX);
  expect(await server.lua("editor", `return vim.fn.execute("messages")`)).toBe("");
  for (const session of [first, second]) expect(session.output()).not.toMatch(/player-one|connect|failed/);
});

test("a logout does not wait for an editor in tmux with ExitOnForwardFailure either", async () => {
  const [user, server] = [await startRemoteUser(), await startRemoteServer({ init: THEME })];
  const session = await openEditor(user, server, IN_TMUX, ["-o", "ExitOnForwardFailure=yes"]);
  const ours = descendantsOf(session.proc.pid);
  session.type("\x02d");
  expect(await session.exited).toBe(0);
  await expect.poll(() => ours.filter(alive)).toEqual([]);
});

test("editors in tmux play at once, and outlast many short connections", async () => {
  const [user, server] = [await startRemoteUser(), await startRemoteServer({ init: THEME })];
  const session = await openEditor(user, server, IN_TMUX);
  await server.lua("editor", `vim.fn.system({ "tmux", "new-window", "-d", "nvim --listen ./other" })`);
  for (let i = 0; i < 5; i++) await login(user, server, "read -t 0.7").exited;
  await untilHeard(user, session);
  const both = () => Promise.all([session.type("x"), server.lua("other", "p1.play(beep(1100), { delay = 0.15 })")]);
  await expect.poll(async () => heard(await user.ear.listen(both), [500, 1100])).toEqual([500, 1100]);
  expect(await server.lua("editor", `return vim.fn.execute("messages")`)).toBe("");
});

test("with the options for Windows, the sound comes through a port on loopback, which others cannot use", async () => {
  const [user, server] = [await startRemoteUser(), await startRemoteServer({ init: THEME })];
  const preload = join(scratch(), "windows.cjs");
  writeFileSync(preload, `Object.defineProperty(process, "platform", { value: "win32" })`);
  const session = await openEditor({ ...user, env: { ...user.env, NODE_OPTIONS: `--require ${preload}` } }, server);
  const commands = descendantsOf(session.proc.pid).map((pid) => readFileSync(`/proc/${pid}/cmdline`, "utf8"));
  const [, port] = /^(?!.*ControlMaster).*\.sock:127\.0\.0\.1:(\d+)/.exec(
    commands.find((each) => each.startsWith("ssh")),
  );
  const stranger = connect(Number(port), "127.0.0.1");
  stranger.write(encodeFrame(["start", 0, Date.now(), "player-one-0.sock"]));
  expect(await text(stranger)).toContain("not come through the forwarded socket");
});

test("two connections work at once, each editor on its own desktop, and the end of one spares the other", async () => {
  const server = await startRemoteServer({ init: THEME, settings: "AcceptEnv LC_*" });
  const [office, home] = [await startRemoteUser(), await startRemoteUser()];
  const first = await openEditor(office, server, "nvim +startinsert; nvim +startinsert");
  const second = await openEditor(home, server);
  const heardAtHome = async (session: Login) => peak(await home.ear.listen(() => session.type("x"))) > 0;
  expect([await hearsKey(office, first), await heardAtHome(first)]).toEqual([[500], false]);

  // This editor is opened when its own connection is no longer the newest.
  first.type("\x1c\x0e:q!\r");
  await sleep(1500);
  await untilHeard(office, first);
  expect(await heardAtHome(first)).toBe(false);

  await second.stop();
  expect(await hearsKey(office, first)).toEqual([500]);
});

const inTmux = (name: string) => `tmux -S tmux -f /dev/null new -A -s ${name} 'nvim --listen ./${name} +startinsert'`;
const MESSAGES = `return vim.fn.execute("messages")`;

test.each(["AcceptEnv LC_*", ""])(
  "people who share an account and its tmux hear only their own editors: %j",
  async (settings) => {
    const server = await startRemoteServer({ init: THEME, settings, isOrdinary: true, programs: ["tmux", "ps"] });
    const [ann, bob] = [await startRemoteUser(), await startRemoteUser()];
    /** Whether Ann and Bob hear a key of this login. */
    async function listeners(session: Pick<Login, "type">) {
      const recordings = [ann.ear.listen(() => session.type("x")), bob.ear.listen(() => {})];
      return (await Promise.all(recordings)).map((x) => peak(x) > 0);
    }
    const anns = await openEditor(ann, server, inTmux("ann"));
    const plain = [plainLogin(server, "nvim --listen ./plain +startinsert"), plainLogin(server, inTmux("plainly"))];
    for (const name of ["plain", "plainly"]) {
      await until(() => existsSync(join(server.home, name)));
      await expect.poll(() => server.lua(name, MESSAGES)).toContain("no desktop is connected");
    }
    const bobs = await openEditor(bob, server, inTmux("bob"));
    for (const session of [...plain, ...plain]) expect(await listeners(session)).toEqual([false, false]);
    expect([await listeners(anns), await listeners(bobs)]).toEqual([
      [true, false],
      [false, true],
    ]);

    await anns.stop();
    await openEditor(bob, server);
    expect(peak(await bob.ear.listen(() => server.lua("ann", `vim.api.nvim_input("xxx")`)))).toBe(0);
    expect(await listeners(await openEditor(ann, server, inTmux("ann")))).toEqual([true, false]);
    // Nobody's editor becomes that of the first person who attaches to it with a desktop.
    expect(await listeners(await openEditor(bob, server, inTmux("plainly")))).toEqual([false, true]);
  },
  120000,
);

test("an editor that cannot tell its login says which desktop plays, and sends it no key names", async () => {
  const user = await startRemoteUser();
  const pack = {
    "config.json": { defines: { 18: "e.wav", 28: "enter.wav" } },
    "e.wav": tones([500]),
    "enter.wav": tones([900]),
  };
  folderOf(pack, join(user.env.HOME, ".openpeon/packs/cherry"));
  const server = await startRemoteServer({ init: `p1.setup({ theme = "cherry" })`, programs: ["setsid", "sleep"] });
  login(user, server, "setsid -f sh -c 'sleep 0.2; exec nvim --headless --listen ./editor' >/dev/null 2>&1; read line");
  await until(() => existsSync(join(server.home, "editor")));
  const pid = Number(await server.lua("editor", "return vim.fn.getpid()"));
  later(() => process.kill(pid, "SIGKILL"));
  await server.lua("editor", `p1.setup({ theme = "cherry", quiet = false })`);
  const enter = () => server.lua("editor", `vim.api.nvim_input("<CR>")`);
  await expect.poll(async () => heard(await user.ear.listen(enter), [500, 900])).toEqual([500]);
  expect((await server.lua("editor", MESSAGES)).match(/may not be your desktop/g)).toHaveLength(1);
});

test("such an editor sends no speech, file name, folder name or paste either", async () => {
  const desktop = await startFakeDesktop({ path: `/tmp/player-one-${process.pid.toString(16)}f.sock` });
  const theme = `{ { signal = "key", sound = "hit" }, { signal = "key", callback = function() p1.play("hit") end } }`;
  const env = { SSH_CONNECTION: "::1 1 ::1 22", TMUX: "none" };
  const e = await startRemoteEditor({
    env,
    folder: folderOf({ a: "" }, join(scratch(), "PRIVATE")),
    setup: `{ theme = ${theme} }`,
  });
  await e.press(["Ж", "<F7>"]);
  await e.lua(`p1.speech.say("PRIVATE") p1.play({ sequence = { { file = "PRIVATE.wav" }, '{ speech = "PRIVATE" }' } })
    p1.define("a", { speech = "PRIVATE" }) vim.cmd("PlayerOne studio { PRIVATE = 1 }")
    vim.cmd("PlayerOne play PRIVATE.wav") vim.cmd("PlayerOne studio") p1.status()`);
  expect(desktop.received.map(({ method }) => method)).toEqual(expect.arrayContaining(["trigger", "play", "define"]));
  expect(JSON.stringify(desktop.contents)).not.toMatch(/PRIVATE|Ж|F7/);
});

test("a socket that the server refuses, or makes as root, gives a message that says so", async () => {
  const user = { env: desktopEnvironment() };
  async function messagesOf(settings: string, prepare: (socket: string) => void) {
    const server = await startRemoteServer({
      settings: `AcceptEnv LC_*\n${settings}`,
      isOrdinary: true,
      programs: ["node"],
    });
    const session = login(user, server, "echo $LC_PLAYER_ONE_SOCKET; read line; nvim --listen ./editor");
    prepare((await until(() => /\/tmp\/\S+sock/.exec(session.output())))[0]);
    session.type("\r");
    await until(() => existsSync(join(server.home, "editor")));
    return () => server.lua("editor", MESSAGES);
  }
  await expect.poll(await messagesOf("DisableForwarding yes", () => {})).toContain("has not forwarded");
  if (process.getuid() !== 0) skipTest("it needs root");
  await expect.poll(await messagesOf("", (socket) => chownSync(socket, 0, 0))).toContain("socket as root");
});

test("a password in a terminal plays random letters on the desktop", async () => {
  const user = await startRemoteUser();
  const files = { "a.wav": tones([500]), "b.wav": tones([900]) };
  folderOf(
    { "config.json": { defines: { 30: "a.wav", 48: "b.wav" } }, ...files },
    join(user.env.HOME, ".openpeon/packs/cherry"),
  );
  const server = await startRemoteServer({ init: `p1.setup({ theme = "cherry" })` });
  const session = login(user, server, "nvim +'terminal read line' +startinsert");
  const hear = async () => heard(await user.ear.listen(() => session.type("a")), [500, 900]);
  await until(async () => session.output().includes("TERMINAL") && (await hear()).length > 0);
  expect([await hear(), await hear()].flat().sort()).toEqual([500, 900]);
});

test("a stalled link never blocks the editor, and what was typed meanwhile comes out as one key at most", async () => {
  const user = await startRemoteUser();
  const pack = { "config.json": { defines: { 45: "a.wav" } }, "a.wav": tones([500]) };
  folderOf(pack, join(user.env.HOME, ".openpeon/packs/cherry"));
  const server = await startRemoteServer({ init: `p1.setup({ theme = "cherry" })` });
  const link = await startSlowLink(server.port);
  const session = await openEditor(user, server, "nvim --listen ./editor +startinsert", ["-p", String(link.port)]);
  await sleep(500);
  const oneKey = peak(await user.ear.listen(() => session.type("x")));
  link.stall();
  for (let i = 0; i < 20; i++) {
    // One key waits in the link on its way to the editor, and the other's sound on its way back.
    session.type("x");
    await server.lua("editor", `vim.api.nvim_input("x")`);
    await sleep(40);
  }
  await server.lua("editor", `for _ = 1, 200 do p1.play({ pcm_base64 = ("A"):rep(2 ^ 15) }, { voice = 1 }) end`);
  expect(await server.lua("editor", "return { p1.status() }")).toEqual([false, expect.stringContaining("not answer")]);
  const x = await user.ear.listen(link.resume, 3000);
  expect(bursts(x).length).toBeLessThanOrEqual(1);
  expect(peak(x)).toBeLessThanOrEqual(1.05 * oneKey);
  await untilHeard(user, session);
});

test("a remote editor's alert takes turns with a local one's", async () => {
  const [user, server] = [await startRemoteUser(), await startRemoteServer({ init: THEME })];
  await openEditor(user, server, "nvim --listen ./editor +startinsert");
  const local = await user.openLocalEditor(`theme = { { signal = "attention", sound = beep(1100, 0.4) } }`);
  const alert = `p1.emit("attention")`;
  const x = await user.ear.listen(() => Promise.all([server.lua("editor", alert), local.lua(alert)]), 1800);
  const pitches = bursts(x).map(({ samples }) => heard(samples, [700, 1100]).join());
  expect(pitches.sort()).toEqual(["1100", "700"]);
});

test.each(["AcceptEnv LC_*", ""])(
  "on a shared account without Node, a hook reaches its own desktop (%j)",
  async (settings) => {
    const init = `p1.setup({ theme = { { signal = "key_char", sound = beep(500) },
    { signal = "assistant_done", callback = function(_, args) p1.play(beep(args.data.text and 700 or 900)) end } } })`;
    const server = await startRemoteServer({ init, settings, programs: ["tmux", "ps"] });
    const [mine, other] = [await startRemoteUser(), await startRemoteUser()];
    const event = JSON.stringify({ hook_event_name: "Stop", last_assistant_message: "secret" });
    const hook = `echo '${event}' | nvim --clean --headless -u ~/.local/state/player-one/hook.lua +q claude`;
    writeFileSync(join(server.home, "agent"), `while read line; do ${hook}; done`);
    const session = await openEditor(
      mine,
      server,
      `tmux -S tmux -f /dev/null new 'nvim +startinsert' \\; splitw -d 'sh agent'`,
    );
    await openEditor(other, server);
    const hear = (act: () => unknown) =>
      Promise.all(
        [mine.ear.listen(act, 2000), other.ear.listen(() => {}, 2000)].map(async (x) => heard(await x, [700, 900])),
      );
    expect(await hear(() => session.type("\x02o\r"))).toEqual([[700], []]);
    // Nothing says whose a plain login is.
    expect(await hear(() => plainLogin(server, "sh agent").type("\r"))).toEqual([[], [900]]);
  },
);

test("a master connection of the user's own is used, and is left running without the socket", async () => {
  const [user, server] = [await startRemoteUser(), await startRemoteServer({ init: THEME })];
  const control = join(scratch(), "master");
  appendFileSync(server.config, `\nControlMaster auto\nControlPath ${control}\nControlPersist 20`);
  const ssh = (...args: string[]) => once(spawn("ssh", ["-F", server.config, ...args], { stdio: "ignore" }), "exit");
  later(() => ssh("-O", "exit", "server"));
  await ssh("server", ":");
  const session = await openEditor(user, server, "nvim --listen ./editor +startinsert");
  const socket = /through (\S+)/.exec(await server.lua("editor", `return table.concat(${SHIM.log}, " ")`))[1];
  session.type("\x1c\x0e:q!\r");
  expect([await session.exited, (await ssh("-O", "check", "server"))[0]]).toEqual([0, 0]);
  expect(readFileSync("/proc/net/unix", "utf8")).not.toContain(socket);
});

test("a command that ssh -f runs in the background is left running", async () => {
  const server = await startRemoteServer({ programs: ["sleep"] });
  const command = startCommand(desktopEnvironment(), [
    "ssh",
    "-F",
    server.config,
    "-f",
    "server",
    "sleep 1; echo still here",
  ]);
  expect(await command.exited).toBe(0);
  await expect.poll(command.output, { timeout: 8000 }).toContain("still here");
});

test("a socket with nothing behind it is tried once, however many editors start", async () => {
  const server = await startRemoteServer({ init: THEME });
  const socket = `/tmp/player-one-${process.pid.toString(16)}.sock`;
  const ssh = spawn("ssh", ["-F", server.config, "-R", `${socket}:/nowhere`, "server", "sh"]);
  later(() => ssh.kill());
  let errors = "";
  ssh.stderr.on("data", (text) => {
    errors += text;
  });
  await until(() => existsSync(socket));
  await sleep(2100);
  ssh.stdin.end(`nvim --headless +"lua p1.status() vim.wait(1000)" +q >/dev/null 2>&1 </dev/null\n`.repeat(3));
  await once(ssh, "close");
  expect([errors.match(/\/nowhere/g)?.length, existsSync(socket)]).toEqual([1, false]);
});

test("ssh gets its arguments unchanged, and its errors and status come back", async () => {
  const args = ["-v", "-o", "a b", "", "--help", "-h", "$(x)"];
  const echo = fakePrograms({ ssh: `[ "$1" = -G ] && exit 255; printf '[%s]' "$@"; exit 3` });
  const command = startCommand(echo, ["--output", "none", "ssh", ...args]);
  expect(await command.exited).toBe(3);
  await expect.poll(command.output).toContain(args.map((each) => `[${each}]`).join(""));
  const missing = startCommand({ PATH: scratch() }, ["ssh", "server"]);
  expect(await missing.exited).toBe(1);
  await expect.poll(missing.output).toBe("player-one: ssh: it was not found; install OpenSSH\n");
});

test("the manual's PulseAudio recipe sounds after a dropped connection, and beside a second one", async () => {
  const sound = await startServer();
  const ear = await sound.record();
  const server = await startSshd({ init: `${THEME} vim.cmd("startinsert")`, programs: ["node"] });
  const recipe = /## Forwarding PulseAudio.*?```sh\n(.*?)```/s.exec(readFileSync("docs/remote.md", "utf8"))[1];
  // With the recipe's own -t, this forces a terminal.
  const env = { ...sound.env, ...fakePrograms({ ssh: `exec ${pathOf("ssh")} -t -F ${server.config} "$@"` }) };
  const script = join(scratch(), "recipe");
  writeFileSync(script, recipe);
  async function connect() {
    const shell = spawn("sh", [script], { env: { ...process.env, ...env, TERM: "xterm" }, detached: true });
    const kill = () => alive(shell.pid) && process.kill(-shell.pid, "SIGKILL");
    later(kill);
    await once(shell.stdout, "data");
    shell.stdout.resume();
    const hear = async () => heard(await ear.listen(() => shell.stdin.write("x")), [500]);
    await expect.poll(hear).toEqual([500]);
    return { shell, kill, hear };
  }
  (await connect()).kill();
  const [first, second] = [await connect(), await connect()];
  second.shell.stdin.write("\x1c\x0e:q!\r");
  await once(second.shell, "exit");
  expect(await first.hear()).toEqual([500]);
});
