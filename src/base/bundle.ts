// Locates the built JavaScript bundles that the host runs as worker threads or child processes.
import { dirname, join } from "node:path";

/** The folder of the bundles. The build and the tests replace this name with an expression. */
declare const BUNDLE_FOLDER: string;

/** These bundles run in a process or thread of their own, so they cost nothing until they are needed. */
export function bundlePath(name: "decoder" | "device" | "microphone" | "remote"): string {
  return join(BUNDLE_FOLDER, `${name}.js`);
}

export const bundleFolder = (): string => BUNDLE_FOLDER;

/** The plugin's folder rplugin/node/player-one, for the command line, which is started from there. */
export const launcherFolder = (): string => dirname(require.main?.filename ?? "");
