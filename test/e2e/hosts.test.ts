import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { remotePluginProfile, sleep, startEditor } from "../support/editor.ts";
import { heard, readWav } from "../support/listen.ts";
import { alive } from "../support/processes.ts";

const THEME = `{ { event = "VimEnter", sound = beep(300) }, { event = "User", sound = beep(700) } }`;

async function start(host: string, { folder = scratch(), env = {} } = {}) {
  const profile = host === "rplugin" ? await remotePluginProfile(folder) : { folder };
  const e = await startEditor({ ...profile, env, setup: `{ output = RECORD, host = "${host}", theme = ${THEME} }` });
  /** A new host starts the recording anew. */
  const recorded = () => heard(readWav(e.recording).left, [300, 500, 700]);
  await expect.poll(recorded).toEqual([300]);
  return { e, recorded, pid: (await e.status()).pid as number };
}

describe.each(["job", "rplugin"])("host = %s", (host) => {
  test.each([30, 1000])("a sound %d ms after it was killed is heard", async (ms) => {
    const { e, recorded, pid } = await start(host);
    process.kill(pid, "SIGKILL");
    await sleep(ms);
    await e.lua("p1.play(beep(500))");
    await expect.poll(recorded).toEqual([500]);
    expect(await e.messages()).toEqual([]);
  });

  test("it comes back by itself, with the theme", async () => {
    const { e, recorded, pid } = await start(host);
    process.kill(pid, "SIGKILL");
    await expect.poll(recorded).toEqual([]);
    await e.status();
    await e.nvim.command("doautocmd User X");
    await expect.poll(recorded).toEqual([700]);
  });

  test("a wait ends when it is killed", async () => {
    const { e, pid } = await start(host);
    const waiting = e.lua("return { p1.play_async(beep(500, 30)) }");
    await sleep(200);
    process.kill(pid, "SIGKILL");
    expect(await waiting).toEqual([false, expect.stringContaining("the sound host ended")]);
  });

  test("when it is frozen, a restart replaces it and quitting ends it", async () => {
    const { e, recorded, pid } = await start(host);
    process.kill(pid, "SIGSTOP");
    await e.nvim.command("PlayerOne restart");
    await e.lua("p1.play_async(beep(500))");
    expect([recorded(), alive(pid), await e.messages()]).toEqual([[500], false, []]);
    const second = (await e.status()).pid;
    process.kill(second, "SIGSTOP");
    await Promise.all([e.press([":q<CR>"]), e.exited]);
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

test("a harmless NODE_OPTIONS reaches the host, and what it prints later goes to the log", async () => {
  const folder = scratch();
  const [preload, pids] = ["preload.cjs", "pids"].map((name) => join(folder, name));
  writeFileSync(
    preload,
    `require("fs").appendFileSync(${JSON.stringify(pids)}, process.pid + " ");
    process.on("SIGUSR2", () => process.stdout.write("late hello\\n"));`,
  );
  const { e, pid } = await start("job", { env: { NODE_OPTIONS: `--require ${preload}` } });
  expect(readFileSync(pids, "utf8").split(" ")).toContain(String(pid));
  process.kill(pid, "SIGUSR2");
  await expect.poll(() => e.lua(`return table.concat(require("player-one.log").lines)`)).toContain("late hello");
  expect((await e.status()).pid).toBe(pid);
});

test("a host that was built without a message says what to do", async () => {
  const e = await startEditor();
  expect(await e.lua(`return { require("player-one.host.request").ask("from_the_future") }`)).toEqual([
    false,
    "that needs a newer sound host than the one in use; run :PlayerOne build",
  ]);
});
