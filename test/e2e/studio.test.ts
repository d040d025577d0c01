import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startEditor } from "../support/editor.ts";
import { bursts, cents, pitch, readWav } from "../support/listen.ts";

const SINE = "{ wave_type = 2, base_freq = 440, env_attack = 0, env_sustain = 0.1, env_decay = 0.02 }";
const pitchOf = (x: Float32Array) => pitch(bursts(x).at(-1).samples);

test("the studio is heard, fits the screen, exports, and leaves nothing behind", async () => {
  const e = await startEditor();
  const traces = () =>
    e.lua(
      "vim.wait(50) return { #vim.api.nvim_list_bufs(), #vim.api.nvim_list_wins(), vim.fn.exists('#PlayerOneStudio'), tostring(vim.paste) }",
    );
  const screen = async () => (await e.screen()).join("\n");
  const before = await traces();
  await e.listen(() => e.nvim.command(`PlayerOne studio ${SINE}`));
  expect(await screen()).toMatch(/⣿.*Wave .* sine.*Frequency .* 440 Hz.*Sample size.*q quit/s);
  expect(pitchOf(await e.listen(() => e.press(["jjjjj", "L"])))).toBeGreaterThan(650);
  expect(cents(pitchOf(await e.listen(() => e.press(["u"]))), 440)).toBeLessThan(5);
  expect(cents(pitchOf(await e.listen(() => e.press(["i", "A5<CR>"]))), 880)).toBeLessThan(5);
  await e.press(["y"]);
  expect(await e.lua(`return loadstring("return " .. vim.fn.getreg())()`)).toMatchObject({
    wave_type: 2,
    base_freq: 880,
  });
  await e.listen(() => e.press(["U", "3", "m", "r", "w", "x.wav<CR>", "p"], 200));
  expect(await screen()).toContain("880 Hz");
  expect(readWav(join(e.folder, "x.wav")).left.length).toBeGreaterThan(1000);
  await e.nvim.request("nvim_paste", ['{"wave_type": 3}', true, -1]);
  await expect.poll(screen).toContain("noise");
  await e.nvim.request("nvim_ui_try_resize", [48, 16]);
  await expect.poll(screen).toMatch(/>Frequency.*q quit/s);
  await e.press(["q"]);
  expect([await traces(), await e.messages()]).toEqual([before, []]);
});

test("saved sounds outlive the editor, two editors lose nothing, and a damaged file stays", async () => {
  const a = await startEditor();
  const b = await startEditor({ folder: a.folder });
  await a.nvim.command(`PlayerOne studio ${SINE}`);
  await a.press(["s", "Мой/звук<CR>"], 300);
  await Promise.all([a, b].map((e, n) => e.lua(`for i = 1, 10 do assert(p1.save("s${n}-" .. i, beep(500))) end`)));
  const later = await startEditor({ folder: a.folder });
  expect(await later.lua("return vim.tbl_count(p1.sounds())")).toBe(21);
  expect(cents(pitchOf(await later.listen(`p1.play("Мой/звук")`)), 440)).toBeLessThan(5);
  const file = join(a.folder, "DATA/nvim/player-one/sounds/sound-s0-1.json");
  writeFileSync(file, '{"format": ');
  expect(await later.lua(`return { p1.save("s0-1", "hit", { replace = true }) }`)).toEqual([
    false,
    expect.stringContaining("left as it is"),
  ]);
  expect(readFileSync(file, "utf8")).toBe('{"format": ');
});
