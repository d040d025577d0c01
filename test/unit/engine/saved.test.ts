import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { offline } from "../../support/offline.ts";
import { folderOf } from "../../support/packs.ts";

test("a saved sound's damaged file is reported once, and is neither replaced nor removed", async () => {
  const { preparer, folder, warnings } = offline();
  const { saved } = preparer.named;
  await saved.save("good", "hit", false);
  const file = join(folderOf({ "sound-mine.json": "{" }, join(folder, "saved")), "sound-mine.json");
  expect([saved.names(), [...saved.all().keys()], warnings]).toEqual([
    ["good"],
    ["good"],
    [expect.stringContaining(file)],
  ]);
  await expect(saved.save("mine", "hit", true)).rejects.toThrow("The file is left as it is");
  await expect(saved.remove("mine")).rejects.toThrow("The file is left as it is");
  expect(readFileSync(file, "utf8")).toBe("{");
});
