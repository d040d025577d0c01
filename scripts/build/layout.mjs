// Where builds live. Paths are relative to the plugin's root, and have forward slashes on every system.
//
//   dist/current.json                  names the build that a new editor gets
//   dist/packages-HASH/node_modules/   the packages that the build fetched
//   dist/packages-HASH/host-HASH/      bundles, which find their addons in the folder above
//   dist/host-HASH/                    bundles that use the packages in the root
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DIST = "rplugin/node/player-one/dist";
/** How the names of the build's own records begin. Neither git nor a tarball takes them. */
export const RECORD = "rplugin/node/player-one/.build-";
/** In a folder with packages that the build fetched. It is written last, and names the lock file that they follow. */
export const RECEIPT = "node_modules/.player-one";
