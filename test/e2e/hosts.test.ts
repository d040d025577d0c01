import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { remotePluginProfile, startEditor, startRealTimeEditor, until } from "../support/editor.ts";
import { fakePrograms, nodeWith } from "../support/fake-programs.ts";
import { bursts, cents, heard, peak, pitch, pitches } from "../support/listen.ts";
import { alive, childrenOf, exists } from "../support/processes.ts";
import { SHIM } from "../support/shim-internals.ts";

const THEME = `{ { event = "VimEnter", sound = beep(300) }, { event = "User", sound = beep(700) } }`;

async function start(host: string, { folder = scratch(), env = {} } = {}) {
  const profile = host === "rplugin" ? await remotePluginProfile(folder) : { folder };
  const e = await startRealTimeEditor({
    ...profile,
    env,
    setup: `{ output = RECORD, host = "${host}", theme = ${THEME} }`,
  });
  const recorded = () => heard(e.recorded(), [300, 500, 700]);
  await expect.poll(recorded).toEqual([300]);
  return { e, recorded, pid: (await e.status()).pid as number };
}

describe.each(["job", "rplugin"])("host = %s", (host) => {
  test.each(["before", "after"])("a sound that comes %s a killed host is back is heard", async (when) => {
    const { e, recorded, pid } = await start(host);
    process.kill(pid, "SIGKILL");
    await until(() => !exists(pid));
    if (when === "after") await until(async () => ((await e.status()).pid ?? pid) !== pid);
    else await e.elapse(30);
    await e.lua("p1.play(beep(500))");
    await expect.poll(recorded).toEqual([300, 500]);
    expect(await e.messages()).toEqual([]);
  });

  test("it comes back by itself, with the theme", async () => {
    const { e, recorded, pid } = await start(host);
    process.kill(pid, "SIGKILL");
    await until(() => childrenOf(e.proc.pid).some((child) => child !== pid));
    await until(async () => ((await e.status()).pid ?? pid) !== pid);
    await e.nvim.command("doautocmd User X");
    await expect.poll(recorded).toEqual([300, 700]);
  });

  test("a wait ends when it is killed", async () => {
    const { e, recorded, pid } = await start(host);
    const waiting = e.lua("return { p1.play_async(beep(500, 30)) }");
    await until(() => recorded().includes(500));
    process.kill(pid, "SIGKILL");
    expect(await waiting).toEqual([false, expect.stringContaining("the sound host ended")]);
  });

  test("when it is frozen, a restart replaces it and quitting ends it", async () => {
    const { e, recorded, pid } = await start(host);
    process.kill(pid, "SIGSTOP");
    await e.nvim.command("PlayerOne restart");
    await e.lua("p1.play_async(beep(500))");
    expect([recorded(), alive(pid), await e.messages()]).toEqual([[300, 500], false, []]);
    const second = (await e.status()).pid;
    process.kill(second, "SIGSTOP");
    await e.quit();
    await expect.poll(() => alive(second)).toBe(false);
  });

  test.each([
    ["is relative", "--require ./preload.cjs", ""],
    ["prints", "--require FOLDER/preload.cjs", `console.log("hello")`],
    ["writes to the descriptor", "--require FOLDER/preload.cjs", `require("fs").writeSync(1, "hello")`],
    ["throws", "--import FOLDER/preload.cjs", `throw new Error("no")`],
    ["is unknown", "--no-such-option", ""],
  ])("the first sound is heard with a NODE_OPTIONS that %s", async (_, option, code) => {
    const folder = scratch();
    writeFileSync(join(folder, "preload.cjs"), code);
    const NODE_OPTIONS = option.replace("FOLDER", folder);
    const { e } = await start(host, { folder, env: { NODE_OPTIONS } });
    expect([await e.messages(), await e.lua("return vim.env.NODE_OPTIONS")]).toEqual([[], NODE_OPTIONS]);
  });
});

test("a restart spares a provider that answers, since other plugins run in it", async () => {
  const { e, pid } = await start("rplugin");
  await e.nvim.command("PlayerOne restart");
  expect((await e.status()).pid).toBe(pid);
});

test("what a library in the host prints goes to the log", async () => {
  const node = nodeWith(`process.on("SIGUSR2", () => process.stdout.write("late hello\\n"));`);
  const { e, pid } = await start("job", { env: fakePrograms({ node }) });
  process.kill(pid, "SIGUSR2");
  await expect.poll(() => e.lua(`return table.concat(${SHIM.log})`)).toContain("late hello");
  expect((await e.status()).pid).toBe(pid);
});

test("the host does not read NODE_EXTRA_CA_CERTS", async () => {
  const e = await startEditor({ env: { NODE_EXTRA_CA_CERTS: "/no/such.pem" } });
  // Node warns of a file that it cannot read.
  expect(await e.lua(`return table.concat(${SHIM.log})`)).not.toContain("such.pem");
});

test("a host that was built without a message says what to do", async () => {
  const e = await startEditor();
  expect(await e.lua(`return { ${SHIM.ask}("from_the_future") }`)).toEqual([
    false,
    "that needs a newer sound host than the one in use; run :PlayerOne build",
  ]);
});

test("a killed host comes back with the theme, and stays off after repeated crashes", async () => {
  const e = await startEditor({
    setup: `{ output = RECORD, theme = { { event = "InsertEnter", sound = beep(500) } } }`,
  });
  const state = () => e.lua(`return (${SHIM.hostStatus})`);
  for (let crash = 1; crash <= 4; crash++) {
    const { pid } = await e.status();
    process.kill(pid, "SIGKILL");
    await expect.poll(state).toBe(crash < 4 ? "restarting" : "off");
    await e.elapse(2000);
    await expect.poll(state).toBe(crash < 4 ? "running" : "off");
    if (crash === 1) expect(pitches(await e.listenToKeys(["i", "<Esc>"]))).toEqual([500]);
  }
  await e.press(["i", "<Esc>"]);
  expect(await e.messages()).toEqual([expect.stringContaining("keeps crashing")]);
});

test("a frozen host holds up nothing, and what it missed is not played late", async () => {
  const e = await startRealTimeEditor({
    setup: `{ output = RECORD, min_interval = 0, theme = { { event = "User", sound = beep(500), callback = "mix" }, { event = "VimLeavePre", sound = beep(300) } } }`,
  });
  const { pid } = await e.status();
  process.kill(pid, "SIGSTOP");
  const sent = await e.lua(`local count, notify = 0, vim.rpcnotify
    vim.rpcnotify = function(...) count = count + 1 return notify(...) end
    for _ = 1, 20000 do vim.cmd("doautocmd User X") end
    return count`);
  expect(sent).toBeLessThanOrEqual(128);
  expect(await e.lua("return { p1.play_async(beep(440)) }")).toEqual([
    false,
    expect.stringContaining("does not answer"),
  ]);
  process.kill(pid, "SIGCONT");
  await until(e.status);
  await e.untilSilent();
  expect(peak(e.recorded())).toBe(0);
  expect(heard(await e.listen("vim.cmd('doautocmd User X')"), [500])).toEqual([500]);
  process.kill(pid, "SIGSTOP");
  await e.quit();
  await expect.poll(() => alive(pid)).toBe(false);
});

test("a frozen host behind a script that does not exec leaves no process", async () => {
  const bin = scratch();
  writeFileSync(join(bin, "node"), `#!/bin/sh\n"${process.execPath}" "$@"\nexit $?\n`, { mode: 0o755 });
  const e = await startRealTimeEditor({ env: { PATH: `${bin}:${process.env.PATH}` } });
  const { pid } = await e.status();
  process.kill(pid, "SIGSTOP");
  await e.quit();
  await expect.poll(() => alive(pid)).toBe(false);
});

test("the host also runs as a remote plugin", async () => {
  const profile = await remotePluginProfile();
  const e = await startEditor({ ...profile, setup: `{ output = RECORD, host = "rplugin", theme = {} }` });
  expect(await e.lua(`return vim.fn["remote#host#IsRunning"]("node")`)).toBe(1);
  expect(cents(pitch(bursts(await e.listen("p1.play_async(beep(660))"))[0].samples), 660)).toBeLessThan(5);
});

test("on Windows, the host is started by the real Node, not by a version manager's shim", async () => {
  const env = fakePrograms({ node: `'${process.execPath}' "$@"` });
  const init = `local has = vim.fn.has
    function vim.fn.has(feature) return feature == "win32" and 1 or has(feature) end`;
  const e = await startRealTimeEditor({ env, init });
  expect(childrenOf(e.proc.pid)).toEqual([(await e.status()).pid]);
});
