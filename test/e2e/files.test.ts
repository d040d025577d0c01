import { copyFileSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startEditor, until } from "../support/editor.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { bursts, cents, cut, heard, peak, pitch, RATE, rms } from "../support/listen.ts";
import { tones } from "../support/packs.ts";
import { sox } from "../support/sox.ts";

test.each(["wav", "ogg", "mp3", "flac"])("a long %s track seeks, and is not cut by play", async (type) => {
  const e = await startEditor();
  sox(e.folder, `-n -r 44100 -c 2 "мой трек.${type}" synth 40 sine 200:1000 vol 0.5`);
  await e.nvim.command(`PlayerOne music мой трек.${type}`);
  await until(() => peak(e.recorded()) > 0);
  expect(await e.lua("local m = p1.music() return { m.name, m.channels, math.floor(m.duration) }")).toEqual([
    `мой трек.${type}`,
    2,
    40,
  ]);
  await e.lua("p1.music().time = 30");
  // The pitch rises by 20 Hz each second, so the seek makes it jump to 800.
  const pitchesAfterJump = () => {
    const x = e.recorded();
    const tenths = Array.from({ length: (10 * x.length) / RATE }, (_, i) => cut(x, i / 10, (i + 1) / 10));
    // A tenth with a gap, as at the start and at the seek, has no clear pitch.
    const whole = tenths.filter((tenth) => rms(tenth) > 0.69 * peak(x));
    return whole.map((tenth) => pitch(tenth)).filter((hertz) => hertz > 600);
  };
  await until(() => pitchesAfterJump().length > 1);
  expect(cents(pitchesAfterJump()[1], 803)).toBeLessThan(40);
  await e.lua(`p1.play(beep(3000)) p1.music({ file = "missing.ogg" })`);
  await expect.poll(e.messages).toEqual([expect.stringContaining("missing.ogg: no such file")]);
  await expect.poll(async () => pitch((await e.listenFor(200)).slice(-8000))).toSatisfy((f) => f > 800 && f < 1000);
});

test("each format is heard from an editor, whole and in part", async () => {
  const e = await startEditor();
  const outputs = [
    ...["a.opus", "a.aiff", "a.caf", "a.w64", "a.m4a", "-c:a flac a.oga", "-rf64 always rf64.wav"],
    ...["-c:a adpcm_ms ms.wav", "-c:a adpcm_ima_wav ima.wav", "-c:a adpcm_ima_qt ima.caf", "-c:a pcm_s24be 24.aiff"],
    "-af pan=5.1|FL=c0|FR=c0|FC=c0|BL=c0|BR=c0 six.flac",
  ];
  writeFileSync(join(e.folder, "source.wav"), tones([500, 900], 0.2));
  ffmpeg(e.folder, `-i source.wav ${outputs.join(" ")}`);
  for (const output of outputs) {
    const file = output.split(" ").at(-1);
    const whole = await e.listen(`assert(p1.play_async({ file = "${file}" }))`);
    const part = await e.listen(`assert(p1.play_async({ file = "${file}", from = 0.25, to = 0.35 }))`);
    expect([heard(whole, [500, 900]), heard(part, [500, 900])], file).toEqual([[500, 900], [900]]);
    expect([bursts(whole)[0].length, bursts(part)[0].length], file).toEqual([
      expect.closeTo(0.4, 1),
      expect.closeTo(0.1, 1),
    ]);
    expect(peak(part), file).toBeCloseTo(0.25, 1);
  }
  expect(await e.messages()).toEqual([]);
});

test("M4A plays in the editor, whatever its name looks like", async () => {
  const e = await startEditor();
  ffmpeg(e.folder, "-f lavfi -i sine=500:d=0.15 -af volume=4 a.m4a");
  for (const name of ["-i.M4A", "concat:b|c.m4a", "pipe:0", "$(touch x) '%03d'; ü.m4a"]) {
    copyFileSync(join(e.folder, "a.m4a"), join(e.folder, name));
    expect(heard(await e.listen(`assert(p1.play_async({ file = [[${name}]] }))`), [500])).toEqual([500]);
  }
  expect([existsSync(join(e.folder, "x")), await e.messages()]).toEqual([false, []]);
});

test("a theme's missing file is reported when the theme loads", async () => {
  const e = await startEditor({
    setup: `{ output = RECORD, theme = { { event = "User", sound = { file = "no.wav" } } } }`,
  });
  await expect.poll(e.messages).toEqual([expect.stringContaining("no.wav: no such file")]);
});

test("a long file that has been cut off no longer counts towards the limit on streams", async () => {
  const e = await startEditor();
  sox(e.folder, "-n -r 44100 -c 2 long.wav synth 60 sine 200");
  for (let i = 0; i < 10; i++) {
    await e.lua(`TRACK = p1.music({ file = "long.wav" })`);
    await until(() => e.lua("return TRACK.time > 0"));
  }
  expect(await e.messages()).toEqual([]);
});
