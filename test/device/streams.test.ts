import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { startRealTimeEditor } from "../support/editor.ts";
import { bursts, cut, heard, level, peak } from "../support/listen.ts";
import { startServer } from "../support/sound-server.ts";

async function start(output: string, kind: "pulse" | "pipewire" = "pulse") {
  const server = await startServer(kind);
  const ear = await server.record({ latency: kind === "pulse" ? 2 : 20 });
  const e = await startRealTimeEditor({
    env: server.env,
    setup: `{ theme = {}, master_volume = 1, output = "${output}" }`,
  });
  const streams = async () => {
    const rows = (await server.pactl("list", "short", "sink-inputs")).trim().split("\n");
    return rows.map((row) => row.split("\t")[0]);
  };
  return { server, ear, e, streams };
}

describe.each([
  ["pulse", "pulse"],
  ["miniaudio", "pulse"],
  ["pulse", "pipewire"],
])("%s into %s", (output, kind) => {
  test("a key over music is whole, and leaves the music as it was", async () => {
    const { ear, e } = await start(output, kind);
    await e.lua("p1.music(beep(300, 30), { pan = -1, volume = 0.5 }) vim.wait(400)");
    const [left, right] = await ear.stereo(() => e.lua("vim.wait(100) p1.play(beep(900, 0.1), { pan = 1 })"));
    expect(bursts(right).map(({ length }) => length)).toEqual([expect.closeTo(0.1, 2)]);
    expect(bursts(left, 0.002)).toHaveLength(1);
    expect(level(cut(left, 0.12, 0.2), 300)).toBeCloseTo(level(cut(left, 0, 0.08), 300), 2);
  });

  test("what is held starts on one sample, though its voices were sounding apart", async () => {
    const { ear, e } = await start(output, kind);
    const [left, right] = await ear.stereo(() =>
      e.lua(`p1.play(beep(300, 30), { voice = 1, volume = 0.01 }) vim.wait(300)
        p1.play(beep(300, 0.9), { voice = 2, volume = 0.01 }) vim.wait(100)
        p1.hold()
        p1.play(beep(700, 0.1), { voice = 1, pan = -1 })
        p1.play(beep(700, 0.1), { voice = 2, pan = 1 })
        vim.wait(50) p1.release()`),
    );
    const [onLeft, onRight] = [left, right].map((x) => bursts(x, 0.02, 0.1)[0].start);
    expect(onLeft).toBe(onRight);
  });
});

describe("with miniaudio's short stream muted", () => {
  async function hear(code: string) {
    const { server, ear, e, streams } = await start("miniaudio");
    await e.lua(`p1.load_theme({ { signal = "tick", sound = beep(400, 0.1), callback = "append" } }) vim.wait(300)`);
    const [short] = await streams();
    await server.pactl("set-sink-input-mute", short, "1");
    await sleep(200);
    return bursts(await ear.listen(() => e.lua(code), 800)).map(({ length }) => length);
  }

  test("a melody that a script queues note by note is heard", async () => {
    const lengths = await hear("for _, hertz in ipairs({ 400, 600, 800 }) do p1.append(beep(hertz, 0.1)) end");
    expect(lengths).toEqual([expect.closeTo(0.3, 1)]);
  });

  test.each([
    ["a script plays", "p1.play(beep(400, 0.1))"],
    ["a theme queues", `p1.emit("tick")`],
  ])("a short sound that %s is not, but a longer one after it is", async (_, code) => {
    expect(await hear(`${code} vim.wait(400) p1.play(beep(800, 0.5))`)).toEqual([expect.closeTo(0.5, 1)]);
  });
});

test.each(["pulse", "miniaudio"])("%s: loud keys over loud music do not clip", async (output) => {
  const { ear, e } = await start(output);
  const x = await ear.listen(() =>
    e.lua(`for _, volume in ipairs({ 0.9, 1.9 }) do
      p1.music(beep(300, 30), { volume = volume }) vim.wait(300)
      for _ = 1, 4 do p1.play({ beep(900, 0.06), beep(1300, 0.06) }) vim.wait(130) end
    end`),
  );
  const atFullScale = (value: number) => Math.abs(value) > 0.9999;
  expect(peak(x)).toBeGreaterThan(0.9);
  expect(x.filter((value, i) => atFullScale(value) && atFullScale(x[i + 1]) && atFullScale(x[i + 2]))).toHaveLength(0);
});

test.each(["pulse", "pipewire"] as const)("on %s, the system's mixer changes both streams as one", async (kind) => {
  const { server, ear, e, streams } = await start("pulse", kind);
  await server.addSink("second");
  const [first, second] = await streams();
  const play = () =>
    e.lua(`p1.music(beep(300, 1.1), { volume = 0.5 }) vim.wait(200) p1.play(beep(900, 0.3), { volume = 0.5 })`);
  const change = (...words: string[]) => server.pactl(...words).then(() => sleep(400));
  // PipeWire gives new streams their settings a moment after they open.
  await sleep(500);
  await change("set-sink-input-volume", first, "-6dB");
  const x = cut(bursts(await ear.listen(play, 1200))[0].samples, 0.28, 0.42);
  expect([level(x, 300), level(x, 900)]).toEqual([expect.closeTo(0.125, 2), expect.closeTo(0.125, 2)]);
  await change("set-sink-input-mute", second, "1");
  expect(peak(await ear.listen(play, 1200))).toBe(0);
});

// PipeWire 0.3.65 does not always carry out the move of an idle stream.
test("on PulseAudio, both streams follow when the user moves one", async () => {
  const { server, e, streams } = await start("pulse");
  await server.addSink("second");
  const [first] = await streams();
  const play = () => e.lua(`p1.music(beep(300, 0.3)) vim.wait(500) p1.play(beep(900, 0.3))`);
  const otherEar = await server.record({ sink: "second", latency: 20 });
  await server.pactl("move-sink-input", first, "second");
  await sleep(400);
  expect(heard(await otherEar.listen(play), [300, 900])).toEqual([300, 900]);
});
