import { expect, test } from "vitest";
import { type Editor, needNeovim, startEditor, until } from "../support/editor.ts";
import { bursts, heard } from "../support/listen.ts";
import { writeProject } from "../support/makefile.ts";
import { need } from "../support/needs.ts";
import { AVANTE } from "../support/notifications.ts";

const PITCHES = [500, 800, 1100, 1400, 1700];
const [SUCCESS, FAILURE, ATTENTION, DONE, STOP] = PITCHES;
/** A success has a voice of its own, so that a failure cannot hide it. */
const THEME = `{
  { signal = "command_success", sound = beep(${SUCCESS}), voice = 1 },
  { signal = "command_failure", sound = beep(${FAILURE}) },
  { signal = "attention", sound = beep(${ATTENTION}) },
  { signal = "assistant_done", sound = beep(${DONE}) },
  { signal = "debug_stop", sound = beep(${STOP}) },
}`;

const start = (init = "") =>
  startEditor({ init, setup: `{ output = RECORD, theme = ${THEME}, quiet = { short_commands = false } }` });

/** The pitches of each sound that follows an act. */
async function hear(e: Editor, act: () => unknown) {
  const x = await e.listen(async () => {
    await act();
    await e.elapse(500);
  });
  return bursts(x).map(({ samples }) => heard(samples, PITCHES));
}

async function typeMake(e: Editor, line: string) {
  const sounds = await hear(e, () => e.input(`${line}<CR>`).then(e.untilPrompt));
  expect((await e.nvim.mode).mode).toBe("r");
  await e.press(["<CR>"]);
  return sounds;
}

test("a typed :make with a callback is heard while its prompt is still up", async () => {
  need("make");
  const e = await start();
  writeProject(e.folder);
  await e.lua(
    `p1.load_theme({ { signal = "command_success", sound = beep(${SUCCESS}), callback = function(sound) p1.mix(sound) end } })`,
  );
  expect(await typeMake(e, ":make! noisy")).toEqual([[SUCCESS]]);
});

test("a success just before a failure is not heard, and one alone is heard behind its prompt", async () => {
  need("make");
  const e = await start();
  writeProject(e.folder);
  expect(await typeMake(e, ":make! noisy | make! fails")).toEqual([[FAILURE]]);
  expect(await typeMake(e, ":make! noisy")).toEqual([[SUCCESS]]);
});

test.for([
  ["a job that succeeds", "true", SUCCESS, 0],
  ["a job that fails", "false", FAILURE, 0],
  ["a shell's command that fails", String.raw`printf '\033]133;C\007\033]133;D;2\007ready'; exec sh`, FAILURE, 10],
  ["an agent's notification", String.raw`printf '\033]9;Waiting\007ready'; exec sh`, ATTENTION, 10],
] as const)("%s in a terminal is heard", async ([, command, pitch, since]) => {
  needNeovim(since);
  const e = await start(`vim.cmd("autocmd TermClose * lua CLOSED = true")`);
  const sounds = await hear(e, async () => {
    await e.lua(`vim.fn.termopen({ "sh", "-c", ... })`, command);
    await until(() => e.lua(`return CLOSED or vim.startswith(vim.fn.getline(1), "ready")`));
  });
  expect([sounds, await e.messages()]).toEqual([[[pitch]], []]);
});

test("other plugins' results are heard", async () => {
  const e = await start(`${AVANTE} package.loaded.dap = { listeners = { after = { event_stopped = {} } } }`);
  const stop = `for _, listener in pairs(require("dap").listeners.after.event_stopped) do listener({}, { reason = "breakpoint" }) end`;
  const answer = `ask() stop("complete")`;
  expect([await hear(e, () => e.lua(stop)), await hear(e, () => e.lua(answer))]).toEqual([[[STOP]], [[DONE]]]);
});
