import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sleep, startEditor } from "../support/editor.ts";
import { heard } from "../support/listen.ts";
import { need } from "../support/needs.ts";
import { FAILURE, SUCCESS, startNews } from "../support/news.ts";

const FILES = {
  Makefile: [
    "good: ; @gcc good.c -o /dev/null",
    "broken: ; @gcc broken.c -o /dev/null",
    "unlinked: ; @gcc unlinked.c -o /dev/null",
    "fails: ; @false",
    "noisy: ; @echo 'good.c:1:1: error: only words'",
  ].join("\n"),
  "good.c": "int main(void) { return 0; }",
  "broken.c": "int main(void) { return x; }",
  "unlinked.c": "int f(void); int main(void) { return f(); }",
};

function writeFiles(folder: string) {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), `${text}\n`);
}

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
  ["echo a \\| grep b", 1],
  ["echo 'a; b && c' > out.txt", 0],
];

const OPTIONS = "vim.o.shell, vim.o.shellcmdflag, vim.o.shellpipe, vim.o.shellxquote, vim.o.makeprg";

/** Runs :make, and gives all that it leaves for the user to see. */
const MAKE = `vim.o.makeprg = ...
  vim.fn.setqflist({})
  local ok, output = pcall(vim.fn.execute, "make!")
  local list = vim.tbl_map(function(item) return item.text end, vim.fn.getqflist())
  local text = vim.inspect({ ok, output, list, vim.v.shell_error, ${OPTIONS} })
  return (text:gsub("/tmp/[%w./_-]+", "TEMP"))`;

describe.each(["bash", "zsh", "fish", "sh"])("in %s", (shell) => {
  test(":make goes by the exit status, and shows what it does without the plugin", async () => {
    need(shell, "make", "gcc");
    const given = `vim.o.shell = "${shell}"`;
    const e = await startNews({ given });
    const bare = await startEditor({ setup: false, init: given });
    for (const { folder } of [e, bare]) writeFiles(folder);
    for (const [program, status] of PROGRAMS) {
      await e.lua("NEWS = {}");
      expect(await e.lua(MAKE, program), program).toBe(await bare.lua(MAKE, program));
      expect(await e.lua("return NEWS"), program).toEqual([
        {
          signal: status === 0 ? "command_success" : "command_failure",
          data: { source: "make", status, text: program, seconds: expect.any(Number) },
        },
      ]);
      await sleep(320);
    }
  });
});

test("a typed :make is heard while its prompt is still up", async () => {
  need("make");
  const e = await startNews();
  writeFiles(e.folder);
  const x = await e.listen(() => e.press([":make fails<CR>"]), 900);
  expect([heard(x, [500, 800]), (await e.nvim.mode).blocking]).toEqual([[800], true]);
});

test.each([">%s 2>&1", "", "2>&1| tee %s; exit $PIPESTATUS", "2>&1 | cat | tee", "|& tee"])(
  "a 'shellpipe' of the user's own gives the right result: %j",
  async (pipe) => {
    const e = await startNews({ given: `vim.o.shell, vim.o.shellpipe = "bash", [=[${pipe}]=]` });
    await e.expectNews(`vim.o.makeprg = "false" vim.cmd("silent! lmake!")`, FAILURE);
    await e.expectNews(`vim.o.makeprg = "true" vim.cmd("silent! lmake!")`, SUCCESS);
  },
);

test("a status that stays hidden, an interrupt and a plugin's own events are silent", async () => {
  const e = await startNews({ given: `vim.o.shell = "bash"` });
  const options = () => e.lua("return { vim.o.shell, vim.o.shellxquote }");
  await e.expectNews(`vim.cmd("doautocmd QuickFixCmdPre make") vim.cmd("doautocmd QuickFixCmdPost make")`, []);
  await e.expectNews(`vim.cmd("doautocmd QuickFixCmdPre make")`, []);
  await e.lua(`vim.o.makeprg = "sleep 20"`);
  await e.expectNews(() => e.press([":make<CR>", "<C-c>", "<CR>"], 400), []);
  expect(await options()).toEqual(["bash", ""]);
  await e.expectNews(`vim.o.makeprg, vim.o.shellpipe = "false", "2>&1| tee %s; true" vim.cmd("silent make!")`, []);
});

test.each(["bash", "sh"])(
  "%s: the commands of other autocmds keep their results, and are not taken for it",
  async (shell) => {
    const e = await startNews({ given: `vim.o.shell = "${shell}"` });
    await e.lua(`SEEN = {}
    vim.api.nvim_create_autocmd({ "QuickFixCmdPre", "ShellCmdPost" }, { callback = function()
      table.insert(SEEN, vim.fn.system("echo -n a; exit 4") .. vim.v.shell_error)
    end })`);
    await e.expectNews(`vim.o.makeprg = "true" vim.cmd("silent make!")`, SUCCESS);
    expect(await e.lua("return SEEN")).toEqual(["a4", "a4"]);
  },
);

test("zsh with NO_CLOBBER gives its result", async () => {
  need("zsh");
  const e = await startNews({ given: `vim.o.shell, vim.o.shellcmdflag = "zsh", "-C -c"` });
  await e.expectNews(`vim.o.makeprg = "false" vim.cmd("silent make!")`, FAILURE);
});

test("a status that an earlier autocmd has overwritten is not taken for the result", async () => {
  const e = await startNews({
    given: `vim.o.shell, vim.o.shellpipe = "bash", ">%s 2>&1"
      vim.api.nvim_create_autocmd("ShellCmdPost", { callback = function() vim.fn.system("true") end })`,
  });
  await e.expectNews(`vim.o.makeprg = "false" vim.cmd("silent make!")`, []);
});
