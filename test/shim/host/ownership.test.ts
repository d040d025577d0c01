// The rules alone. Real logins are in test/device/remote.test.ts, since their sockets lie in a folder that all share.
import { expect, test } from "vitest";
import { sharedShim } from "../../support/editor.ts";
import { SHIM } from "../../support/shim-internals.ts";

const shim = sharedShim();
const socket = (desktop: string, login: number) => `/tmp/player-one-${desktop.repeat(16)}${login}.sock`;
const [NEWER, OWN, OLDER, OTHER] = [socket("a", 3), socket("a", 2), socket("a", 1), socket("b", 1)];

/** Runs Lua in which `own` is the module, for an editor with this login. */
async function withLogin(login: object, multiplexer: string, code: string) {
  const prelude = `local login, multiplexer, sockets = ...
    for _, name in ipairs({ "TMUX", "STY", "ZELLIJ" }) do vim.env[name] = name == multiplexer and "1" or "" end
    ${SHIM.login}.find = function() return login end
    ${SHIM.socketFile}.list = function() return vim.deepcopy(sockets) end
    local own = ${SHIM.ownership}
    own.reset()`;
  return (await shim()).lua(`${prelude} ${code}`, login, multiplexer, [OTHER, NEWER, OWN, OLDER]);
}

test.each([
  [{ socket: OWN }, "", [OWN, NEWER, OLDER], false, true],
  [{ socket: OWN }, "TMUX", [NEWER, OLDER, OWN], false, true],
  [{ socket: OWN }, "STY", [NEWER, OLDER, OWN], false, false],
  [{ socket: OWN }, "ZELLIJ", [NEWER, OLDER, OWN], false, false],
  [{ sshd: 7 }, "", [OTHER, NEWER, OWN, OLDER], false, false],
  [{ is_detached: true }, "TMUX", [], true, false],
])("the login %j in %j has these sockets", async (login, multiplexer, ...expected) => {
  const code = "return { own.sockets(), own.depends_on_client(), own.was_refused() }";
  expect(await withLogin(login, multiplexer, code)).toEqual(expected);
});

test.each([
  [{ sshd: 7 }, 7, { foreign: false, guessed: false }],
  [{ sshd: 7 }, 8, { foreign: true, guessed: true }],
  [{ sshd: 7 }, "nil", { foreign: false, guessed: true }],
  [{}, 8, { foreign: false, guessed: true }],
  [{}, "nil", { foreign: false, guessed: true }],
  [{ socket: OWN, sshd: 7 }, 8, { foreign: false, guessed: false }],
])("for the login %j, a socket with the listener %s is %j, and its desktop stays", async (login, listener, verdict) => {
  const code = `own.sockets()
    local verdict = { foreign = own.is_foreign(${listener}), guessed = own.adopt("${OWN}", ${listener}) }
    return { verdict, own.is_guessed(), own.adopt("${OTHER}"), own.sockets() }`;
  const [found, isGuessed, isSecondGuess, sockets] = await withLogin(login, "", code);
  expect([found, isGuessed, isSecondGuess]).toEqual([verdict, verdict.guessed, false]);
  expect(sockets.sort()).toEqual([OLDER, OWN, NEWER]);
});

test.each([
  [{}, "::1 1 ::1 22", 8],
  [{}, "", 4],
  [{ sshd: 7 }, "::1 1 ::1 22", 4],
])("root's sockets are listed only over ssh with no sshd: %j, %j", async (login, connection, count) => {
  expect(await withLogin(login, "", `vim.env.SSH_CONNECTION = "${connection}" return #own.sockets()`)).toBe(count);
});

const SILENCE = { tone: 0, duration: 0 };

test.each([
  [
    ["trigger", 0, 1, 5, "x", 1],
    ["trigger", 0, 1, 5, "other", 1],
  ],
  [
    ["trigger", 0, 1, 5, null, 1],
    ["trigger", 0, 1, 5, null, 1],
  ],
  [
    ["play", 0, { key: "x", sound: "profile" }],
    ["play", 0, { key: "other", sound: "profile" }],
  ],
  [
    ["define", 0, "a", [{ speech: "x" }, { file: "x" }, { tone: 5 }]],
    ["define", 0, "a", [SILENCE, SILENCE, { tone: 5 }]],
  ],
  [
    ["define", 0, "{ file = 'x' }", "{ speech = 'x' }", "{}"],
    ["define", 0, SILENCE, SILENCE, "{}"],
  ],
  [
    ["configure", 0, { editor_name: "x" }],
    ["configure", 0, { editor_name: "Neovim" }],
  ],
  [
    ["watch_kept", 0, "/home/x"],
    ["ping", 0],
  ],
  [
    ["read_argument", 1, "laser"],
    ["read_argument", 1, "laser"],
  ],
  [["read_argument", 1, "x.wav"], expect.stringContaining("may not be yours")],
  [["studio", 1, {}], expect.stringContaining("may not be yours")],
])("a guessed desktop does not get the user's text in %j", async (message, expected) => {
  const code = `local message, err = ${SHIM.withhold}(...) return message or err`;
  expect(await (await shim()).lua(code, message)).toEqual(expected);
});

test.each(["render", "render_pcm", "export_sounds", "read_sounds", "export_theme", "buffer"])(
  "a guessed desktop does not get the path in %s",
  async (method) => {
    const code = `local message, err = ${SHIM.withhold}(...) return message or err`;
    const expected = method === "buffer" ? ["ping", 0] : "a remote editor cannot read or write sound files";
    expect(await (await shim()).lua(code, [method, 0, "/home/x/private.wav"])).toEqual(expected);
  },
);
