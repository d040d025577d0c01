import { join } from "node:path";
import { render, writeWav } from "../../src/engine/render.ts";
import { Sounds } from "../../src/engine/sounds.ts";
import { later, scratch } from "./cleanup.ts";
import { readWav } from "./listen.ts";

/** The engine without an editor. `hear` renders to a WAV file and reads it back. */
export function offline() {
  const folder = scratch();
  const warnings: string[] = [];
  const sounds = new Sounds(
    join(folder, "saved"),
    (message) => warnings.push(message),
    () => {},
  );
  later(() => sounds.close());
  async function wav(sound: unknown, opts?: unknown) {
    await writeWav(await render(sounds, sound, opts), join(folder, "out.wav"));
    return readWav(join(folder, "out.wav"));
  }
  return {
    sounds,
    folder,
    warnings,
    wav,
    hear: async (sound: unknown, opts?: unknown) => (await wav(sound, opts)).left,
  };
}
