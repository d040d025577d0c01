import { execSync } from "node:child_process";
import { need, needThat } from "./needs.ts";

/** Runs sox in a folder, and returns what it printed. Some systems' sox lacks the compressed formats. */
export function sox(folder: string, args: string): Buffer {
  need("sox");
  const [formats] = /^AUDIO FILE FORMATS:.*/m.exec(execSync("sox --help || true", { encoding: "utf8" })) ?? [""];
  for (const [, format] of args.matchAll(/\.(mp3|ogg|flac)\b/g)) {
    needThat(formats.split(" ").includes(format), `this sox has no ${format}`);
  }
  return execSync(`sox -V1 -D ${args}`, { cwd: folder, maxBuffer: 1e8 });
}
