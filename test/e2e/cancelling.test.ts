import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { startEditor } from "../support/editor.ts";
import { peak } from "../support/listen.ts";
import { alive } from "../support/processes.ts";
import { startCommand } from "../support/remote.ts";
import { sox } from "../support/sox.ts";

/** An editor in the middle of a long rendering onto a file that exists. */
async function rendering() {
  const [e, folder] = [await startEditor(), scratch()];
  const file = join(folder, "old.wav");
  writeFileSync(file, "old");
  const { pid } = await e.status();
  await e.lua(`function render() RESULT = { p1.render(beep(440, 3000), [[${file}]]) } end`);
  await e.input(":lua render()<CR>");
  await expect.poll(() => readdirSync(folder).length).toBe(2);
  const left = () => [readdirSync(folder), readFileSync(file, "utf8").slice(0, 10)];
  return { e, pid, left };
}

test("Ctrl-C stops a rendering, which leaves nothing and replaces nothing", async () => {
  const { e, left } = await rendering();
  await e.press(["<C-c>"]);
  expect(await e.lua("return RESULT")).toEqual([false, "interrupted"]);
  await e.status();
  expect([left(), await e.messages()]).toEqual([[["old.wav"], "old"], []]);
});

test.each([
  ["quitting", (e) => e.nvim.notify("nvim_command", ["qall!"])],
  ["killing the editor", (e) => e.proc.kill("SIGKILL")],
])("so does %s", async (_, end) => {
  const { e, pid, left } = await rendering();
  end(e);
  await expect.poll(() => alive(pid)).toBe(false);
  expect(left()).toEqual([["old.wav"], "old"]);
});

test("so does a signal that ends the host", async () => {
  const { pid, left } = await rendering();
  process.kill(pid, "SIGTERM");
  await expect.poll(() => alive(pid)).toBe(false);
  expect(left()).toEqual([["old.wav"], "old"]);
});

test.each([
  ["SIGINT", "a.wav"],
  ["SIGTERM", "a.wav"],
  ["SIGHUP", "-"],
] as const)("%s ends player-one render -o %s, which leaves nothing", async (signal, out) => {
  const folder = scratch();
  const target = out === "-" ? out : join(folder, out);
  const { proc, exited } = startCommand({ TMPDIR: folder }, [
    "render",
    "{ tone = 440, duration = 3000 }",
    "-o",
    target,
  ]);
  await expect.poll(() => readdirSync(folder, { recursive: true }).join()).toContain(".tmp");
  proc.kill(signal);
  await exited;
  expect([proc.signalCode, readdirSync(folder)]).toEqual([signal, []]);
});

test.each(["flac", "wav"])("rendering a long %s that is cut fails, and leaves the old file", async (type) => {
  const e = await startEditor();
  const [source, target] = [`a.${type}`, "old.wav"].map((name) => join(e.folder, name));
  sox(e.folder, `-n -r 44100 -b 16 a.${type} synth 30 noise vol 0.3`);
  truncateSync(source, Math.floor(statSync(source).size * 0.7));
  writeFileSync(target, "old");
  expect(await e.lua(`return { p1.render({ file = "a.${type}" }, "old.wav") }`)).toEqual([
    false,
    expect.stringContaining("truncated"),
  ]);
  expect([readFileSync(target, "utf8").slice(0, 10), await e.messages()]).toEqual(["old", []]);
});

test("a stop is not dropped behind a flood of calls", async () => {
  const e = await startEditor();
  await e.lua("p1.play(beep(300, 60), { voice = 1 }) for _ = 1, 9000 do p1.append(beep(440, 1)) end p1.stop()");
  await expect.poll(e.status).toBeTruthy();
  await e.untilSilent();
  expect(peak(await e.listenFor(100))).toBe(0);
});
