import { existsSync } from "node:fs";
import { afterEach, beforeEach } from "vitest";
import { cleanUp } from "./cleanup.ts";
import { need, needThat, skipWith } from "./needs.ts";
import { NVIM } from "./neovim.ts";
import { watchForStalls } from "./stalls.ts";

beforeEach((context) => {
  skipWith((why) => context.skip(why));
  const { name, projectName } = context.task.file;
  if (!name.startsWith("test/unit/")) needThat(process.platform !== "win32", "it needs Unix's shell and signals");
  if (projectName === "device" || projectName === "windows") {
    const finish = watchForStalls();
    const earlierErrors = context.task.result?.errors?.length ?? 0;
    context.onTestFinished(({ task }) => finish(task.result?.errors?.slice(earlierErrors) ?? []));
  }
  if (projectName === "install") {
    need("git", "npm", NVIM);
    needThat(existsSync(".git"), "it needs a git clone");
  }
});
afterEach(cleanUp);
