// The state of the plugin's builds: whether this host's is out of date or lacks the native outputs, and whether old
// ones are left to delete. It also claims a build against deletion, and releases it.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join, normalize } from "node:path";
import { canBuild, claim, readCurrent, release } from "../../rplugin/node/player-one/builds.js";
import { bundleFolder } from "../base/bundle.ts";

export interface BuildStatus {
  /** A source is newer than the current build. The build script then compares the contents. */
  is_stale: boolean;
  /** A new editor would get another build than this host's. */
  is_superseded: boolean;
  /** The last clean-up left old builds that were still in use, so another may be able to delete them. */
  has_unused_builds: boolean;
}

/** Whether anything at or under this path has changed since `time`. Deleting a file changes its folder's mtime. */
export function hasChangedSince(path: string, time: number): boolean {
  try {
    const stats = statSync(path);
    if (stats.mtimeMs > time) return true;
    return stats.isDirectory() && readdirSync(path).some((name) => hasChangedSince(join(path, name), time));
  } catch {
    return false;
  }
}

/** What a session needs of its host's build. */
export type Build = Pick<Installation, "status" | "canFetchOutputs" | "releaseBuild">;

/** For a session that can build nothing: that of a remote editor, or of the command line. */
export const NO_BUILD: Build = {
  status: () => ({ is_stale: false, is_superseded: false, has_unused_builds: false }),
  canFetchOutputs: () => false,
  releaseBuild() {},
};

export class Installation {
  private readonly root: string;

  /** `home` is the folder rplugin/node/player-one of the plugin. The build's user is an editor or a server. */
  constructor(
    private readonly home: string,
    private readonly userPid: number,
  ) {
    this.root = join(home, "../../..");
  }

  status(): BuildStatus {
    const current = readCurrent(this.home);
    const is_superseded = current !== undefined && !bundleFolder().endsWith(normalize(current.folder));
    if (!canBuild(this.home)) return { is_stale: false, is_superseded, has_unused_builds: false };
    const has_unused_builds = existsSync(join(this.home, ".build-leftovers"));
    return { is_stale: !current || this.hasNewerSource(current.paths), is_superseded, has_unused_builds };
  }

  /** True for an unpacked tarball, which comes built but without the packages of the native outputs. */
  canFetchOutputs(): boolean {
    const folders = [join(this.root, "node_modules"), join(this.root, ".."), join(bundleFolder(), "../node_modules")];
    return canBuild(this.home) && !folders.some((folder) => existsSync(join(folder, "@audio/speaker")));
  }

  /** Claims the current build, and returns it. The launcher does this for an editor. */
  claimBuild(): { protocol: number } {
    const current = readCurrent(this.home);
    if (!current) throw new Error("the plugin is not built");
    if (canBuild(this.home)) claim(this.home, current.folder, this.userPid);
    return current;
  }

  /** Call this when the build's user exits. */
  releaseBuild(): void {
    if (canBuild(this.home)) release(this.home, this.userPid);
  }

  private hasNewerSource(paths: string[]): boolean {
    const { mtimeMs } = statSync(join(this.home, "dist/current.json"));
    return paths.some((path) => hasChangedSince(join(this.root, path), mtimeMs));
  }
}
