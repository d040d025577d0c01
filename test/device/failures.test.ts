import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { remotePluginProfile, startRealTimeEditor } from "../support/editor.ts";
import { fakePrograms, nodeWith } from "../support/fake-programs.ts";
import { bursts, heard } from "../support/listen.ts";
import { alive } from "../support/processes.ts";
import { SHIM } from "../support/shim-internals.ts";
import { startServer } from "../support/sound-server.ts";

async function start(options: string, profile = {}) {
  const server = await startServer();
  const ear = await server.record();
  const e = await startRealTimeEditor({ ...profile, env: server.env, setup: `{ theme = {}, ${options} }` });
  return { server, ear, e };
}

test("a long quit sound is cut short, and one that is waited for is whole", async () => {
  const lengths = [];
  for (const mode of ["play", "play_async"]) {
    const { ear, e } = await start(`theme = { { event = "VimLeavePre", sound = beep(500, 2), callback = "${mode}" } }`);
    const { pid } = await e.status();
    const x = await ear.listen(async () => {
      await e.press([":q<CR>"]);
      await expect.poll(() => alive(pid)).toBe(false);
    });
    // The contract's tests look for gaps.
    lengths.push(bursts(x).at(-1).end - bursts(x)[0].start);
  }
  const [cutShort, whole] = lengths;
  expect(cutShort).toSatisfy((seconds) => seconds > 0.7 && seconds < 1);
  expect(whole).toSatisfy((seconds) => seconds > 1.95 && seconds < 2.2);
});

test("miniaudio neither opens nor closes a frozen device in the host, and plays again when it thaws", async () => {
  const { server, ear, e } = await start(`output = "miniaudio"`);
  const { pid } = await e.status();
  server.freeze();
  await e.lua("p1.play(beep(500, 60))");
  const cause = async () => (await e.status()).output.passed_over[0]?.cause;
  await expect.poll(() => e.lua(`return table.concat(${SHIM.log})`)).toContain("stopped reading");
  await sleep(1000);
  expect(await e.lua(`return { p1.render("hit", "x.wav") }`)).toEqual([true]);
  server.thaw();
  await expect.poll(cause).toBe(undefined);
  expect(heard(await ear.listen(() => {}), [500])).toEqual([500]);
  expect((await e.status()).pid).toBe(pid);
  expect((await server.pactl("list", "short", "sink-inputs")).trim().split("\n")).toHaveLength(2);
});

test("a device that freezes while it is released holds up no wait, and plays when it thaws", async () => {
  const { server, ear, e } = await start(`output = "miniaudio", release_after = 0.2`);
  await expect.poll(async () => (await e.status()).output.open).toBe(false);
  server.freeze();
  expect(await e.lua("return (p1.play_async(beep(500, 0.2)))")).toBe(false);
  server.thaw();
  await expect.poll(e.status).toBeTruthy();
  expect(heard(await ear.listen(() => e.lua("p1.play(beep(900, 0.2))"), 800), [900])).toEqual([900]);
});

test.each(["job", "rplugin"])("a host (%s) that is stuck in opening a frozen device is replaced", async (host) => {
  const profile = host === "rplugin" ? await remotePluginProfile() : {};
  const { server, ear, e } = await start(`output = "miniaudio", release_after = 0.2, host = "${host}"`, profile);
  await e.lua(`p1.define("mine", beep(900, 0.2))`);
  await expect.poll(async () => (await e.status()).output.open).toBe(false);
  const { pid } = await e.status();
  server.freeze();
  await e.lua("p1.play(beep(500, 0.2))");
  await expect.poll(() => alive(pid)).toBe(false);
  expect(await e.lua(`return { p1.render("mine", "x.wav") }`)).toEqual([true]);
  server.thaw();
  await expect.poll(async () => (await e.status()).output.name).toBe("miniaudio");
  expect(heard(await ear.listen(() => e.lua(`p1.play("mine")`), 800), [500, 900])).toEqual([900]);
});

test("an output that was passed over is taken up again when it returns", async () => {
  const server = await startServer();
  const ear = await server.record();
  // While the file exists, the host is kept from the server, and its native output is not.
  const away = join(scratch(), "away");
  writeFileSync(away, "");
  const node = nodeWith(`const { getuid } = process;
    if (!process.send) Object.defineProperty(process, "getuid", { get: () => require("fs").existsSync(${JSON.stringify(away)}) ? undefined : getuid });`);
  const e = await startRealTimeEditor({
    env: { ...server.env, ...fakePrograms({ node }) },
    setup: "{ theme = {} }",
  });
  const name = async () => (await e.status()).output.name;
  await e.lua("p1.play(beep(500, 60))");
  expect(await name()).toBe("miniaudio");
  rmSync(away);
  await expect.poll(name).toBe("pulse");
  expect(heard(await ear.listen(() => {}), [500])).toEqual([500]);
});
