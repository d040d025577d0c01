// Plays an sfxr sound as a `Source`, either through the cache or by rendering it live.
import type { Frames } from "../../base/units.ts";
import type { Patch, Sfxr } from "../../describe/sfxr/patch.ts";
import type { SoundCache } from "../cache.ts";
import { MemorySource, type Source } from "../source.ts";
import { SfxrRenderer, sfxrInfo } from "./renderer.ts";

/** A cached sound, rendered only as far as it has been played. */
class CachedRender {
  readonly samples: Float32Array;
  readonly bytes: number;
  private renderer: SfxrRenderer | undefined;
  private filled: Frames = 0;

  constructor(patch: Patch) {
    this.samples = new Float32Array(sfxrInfo(patch).frames);
    this.bytes = this.samples.byteLength;
    this.renderer = new SfxrRenderer(patch);
  }

  readonly fill = (upTo: Frames): Frames => {
    const wanted = Math.min(upTo, this.samples.length) - this.filled;
    if (this.renderer && wanted > 0) {
      const rendered = this.renderer.render(this.samples, this.filled, wanted);
      this.filled += rendered;
      if (rendered < wanted || this.filled === this.samples.length) this.renderer = undefined;
    }
    return this.filled;
  };
}

/** Renders straight into the mix, and keeps nothing. */
class LiveSource implements Source {
  private renderer: SfxrRenderer;

  constructor(private readonly patch: Patch) {
    this.renderer = new SfxrRenderer(patch);
  }

  read(left: Float32Array, right: Float32Array, at: number, count: Frames): Frames {
    const frames = this.renderer.render(left, at, count);
    for (let i = at; i < at + frames; i++) right[i] = left[i];
    return frames;
  }

  seek(frame: Frames): void {
    this.renderer = new SfxrRenderer(this.patch);
    const skipped = new Float32Array(Math.min(frame, 4096));
    for (let remaining = frame; remaining > 0; remaining -= skipped.length) {
      this.renderer.render(skipped, 0, Math.min(remaining, skipped.length));
    }
  }
}

const cacheKeys = new WeakMap<Patch, string>();

export function createSfxrSource({ patch, unique }: Sfxr, cache: SoundCache): Source {
  // Cache only sounds of up to a quarter of the cache, so that one long sound cannot evict all the short ones.
  const bytes = sfxrInfo(patch).frames * Float32Array.BYTES_PER_ELEMENT;
  if (unique || !cache.fits(4 * bytes)) return new LiveSource(patch);
  const key = cacheKeys.get(patch) ?? `sfxr ${JSON.stringify(patch)}`;
  cacheKeys.set(patch, key);
  const cached = cache.get<CachedRender>(key) ?? new CachedRender(patch);
  cache.set(key, cached);
  return new MemorySource([cached.samples], cached.fill);
}
