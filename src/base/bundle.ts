import { join } from "node:path";

/** Set by the build, and by the tests, to an expression for the folder of the bundles. */
declare const BUNDLE_FOLDER: string;

/** Parts that run in a process or thread of their own, and so cost nothing until they are needed. */
export function bundlePath(name: "decoder" | "device" | "microphone"): string {
  return join(BUNDLE_FOLDER, `${name}.js`);
}
