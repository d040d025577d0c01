// `:make` does the same with and without the plugin.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { type Shim, startShim } from "../../support/editor.ts";
import { need } from "../../support/needs.ts";

const COMMANDS = [
  ...["true", "false", "echo a.c:1: error", "touch built", "sh -c 'echo to stderr >&2; exit 3'", "no-such-program"],
  ...[
    "echo a \\| grep b",
    "false \\| true",
    "echo 'a; b && c' >out.txt",
    "exit 4",
    "exec false",
    "cd /",
    "echo $SHLVL",
  ],
];
const IN_BOURNE = [
  ...["(cd . && touch built)", "set -x", "set -e", "set -u", "set -C", "! false", "A=b env >/dev/null", "IFS=0"],
  ...["trap 'echo ended $? >&2' EXIT", "{ false; touch after; }", "for i in 1 2; do echo $i; done", "echo $LINENO"],
];
const WITH_ERR_TRAP = [...IN_BOURNE, "trap 'echo failed >&2' ERR", "set -o pipefail", "(set -e; false; touch after)"];
const SHELLS = {
  bash: [...COMMANDS, ...WITH_ERR_TRAP],
  zsh: [...COMMANDS, ...WITH_ERR_TRAP],
  dash: [...COMMANDS, ...IN_BOURNE],
  fish: [...COMMANDS, "status line-number", "not false", "begin; false; touch after; end", "set -l status 1"],
};
const PIPES = ["2>&1| tee", "2>&1| tee", "| tee %s", ">%s 2>&1", "2>&1 | cat | tee", "2>&1| tee %s; true", ""];

/** Cases in which an earlier way of finding the status changed the build. */
const KNOWN = [
  ["(cd . && touch built)", ">%s 2>&1"],
  ["set -x; false", "2>&1| tee"],
  ["trap 'echo failed >&2' ERR; set -o pipefail; false", "2>&1| tee"],
  ["! false", "2>&1| tee"],
  ["true; no-such-program", "2>&1| tee"],
];

function casesFor(commands: string[]): string[][] {
  const step = fc.tuple(fc.constantFrom("; ", "; ", " && ", " \\|\\| "), fc.constantFrom(...commands));
  const program = fc.array(step, { minLength: 1, maxLength: 3 }).map((steps) => steps.flat().slice(1).join(""));
  return [...KNOWN, ...fc.sample(fc.tuple(program, fc.constantFrom(...PIPES)), { seed: 27, numRuns: 60 })];
}

/** Runs :make, and gives all that it leaves for the user to see, apart from the command line that it echoes. */
const MAKE = `vim.o.makeprg, vim.o.shellpipe = ...
  vim.fn.setqflist({})
  local ok, output = pcall(vim.fn.execute, "make!")
  local list = vim.tbl_map(function(item) return { item.text, item.lnum, item.valid } end, vim.fn.getqflist())
  local options = { vim.o.shell, vim.o.shellcmdflag, vim.o.shellpipe, vim.o.shellquote, vim.o.shellxquote }
  local printed = output:gsub("\\n?:![^\\r\\n]*", "")
  return { ok, printed, list, vim.v.shell_error, options }`;

/** An editor in an empty folder, with or without the plugin. */
async function start(shell: string, hasPlugin: boolean, init = "") {
  const work = scratch();
  const e = await startShim({
    init: `vim.o.shell, vim.o.makeef = "${shell}", "${scratch()}/errors" vim.cmd("cd ${work}") ${init}`,
    setup: hasPlugin && "{ output = RECORD }",
  });
  return { ...e, work };
}

async function make(e: Shim & { work: string }, program: string, pipe: string) {
  const seen = JSON.parse(JSON.stringify(await e.lua(MAKE, program, pipe)).replace(/\/tmp\/p1-\w+/g, "TEMP"));
  // The commands of a pipeline write their traces at the same time.
  if (program.includes("set -x")) seen[1] = [...seen[1]].sort().join("");
  const files = readdirSync(e.work).map((name) => [name, readFileSync(join(e.work, name), "utf8")]);
  for (const [name] of files) rmSync(join(e.work, name));
  return [seen, files];
}

describe.each(Object.entries(SHELLS))("in %s", (shell, commands) => {
  test("the files, the quickfix list, the output and v:shell_error are the same", async () => {
    need(shell);
    const editors = await Promise.all([start(shell, true), start(shell, false)]);
    for (const [program, pipe] of casesFor(commands)) {
      const [ours, plain] = await Promise.all(editors.map((e) => make(e, program, pipe)));
      expect(ours, `${program} ${pipe}`).toEqual(plain);
    }
  });

  test("a filter that 'autowrite' runs, and another autocmd's own shell, work", async () => {
    need(shell);
    const e = await start(shell, true, "vim.o.autowrite, vim.o.shelltemp = true, true");
    writeFileSync(join(e.work, "a.txt"), "b\n");
    await e.lua(`vim.cmd([[
      edit a.txt
      autocmd BufWritePre * %!sort
      autocmd QuickFixCmdPre * let g:said = system([&shell, &shellcmdflag, "echo hello"])
      call append(1, "a")
    ]])`);
    expect((await make(e, "cp a.txt built", "2>&1| tee"))[1]).toContainEqual(["built", "a\nb\n"]);
    expect(await e.lua("return vim.g.said")).toBe("hello\n");
  });
});

test.each(["bash", "zsh", "fish"])("a later autocmd may change the shell from %s", async (shell) => {
  need(shell, "dash");
  const editors = await Promise.all([start(shell, true), start(shell, false)]);
  const results = editors.map(async (e) => {
    await e.nvim.command("autocmd QuickFixCmdPre make set shell=dash");
    return make(e, "touch built; false", "2>&1| tee");
  });
  expect(await results[0]).toEqual(await results[1]);
});
