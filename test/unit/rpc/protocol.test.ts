import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeInputs } from "../../support/host-internals.ts";

/** The protocol's number, and the messages for which it was last found right. */
const AGREED = { protocol: 6, messages: "c753c741b14d" };

/** The list of messages and the types that it imports, without comments or layout. */
function messageTypes(): string {
  const list = readFileSync("src/rpc/messages.ts", "utf8");
  const imports = /^import type \{ (.*) \} from "(.*)";$/gm;
  const imported = [...list.matchAll(imports)].flatMap(([, names, file]) =>
    names.split(", ").map((name) => {
      const declaration = new RegExp(`^export (interface ${name}\\b.*?^\\}|type ${name}\\b.*?;$)`, "ms");
      return declaration.exec(readFileSync(join("src/rpc", file), "utf8"))[0];
    }),
  );
  return [list.replace(imports, ""), ...imported].join("\n").replace(/\/\*.*?\*\/|\/\/[^\n]*|\s/gs, "");
}

test("the protocol number was reviewed after the last change to the messages", () => {
  const messages = createHash("sha256").update(messageTypes()).digest("hex").slice(0, 12);
  const advice =
    "The messages have changed. Unless the last host still serves this shim, and this host the last shim, " +
    "raise the number in lua/player-one/host/protocol.lua. Then update AGREED";
  expect({ protocol: describeInputs().protocol, messages }, advice).toEqual(AGREED);
});
