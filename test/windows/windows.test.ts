import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { later } from "../support/cleanup.ts";
import { bursts, heard, peak, RATE, readWav } from "../support/listen.ts";
import { startRemoteServer, startRemoteUser } from "../support/login.ts";
import { outputContract } from "../support/output-contract.ts";
import { startCommand } from "../support/remote.ts";
import { SHIM, SOURCES } from "../support/shim-internals.ts";
import { startServer } from "../support/sound-server.ts";
import { freePort } from "../support/sshd.ts";
import {
  copyProject,
  editorOnWindows,
  holdWine,
  installForWindows,
  WINDOWS_NODE,
  windowsNode,
} from "../support/windows.ts";

const MINUTES = 60000;
const folder = mkdtempSync(join(tmpdir(), "p1-windows-"));
/** A developer's clone, with the test tools. */
const checkout = join(folder, "checkout");
/** A user's clone, which has to fetch and build for itself. */
const plugin = join(folder, "my plugins", "player-one.nvim");
const start = editorOnWindows(plugin);

beforeAll(holdWine);

beforeAll(async () => {
  copyProject(checkout);
  await installForWindows(checkout);
  copyProject(plugin);
  await windowsNode(plugin, "scripts/build.mjs");
}, 5 * MINUTES);

afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

test("a clone that Windows has built renders a preset, and decodes a file", async () => {
  expect(await windowsNode(plugin, "-p", "process.platform")).toBe("win32\n");
  const [first, second] = ["звук 1.wav", "2.wav"].map((name) => join(folder, name));
  await windowsNode(plugin, "rplugin/node/player-one/cli.js", "render", "pickup", "-o", first);
  await windowsNode(plugin, "rplugin/node/player-one/cli.js", "render", first, "-o", second);
  expect(peak(readWav(second).left)).toBeGreaterThan(0.1);
});

test("the installer sets up an agent, once", async () => {
  const home = join(folder, "Иван Петров");
  const env = { USERPROFILE: `Z:${home}`, CODEX_HOME: `Z:${home}/.codex`, XDG_STATE_HOME: `Z:${home}/state` };
  async function install() {
    const command = startCommand(
      env,
      ["hooks", "install", "codex"],
      WINDOWS_NODE,
      join(plugin, "rplugin/node/player-one/cli.js"),
    );
    await once(command.proc, "close");
    return command.output();
  }
  expect([await install(), await install()]).toEqual([
    expect.stringContaining("added"),
    expect.stringContaining("already"),
  ]);
  const { hooks } = JSON.parse(readFileSync(join(home, ".codex/hooks.json"), "utf8"));
  expect(hooks.Stop[0].hooks[0].command).toBe(
    `nvim --clean --headless -u "Z:${home}/state/player-one/hook.lua" +q codex`,
  );
  expect(readFileSync(join(home, "state/player-one/hook.lua"), "utf8")).toContain(
    `Z:${plugin}/lua/player-one/hook.lua`,
  );
});

test("the unit tests pass", { timeout: 5 * MINUTES }, async () => {
  await windowsNode(checkout, "scripts/build.mjs");
  const path = join(folder, "report.json");
  await windowsNode(
    checkout,
    "node_modules/vitest/vitest.mjs",
    "run",
    "test/unit",
    "--reporter=dot",
    "--reporter=json",
    `--outputFile.json=${path}`,
  );
  const { success, testResults } = JSON.parse(readFileSync(path, "utf8"));
  const isSkipped = ({ status }) => status !== "passed";
  const withSkips = testResults.filter(({ assertionResults }) => assertionResults.some(isSkipped));
  // Wine's pipes are no locks, the programs of the second file are shell scripts, and the third needs PulseAudio.
  const expected = ["alert-lock.test.ts", "programs.test.ts", "stream.test.ts"];
  expect([success, withSkips.map(({ name }) => basename(name)).sort()]).toEqual([true, expected]);
});

describe("the default output", () => outputContract({ name: "miniaudio", option: "auto", start }));

async function listening(options = "") {
  const server = await startServer();
  const ear = await server.record();
  const open = () => start({ env: server.env, setup: `{ theme = {}, ${options} }` });
  return { ear, open };
}

test("a device that cannot be chosen gives one message, and the default device", async () => {
  const { ear, open } = await listening(`device = "something"`);
  const e = await open();
  expect(heard(await ear.listen(() => e.lua("p1.play_async(beep(500, 0.2))")), [500])).toEqual([500]);
  expect(await e.messages()).toEqual([expect.stringMatching(/device: .*"something".*default/)]);
});

test("it serves an editor through ssh, on a port that is only on loopback", async () => {
  const { env, ear } = await startRemoteUser();
  const server = await startRemoteServer({
    init: `p1.setup({ theme = { { signal = "key_char", sound = beep(500, 0.2) } } })`,
  });
  const port = await freePort();
  const cli = join(plugin, "rplugin/node/player-one/cli.js");
  const serve = startCommand({ PULSE_SERVER: env.PULSE_SERVER }, ["serve", "--port", String(port)], WINDOWS_NODE, cli);
  const listening = `0100007F:${port.toString(16).toUpperCase()} 00000000:0000 0A`;
  await expect.poll(() => readFileSync("/proc/net/tcp", "utf8") + serve.output()).toContain(listening);
  // As `player-one ssh` does on Windows. There is no ssh.exe here.
  const forward = `/tmp/player-one-${port}.sock:127.0.0.1:${port}`;
  const ssh = spawn("ssh", ["-F", server.config, "-tt", "-R", forward, "server", "nvim +startinsert"], {
    env: { ...process.env, TERM: "xterm" },
  });
  later(() => ssh.kill());
  await once(ssh.stdout, "data");
  ssh.stdout.resume();
  await expect.poll(async () => heard(await ear.listen(() => ssh.stdin.write("x"), 800), [500])).toEqual([500]);
});

test("an update with the device open leaves the sound going, and gives a build that plays", {
  timeout: 3 * MINUTES,
}, async () => {
  const packages = () =>
    readdirSync(join(plugin, "rplugin/node/player-one/dist")).filter((name) => /^packages-/.test(name));
  const { ear, open } = await listening();
  const old = await open();
  const [{ pid }, before] = [await old.status(), packages()];
  await old.lua("p1.play(beep(500, 600))");
  await expect.poll(async () => heard(await ear.listen(() => {}), [500])).toEqual([500]);

  appendFileSync(join(plugin, "package-lock.json"), "\n");
  appendFileSync(join(plugin, SOURCES.hostEntry), `console.error("after host ${pid} of ${before}");\n`);
  const during = await ear.listen(() => windowsNode(plugin, "scripts/build.mjs", "--if-stale"));
  // npm takes every core, which may cost the output a moment.
  expect(bursts(during, 0.5).map(({ length }) => length)).toEqual([expect.closeTo(during.length / RATE, 0)]);
  expect([(await old.status()).pid, await old.messages()]).toEqual([pid, []]);
  expect(packages()).toHaveLength(before.length + 1);
  await old.lua("p1.stop()");

  const updated = await open();
  const x = await ear.listen(
    () => Promise.all([old.lua("p1.play(beep(400, 0.2))"), updated.lua("p1.play(beep(900, 0.2), { delay = 0.4 })")]),
    1200,
  );
  expect(heard(x, [400, 900])).toEqual([400, 900]);
  expect(await updated.lua(`return table.concat(${SHIM.log})`)).toContain(`after host ${pid} of ${before}`);
  expect([(await updated.status()).output.name, await updated.messages()]).toEqual(["miniaudio", []]);

  // The old packages can go once no host has their addon loaded.
  await Promise.all([old.quit(), updated.quit()]);
  await expect.poll(() => windowsNode(plugin, "scripts/build.mjs", "--tidy").then(packages)).toHaveLength(1);
  expect(before).not.toContain(packages()[0]);
});
