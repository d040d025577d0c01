import type { Log } from "../base/child.ts";
import { Drawer, type DrawOptions } from "../describe/draw.ts";
import type { Warn } from "../describe/fields.ts";
import { parse } from "../describe/parse.ts";
import type { Description, Timbre } from "../describe/sound.ts";
import { Loader } from "../load/load.ts";
import type { Watch } from "../load/watch.ts";
import { SoundCache } from "../synth/cache.ts";
import type { Setting } from "../synth/open.ts";
import type { Playable } from "../synth/playable.ts";
import { Library } from "./library.ts";
import { Shelf } from "./shelf.ts";

/** The way from what a user wrote to what can be played, shared by playing and rendering. */
export class Sounds {
  readonly cache = new SoundCache();
  readonly library: Library;
  readonly drawer: Drawer;
  /** What each voice gives to its tones. */
  readonly timbres = new Map<string, Timbre>();
  private readonly loader: Loader;

  constructor(
    savedFolder: string,
    readonly warn: Warn,
    log: Log,
  ) {
    this.library = new Library(new Shelf(savedFolder, warn), warn);
    this.drawer = new Drawer(this.library);
    this.loader = new Loader({
      cache: this.cache,
      log,
      warn,
      describe: (raw, path, lists) => this.drawer.draw(this.parse(raw, path), path, { lists }),
    });
  }

  parse(raw: unknown, path: string): Description {
    return parse(raw, path, this.warn);
  }

  /** A promise only if a file or speech has to be loaded. `watch` follows that. */
  prepare(
    description: Description,
    path: string,
    options: DrawOptions,
    watch: Watch = {},
  ): Playable | Promise<Playable> {
    const sound = this.drawer.draw(description, path, options);
    return this.loader.load(sound, options.lists, watch);
  }

  settingOf(voice: string): Setting {
    return { cache: this.cache, timbre: this.timbres.get(voice) ?? {} };
  }

  close(): void {
    this.loader.close();
  }
}
