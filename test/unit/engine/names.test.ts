import { expect, test } from "vitest";
import { PreloadedSamples } from "../../support/host-internals.ts";
import { offline } from "../../support/offline.ts";

test.each([[""], [" a"], ["a\nb"], ["__proto__"], ["{a}"], ["x".repeat(65)], [5]])("%j is no name", (name) => {
  expect(() => offline().preparer.named.define(name, "hit")).toThrow("expected a name of 1 to 64 characters");
});

test("a name of 64 characters can be defined and undefined", () => {
  const { named } = offline().preparer;
  const name = "é".repeat(64);
  named.define(name, "hit");
  expect(named.names()).toEqual([name]);
  named.undefine(name);
  expect(named.names()).toEqual([]);
});

test("keystrokes are preloaded once, in reading order; a long or damaged one is not kept as a recording", async () => {
  const file = (name: string, from = 0) => ({ kind: "file", file: name, slice: { from, to: from + 1 } });
  const parts = [file("b", 2), file("long"), file("b", 1), file("a"), file("a"), file("damaged")];
  const [loaded, errors, samples] = [[], [], new PreloadedSamples()];
  function load({ file, slice }) {
    loaded.push(`${file} ${slice.from}`);
    if (file === "damaged") throw new Error(file);
    const frames = file === "long" ? 2001 : 2000;
    return { kind: "recording", rate: 1000, channels: 1, frames, data: [new Float32Array(frames)], open };
  }
  const open = () => ({ read: (_left, _right, _at, count) => count, seek() {} });
  const canPlay = await samples.add({ kind: "chord", parts }, load, new AbortController().signal, (e) =>
    errors.push(e),
  );
  expect([canPlay, loaded, errors]).toEqual([
    true,
    ["a 0", "b 1", "b 2", "damaged 0", "long 0"],
    [new Error("damaged")],
  ]);
  expect(["a", "long", "damaged"].map((name) => samples.resolve(file(name))?.kind)).toEqual([
    "recording",
    undefined,
    "sequence",
  ]);
});
