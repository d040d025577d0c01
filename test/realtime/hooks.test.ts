import { join } from "node:path";
import { expect, test } from "vitest";
import { agentUser, delivered, setUpAgent } from "../support/agents.ts";
import { startEditor } from "../support/editor.ts";
import { pitches } from "../support/listen.ts";
import { need } from "../support/needs.ts";
import { folderOf } from "../support/packs.ts";

test("Codex's permission is heard if the user's own hook has left it to them", async () => {
  need("setsid");
  const user = agentUser();
  const files = { ".codex/config.toml": "[[hooks.PermissionRequest]]", earlier: `{"type":"function_call_output"}\n` };
  const transcript_path = join(folderOf(files, user.HOME), "earlier");
  const send = await setUpAgent(user, "codex");
  const setup = `{ output = RECORD, theme = { { signal = "attention", sound = beep(700) } } }`;
  const e = await startEditor({ env: user, setup });
  const heard = await e.listen(async () => {
    await delivered((env) => send("PermissionRequest", { transcript_path }, env));
    await e.elapse(500);
  });
  expect(pitches(heard)).toEqual([700]);
});
