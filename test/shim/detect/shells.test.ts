import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { needNeovim } from "../../support/editor.ts";
import { need } from "../../support/needs.ts";
import { FAILURE, SUCCESS } from "../../support/notifications.ts";
import { startWithTerminals, terminal, VIEWER } from "../../support/terminals.ts";

/** Each prompt has a higher number than the last, which tells when a command has ended. */
const SHELLS = {
  bash: { command: "bash --rcfile ~/rc", file: "rc", prompt: "PS1='[$((++n))]> '" },
  zsh: { command: "zsh -d", file: ".zshrc", prompt: "setopt promptsubst; PS1='[$((++n))]> '" },
  fish: {
    command: "fish --no-config -C 'source ~/rc'",
    file: "rc",
    prompt: "function fish_prompt; set -g n (math $n + 1); printf '[%d]> ' $n; end; set -g n 0",
  },
};

const LAST_PROMPT = `function last_prompt()
  return tonumber(table.concat(rows()):match(".*%[(%d+)%]>")) or 0
end`;

/** The manual's lines for a shell. */
const linesFor = (shell: string) =>
  new RegExp(`\`\`\`${shell}\n(.*?)\`\`\``, "s").exec(readFileSync("docs/results.md", "utf8"))[1];

async function startShell(shell: string, options = "") {
  need(shell, "less", "make");
  const { command, file, prompt } = SHELLS[shell];
  const home = scratch();
  writeFileSync(join(home, file), `${prompt}\n${linesFor(shell)}`);
  const e = await startWithTerminals({ given: LAST_PROMPT, options, env: { HOME: home } });
  writeFileSync(join(e.folder, "viewer"), VIEWER);
  await e.lua(terminal(command));
  await e.untilLua("last_prompt() > 0");
  await e.press(["i"], 200);

  /** An act that types keys, does what is to be done meanwhile, and waits for the next prompt. */
  const run =
    (keys: string, meanwhile: () => unknown = () => {}) =>
    async () => {
      const before = await e.lua("return last_prompt()");
      await e.input(keys);
      await meanwhile();
      await e.untilLua(`last_prompt() > ${before}`);
    };
  /** Types keys once the screen has a row that matches. */
  const answer = (pattern: string, keys: string, count?: number) =>
    e.untilShown(pattern, count).then(() => e.input(keys));
  return { ...e, run, answer };
}

const sleeper = (word: string) => `sh -c 'echo ${word}; exec sleep 20'<CR>`;

describe.each(Object.keys(SHELLS))("with the manual's lines, %s", (shell) => {
  beforeEach(() => needNeovim(10));

  test("sounds what took a while, and a quick failure only out of sight", async () => {
    const { expectNotifications, run, resume, job, input, perform } = await startShell(shell);
    for (const line of ["ls", "grep x viewer/", "test -f nothing", "mkae"])
      await expectNotifications(run(`${line}<CR>`), []);
    const slowFailure = run("sh pause failing; make nothing<CR>", () => resume("failing", 2200));
    expect(await expectNotifications(slowFailure, FAILURE)).toMatchObject([{ source: "shell", status: 2 }]);
    for (const [leave, comeBack] of [
      ["doautocmd FocusLost", "doautocmd FocusGained"],
      ["tabnew", "tabclose | startinsert"],
    ]) {
      await perform(`vim.cmd("${leave}")`);
      const unseen = run("", () => perform(`vim.fn.chansend(vim.b[TERMINAL].terminal_job_id, "false\\r")`));
      await expectNotifications(unseen, FAILURE);
      await perform(`vim.cmd("${comeBack}")`);
    }
    for (const _ of [1, 2]) await expectNotifications(run("<CR>"), []);
    const [{ seconds }] = await expectNotifications(
      run("sh pause working<CR>", () => resume("working", 2200)),
      SUCCESS,
    );
    expect(seconds).toBeCloseTo(2.2, 3);
    await expectNotifications(
      job("", () => input("exit 1<CR>")),
      [],
    );
  });

  test("is silent for an interrupt, a suspend, a full-screen program and an inner shell", async () => {
    const { expectNotifications, run, answer, resume, input, untilShown } = await startShell(
      shell,
      "quiet = { short_commands = false }",
    );
    const viewer = run("sh viewer<CR>", () => resume("page"));
    const innerShell = run("env 'PS1=inner> ' sh<CR>", async () => {
      await answer("^inner>", "false<CR>");
      await answer("^inner>", "exit<CR>", 2);
    });
    await expectNotifications(run("true<CR>"), SUCCESS);
    await expectNotifications(
      run(sleeper("first"), () => answer("^first", "<C-c>")),
      [],
    );
    await expectNotifications(async () => {
      await input("half");
      await answer("> half", "<C-c>");
      // fish draws the same prompt again.
      await untilShown("^%[%d+%]>", 4);
    }, []);
    await expectNotifications(
      run("less viewer<CR>", () => answer("^printf", "q")),
      [],
    );
    await expectNotifications(viewer, []);
    await expectNotifications(run("seq 100<CR>"), SUCCESS);
    await expectNotifications(viewer, []);
    await expectNotifications(innerShell, []);
    await expectNotifications(run("clear; make nothing<CR>"), FAILURE);
    await expectNotifications(
      run(sleeper("second"), () => answer("^second", "<C-z>")),
      [],
    );
  });
});
