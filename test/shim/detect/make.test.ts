import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { needNeovim, until } from "../../support/editor.ts";
import { writeProject } from "../../support/makefile.ts";
import { need } from "../../support/needs.ts";
import { FAILURE, SUCCESS, startNotifications } from "../../support/notifications.ts";
import { HIDE_COUNTERS } from "../../support/shim-internals.ts";

/** 'makeprg', in which `|` is escaped, and its status. */
const PROGRAMS: [string, number][] = [
  ["make good", 0],
  ["make noisy", 0],
  ["make broken", 2],
  ["make unlinked", 2],
  ["make fails", 2],
  ["no-such-program", 127],
  ["sh -c 'echo a; exit 3'", 3],
  ["echo one && make fails", 2],
  ["false && make good", 1],
  ["false; true", 0],
  ["false \\| true", 0],
  ["false \\| true \\|\\| false", 0],
  ["echo a \\| grep b", 1],
  ["echo 'a; b && c' > out.txt", 0],
];

const make = (program: string) => `vim.o.makeprg = [=[${program}]=] pcall(vim.fn.execute, "make!")`;

test.each(["bash", "zsh", "fish"])("in %s, :make goes by the exit status", async (shell) => {
  need(shell, "make", "gcc");
  const e = await startNotifications({ given: `vim.o.shell = "${shell}"` });
  writeProject(e.folder);
  for (const [program, status] of PROGRAMS) {
    expect(await e.expectNotifications(make(program), status === 0 ? SUCCESS : FAILURE), program).toEqual([
      { source: "make", status, text: program, seconds: expect.any(Number) },
    ]);
  }
  await e.expectNotifications(make("! false"), []);
});

test.each(["dash", "cmd.exe"])(
  "in %s, a failure is heard if the list shows it, and the rest is silent",
  async (name) => {
    need("dash", "make", "gcc");
    // Windows' shell is imitated by its name and its default 'shellpipe'.
    const shell = join(scratch(), name);
    writeFileSync(shell, `#!/bin/sh\nexec dash "$@"`, { mode: 0o755 });
    const e = await startNotifications({ given: `vim.o.shell, vim.o.shellpipe = "${shell}", "2>&1| tee"` });
    writeProject(e.folder);
    const failing = [
      "make broken",
      "make unlinked",
      "make nothing",
      "gcc -c broken.c",
      "echo good.c:3:2: undefined: x",
    ];
    for (const program of [...failing, "false && true"]) await e.expectNotifications(make(program), FAILURE);
    const warning = "gcc -Wall -Wmissing-prototypes -Wtraditional -c good.c";
    for (const program of ["make good", warning, "make -i fails", "echo 12:30:45 built", "false"]) {
      await e.expectNotifications(make(program), []);
    }
  },
);

test(":! gives a result as a shell does, and :grep gives none", async () => {
  const e = await startNotifications();
  // The clock passes while the editor is idle, and so the command's own time is imitated.
  await e.lua(`local uv = vim.uv or vim.loop
    local hrtime, extra = uv.hrtime, 0
    function uv.hrtime() return hrtime() + extra end
    vim.api.nvim_create_user_command("Slow", function(args) extra = extra + 3e9 vim.cmd("silent " .. args.args) end, { nargs = 1 })`);
  const type = (line: string) => () => e.press([`:${line}`, "<CR>"]);
  await e.expectNotifications(type("silent !false"), []);
  await e.expectNotifications(type("Slow !true"), SUCCESS);
  expect(await e.expectNotifications(type("Slow !exit 3"), FAILURE)).toEqual([
    { source: "shell", status: 3, seconds: expect.closeTo(3, 0) },
  ]);
  await e.expectNotifications(type("Slow grep! nothing /dev/null"), []);
});

test.each([">%s 2>&1", "", "2>&1| tee %s; exit $PIPESTATUS", "2>&1 | cat | tee", "|& tee"])(
  "a 'shellpipe' of the user's own gives the right result: %j",
  async (pipe) => {
    const e = await startNotifications({ given: `vim.o.shell, vim.o.shellpipe = "bash", [=[${pipe}]=]` });
    await e.expectNotifications(`vim.o.makeprg = "false" vim.cmd("silent! lmake!")`, FAILURE);
    await e.expectNotifications(`vim.o.makeprg = "true" vim.cmd("silent! lmake!")`, SUCCESS);
  },
);

test("a status that stays hidden, an interrupt and a plugin's own events are silent", async () => {
  const e = await startNotifications({ given: `vim.o.shell = "bash"` });
  await e.expectNotifications(`vim.cmd("doautocmd QuickFixCmdPre make") vim.cmd("doautocmd QuickFixCmdPost make")`, []);
  await e.expectNotifications(`vim.cmd("doautocmd QuickFixCmdPre make")`, []);
  await e.lua(`vim.o.makeprg = "sh -c ': >started; exec sleep 20'"`);
  async function interrupt() {
    await e.input(":make<CR>");
    await until(() => existsSync(join(e.folder, "started")));
    await e.input("<C-c>");
  }
  await e.expectNotifications(interrupt, []);
  expect(await e.lua("return vim.o.shellpipe")).toBe("2>&1| tee");
  await e.expectNotifications(
    `vim.o.makeprg, vim.o.shellpipe = "false", "2>&1| tee %s; true" vim.cmd("silent make!")`,
    [],
  );
});

test.each(["bash", "zsh"])(
  "%s: the commands of other autocmds keep their results, and are not taken for it",
  async (shell) => {
    const e = await startNotifications({ given: `vim.o.shell = "${shell}"` });
    await e.lua(`SEEN = {}
    vim.api.nvim_create_autocmd({ "QuickFixCmdPre", "ShellCmdPost" }, { callback = function()
      table.insert(SEEN, vim.fn.system("echo -n a; exit 4") .. vim.v.shell_error)
    end })`);
    await e.expectNotifications(`vim.o.makeprg = "true" vim.cmd("silent make!")`, SUCCESS);
    expect(await e.lua("return SEEN")).toEqual(["a4", "a4"]);
  },
);

test.each([
  ["2>&1| tee %s || true", ""],
  ["2>&1| tee", "("],
])("a 'shellpipe' of %j with the 'shellxquote' %j is left as it is", async (pipe, quote) => {
  const e = await startNotifications({
    given: `vim.o.shell, vim.o.shellpipe, vim.o.shellxquote = "bash", "${pipe}", "${quote}"`,
  });
  await e.lua(`vim.cmd("autocmd ShellCmdPost * lua SEEN = vim.o.shellpipe") ${make("true")}`);
  expect(await e.lua("return SEEN")).toBe(pipe);
});

test("the probe leaves no file behind", async () => {
  const e = await startNotifications({ given: `vim.o.shell = "bash"` });
  await e.expectNotifications(make("false"), FAILURE);
  expect(await e.lua(`return vim.fn.glob(vim.fn.fnamemodify(vim.fn.tempname(), ":h") .. "/[0-9]*/")`)).toBe("");
});

test("zsh with NO_CLOBBER gives its result", async () => {
  need("zsh");
  const e = await startNotifications({ given: `vim.o.shell, vim.o.shellcmdflag = "zsh", "-C -c"` });
  await e.expectNotifications(`vim.o.makeprg = "false" vim.cmd("silent make!")`, FAILURE);
});

const EARLIER = (command: string) =>
  `vim.api.nvim_create_autocmd("ShellCmdPost", { callback = function() vim.fn.system(${command}) end })`;

test.each([
  ["bash", ">%s 2>&1", `"true"`, "false", FAILURE],
  ["bash", "2>&1| tee", `"false | true"`, "true || false", SUCCESS],
  ["fish", "2>&1| tee", `{ "true" }`, "false && true", FAILURE],
  ["bash", "2>&1| tee %s; exit $PIPESTATUS", `"true"`, "false", FAILURE],
  ["sh", ">%s 2>&1", `{ "true" }`, "false", FAILURE],
  ["sh", "2>&1| tee", `"true"`, "false && true", FAILURE],
])(
  "%s, %s: what an earlier autocmd runs (%s) is not taken for the result",
  async (shell, pipe, other, program, signals) => {
    need(shell);
    const e = await startNotifications({
      given: `vim.o.shell, vim.o.shellpipe = "${shell}", "${pipe}" ${EARLIER(other)}`,
    });
    await e.expectNotifications(
      `vim.o.makeprg = [[${program.replaceAll("|", "\\|")}]] vim.cmd("silent! make!")`,
      signals,
    );
  },
);

test.each([
  ["runs no command", "let g:has_run = 1", ""],
  ["calls system() twice", "call system('exit 3') | call system('true')", ""],
  ["runs :!", "silent !exit 3", ""],
  [
    "runs :! between two calls of system()",
    "call system('exit 3') | execute 'silent !exit 3' | call system('exit 3')",
    "",
  ],
  ["fires an event that calls system()", "doautocmd User Other", ""],
  ["calls system(), in a build that exports no variables,", "call system('exit 3')", HIDE_COUNTERS],
])("an earlier autocmd that %s hides no result", async (_, command, build) => {
  const given = `vim.o.shellpipe = ">%s 2>&1" ${build}
    vim.cmd([[autocmd User Other call system('exit 3')]]) vim.cmd([[autocmd ShellCmdPost * ${command}]])`;
  const e = await startNotifications({ given, options: "quiet = { short_commands = false }" });
  await e.expectNotifications(`vim.cmd("silent !true")`, SUCCESS);
  await e.expectNotifications(`vim.cmd("silent !false")`, FAILURE);
  await e.expectNotifications(`vim.cmd("silent !false") vim.cmd("silent %!true")`, FAILURE);
  await e.expectNotifications(`vim.o.makeprg = "true" vim.cmd("silent make!")`, SUCCESS);
  await e.lua(`vim.cmd([[autocmd User Build ++nested silent execute g:build]])`);
  await e.expectNotifications(`vim.g.build = "!true" vim.cmd("doautocmd User Build")`, SUCCESS);
  await e.expectNotifications(`vim.g.build = "!false" vim.cmd("doautocmd User Build")`, FAILURE);
  await e.expectNotifications(`vim.g.build = "make!" vim.cmd("doautocmd User Build")`, SUCCESS);
});

test("a filter's status is not taken for that of a command in an autocmd", async () => {
  const given = `${EARLIER(`"true"`)} vim.cmd("autocmd User Build ++nested silent !true")`;
  const e = await startNotifications({ given, options: "quiet = { short_commands = false }" });
  await e.expectNotifications(`vim.cmd("silent! %!false") vim.cmd("doautocmd User Build")`, SUCCESS);
});

test("a command in an autocmd has its own status, also after a filter and a pause in that autocmd", async () => {
  const given = `vim.cmd("autocmd User Build ++nested execute 'silent %!true' | sleep 10m | silent !false")`;
  const e = await startNotifications({ given, options: "quiet = { short_commands = false }" });
  await e.expectNotifications(`vim.cmd("doautocmd User Build")`, FAILURE);
});

test("a plugin that fires ShellCmdPost gives no result, whatever has run before", async () => {
  const e = await startNotifications({ options: "quiet = { short_commands = false }" });
  for (const earlier of [`vim.fn.system("false")`, `vim.cmd("silent! %!false")`]) {
    await e.expectNotifications(earlier, []);
    await e.expectNotifications(`vim.cmd("doautocmd ShellCmdPost")`, []);
  }
});

test("a success just before a failure does not reach a callback, where no prompt comes", async () => {
  needNeovim(10);
  need("make");
  const e = await startNotifications();
  writeProject(e.folder);
  await e.expectNotifications(`vim.cmd("silent make! noisy | silent make! fails")`, FAILURE);
});
