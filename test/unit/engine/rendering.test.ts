import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { later } from "../../support/cleanup.ts";
import { warmCache } from "../../support/host-internals.ts";
import { offline } from "../../support/offline.ts";

const note = (sample_rate: number) => ({ base_freq: 440, env_decay: 0.1, sample_rate });

test("a file has the rate that all of its sounds state, or else the usual one", async () => {
  const { wav } = offline();
  const rates = [(await wav([note(22050), note(22050)])).rate, (await wav([note(22050), note(11025)])).rate];
  expect(rates).toEqual([22050, 44100]);
});

test("an odd number of bytes is padded, and an unknown option is reported", async () => {
  const { wav, folder, warnings } = offline();
  const { left } = await wav({ tone: 440, duration: 1 }, { sample_size: 8, duration: 101 / 44100, chanels: 1 });
  expect([left.length, statSync(join(folder, "out.wav")).size]).toEqual([101, 44 + 102]);
  expect(warnings).toEqual([expect.stringContaining("chanels")]);
});

test("a theme's sfxr sound is cached in advance, as playing it would", async () => {
  const [warmed, played] = [offline(), offline()];
  const sound = [{ base_freq: 440, env_decay: 0.3 }, { tone: 440 }];
  const { preparer } = warmed;
  // The delay alone would not keep the process alive.
  const timer = setInterval(() => {}, 1000);
  later(() => clearInterval(timer));
  await warmCache(preparer.prepare(preparer.parse(sound, "sound"), "sound", { lists: "chord" }), preparer.cache);
  await played.hear(sound);
  expect([preparer.cache.used > 0, preparer.cache.used]).toEqual([true, played.preparer.cache.used]);
});
