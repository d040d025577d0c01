import { describe, expect, test } from "vitest";
import { startScene } from "../../support/actions.ts";
import { needNeovim, startShim } from "../../support/editor.ts";

describe(":PlayerOne why", () => {
  const why = async (e) => (await e.lua(`return vim.fn.execute("PlayerOne why")`)).replace(/ {2,}/g, " | ").split("\n");

  test("lists each key with its entry, or the reason for silence", async () => {
    const e = await startScene({
      given: `vim.fn.setreg("q", "j")`,
      options: "theme_config = { user = { key_space = false, CursorMoved = false } }",
    });
    await e.step("d d j z z @ q i a b <Space>", 0);
    await e.step("lua vim.b.player_one = false", 0);
    await e.step("c", 0);
    expect((await why(e)).slice(-8)).toEqual([
      expect.stringMatching(/^dd? \| delete \(theme\[16\]\)$/),
      "j | silent: move: switched off (theme_config)",
      expect.stringMatching(/^zz? \| silent: nothing happened that the theme listens for$/),
      expect.stringMatching(/^@q? \| silent: a macro was running \(quiet.macro\)$/),
      "i | insert (theme[5])",
      "ab | key_char (theme[12])",
      expect.stringMatching(/ \| silent: key_space: switched off \(theme_config\)$/),
      "c | silent: key_char: switched off in this buffer (vim.b.player_one)",
    ]);
  });

  test("says why a plain entry was silent, and lists a key that had none", async () => {
    const e = await startScene({ given: `THEME = { { event = "CursorMoved", sound = beep(500) } }` });
    await e.step("j m a", 1);
    await e.step("lua vim.g.player_one = false", 0);
    await e.step("k", 0);
    expect((await why(e)).slice(-3)).toEqual([
      expect.stringMatching(/^j \| move/),
      expect.stringMatching(/^ma? \| silent: nothing happened/),
      expect.stringMatching(/^k \| silent: move: .*vim.g.player_one/),
    ]);
  });

  test("names a paste, a greeting that was left out, and a notification that shared a sound", async () => {
    const e = await startShim({ setup: "{}", args: ["COMMIT_EDITMSG"] });
    await e.perform(`vim.api.nvim_paste("text", true, -1)`);
    await e.sent(
      `for _, name in ipairs({ "attention", "assistant_done" }) do require("player-one.agent").report(name) end`,
    );
    expect((await why(e)).join("\n")).toMatch(
      /quiet.transient.*paste \| .*quiet.paste.*assistant_done: .*share one sound/s,
    );
  });

  test("uses the mixer's names for a built-in theme, and leaves out the typing of the command itself", async () => {
    const e = await startShim({ setup: "{}", init: `vim.fn.setline(1, { "a", "b" }) vim.o.cmdheight = 9` });
    await e.press(["j", "yy", ...":PlayerOne why", "<CR>"]);
    const rows = (await e.nvim.commandOutput("messages")).replace(/ {2,}/g, " | ").split("\n");
    expect(rows.slice(-3)).toEqual(["(no key) | start", "j | move", expect.stringMatching(/^yy? \| yank$/)]);
  });

  test("shows notifications, and hides a password", async () => {
    const e = await startScene({ given: `map("n", "<F2>", function() SECRET = vim.fn.inputsecret("? ") end)` });
    await e.step("lua diagnose({ 1 })", 1);
    await e.press(["<F2>", "ж", "ж", "<CR>"]);
    const text = (await why(e)).join("\n");
    expect(await e.lua("return SECRET")).toBe("жж");
    expect(text).toContain("(no key) | diagnostic_error");
    expect(text).not.toContain("ж");
  });

  test("shows once the keys that a plugin reads and feeds again, and hides those of a prompt", async () => {
    needNeovim(10);
    const e = await startScene({
      given: `map("n", "<F2>", function() feed(vim.fn.getcharstr(), "nt") end)
        map("n", "<F3>", vim.schedule_wrap(function() repeat until vim.fn.getcharstr() == "\\r" end))`,
    });
    await e.press(["<F2>", "x", "<F3>", "ж", "ж", "<CR>"]);
    const rows = await why(e);
    expect(rows).toContain("<F2>x | delete (theme[16])");
    expect(rows).toContain("** | prompt_key (theme[8])");
  });
});
