import { expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { NVIM_MINOR, startShim } from "../../support/editor.ts";
import type { NeovimOptions } from "../../support/neovim.ts";

/** How many sounds an editor plays as it starts, for one typed character, and as it quits. */
async function sounds(options: NeovimOptions) {
  const e = await startShim({ setup: "{}", ...options });
  const atStart = await e.sent();
  await e.press([":tabnew<CR>", "i"]);
  const typed = await e.sent(() => e.press(["a"]));
  const atQuit = await e.sent(`vim.cmd("doautocmd VimLeavePre")`);
  return [atStart.length, typed.length, atQuit.length];
}

test.each<[string, NeovimOptions]>([
  ["a commit message", { args: [".git/COMMIT_EDITMSG"] }],
  ["a merge message", { args: [".git/worktrees/x/MERGE_MSG"] }],
  ["a tag message without filetype detection", { args: ["TAG_EDITMSG"], init: `vim.cmd("filetype off")` }],
  ["a rebase", { args: [".git/rebase-merge/git-rebase-todo"] }],
  ["a jj description", { args: ["editor-x.jjdescription"] }],
  // On 0.9, :Man waits for a process on the simulated clock.
  ["a manual page", { args: [NVIM_MINOR === 9 ? "+setfiletype man" : "+Man!"] }],
  ["a diff of two files", { args: ["-d", "a", "b"] }],
  ["a hunk to edit", { args: ["addp-hunk-edit.diff"] }],
  ["a diff plugin", { args: ["-c", "DiffviewOpen"], init: `vim.cmd("command DiffviewOpen :")` }],
  ["anything, in another's :terminal", { env: { NVIM: "/outer/editor" } }],
])("an editor opened for %s plays keys, but no start or quit sound", async (_, options) => {
  expect(await sounds(options)).toEqual([0, 1, 0]);
});

test.each<[string, NeovimOptions]>([
  ["an ordinary file", { args: ["COMMIT_EDITMSG.md"] }],
  ["quiet.transient = false", { args: ["COMMIT_EDITMSG"], setup: "{ quiet = { transient = false } }" }],
  ["quiet = false", { args: ["COMMIT_EDITMSG"], setup: "{ quiet = false }" }],
  [
    "a user's plain entries",
    {
      args: ["COMMIT_EDITMSG"],
      setup: `{ min_interval = 0, theme = { extends = "synth", { event = { "VimEnter", "VimLeavePre" }, sound = "hit" } } }`,
    },
  ],
])("with %s, the start and quit sounds play", async (_, options) => {
  expect(await sounds(options)).toEqual([1, 1, 1]);
});

test("a commit message that is opened later does not silence the quit sound", async () => {
  const e = await startShim({ setup: "{ theme_config = { chiptune = { start = false } } }" });
  await e.press([":edit COMMIT_EDITMSG<CR>"]);
  expect(await e.sent(`vim.cmd("doautocmd VimLeavePre")`)).toHaveLength(1);
});

test(":restart plays neither the quit sound nor the start sound that follows, and the next start plays again", async () => {
  const folder = scratch();
  // The real command needs a UI that starts the next editor.
  const init = `vim.v = setmetatable({ exitreason = "restart" }, { __index = vim.v, __newindex = vim.v })`;
  expect((await sounds({ folder, init })).at(-1)).toBe(0);
  expect(await sounds({ folder })).toEqual([0, 1, 1]);
  expect(await sounds({ folder })).toEqual([1, 1, 1]);
});

test("the snippet of :help restore-cursor does not silence the start sound", async () => {
  const init = `vim.cmd("autocmd BufEnter * normal! gg")`;
  expect(await sounds({ init, args: ["a.txt"] })).toEqual([1, 1, 1]);
});
