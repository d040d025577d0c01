import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";

type Skip = (why: string) => never;

let skip: Skip | undefined;

/** Says how to skip the test that is running. */
export function skipWith(how: Skip): void {
  skip = how;
}

function isInstalled(program: string): boolean {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  return folders.some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** Skips the running test, naming the programs that are missing. In `.ci/run` and the benchmark, that is a failure. */
export function need(...programs: string[]): void {
  const missing = programs.filter((program) => !isInstalled(program));
  if (missing.length === 0) return;
  const why = `not installed: ${missing.join(", ")}`;
  if (!skip || process.env.PLAYER_ONE_ALL_TESTS) throw new Error(why);
  process.stderr.write(`Skipped a test; ${why}\n`);
  skip(why);
}
