// `player-one play` and `player-one render`.
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { errorCode, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { soundOfArgument } from "../describe/argument.ts";
import type { Table } from "../describe/fields.ts";
import { optionFields, readOptions, toMode } from "../describe/options.ts";
import { Player } from "../engine/player.ts";
import { Preparer } from "../engine/preparer.ts";
import { type Rendering, render, writeWav } from "../engine/render.ts";
import { CLOSING_MARGIN_MS, untilHeard } from "../engine/waiting.ts";
import { savedSoundsFolder } from "../files/neovim-folders.ts";
import { withTemporaryFile } from "../files/temporary.ts";
import { selectBackends } from "../output/backends.ts";
import type { DesktopSettings } from "../remote/permissions.ts";
import { masterVolume } from "../shared/editor-record.ts";
import { SharedMute } from "../shared/mute.ts";

export const printMessage = (message: string): unknown => process.stderr.write(`player-one: ${message}\n`);

function play(preparer: Preparer, sound: unknown, opts: Table, { output, device }: DesktopSettings): Promise<void> {
  const player = new Player(preparer);
  if (opts.volume === undefined) player.setVolume(masterVolume());
  const mute = new SharedMute(
    (current) => player.setMuted(current !== undefined),
    printMessage,
    () => {},
  );
  return new Promise<void>((resolve, reject) => {
    player.connect(
      { ...selectBackends(output, device, printMessage), releaseAfter: 0 },
      () => {},
      ({ passed_over }) => {
        const causes = passed_over.map(({ name, cause }) => `${name}: ${cause}`).join("; ");
        reject(new UserError("", `no audio output works (${causes})`));
      },
    );
    const playback = player.play({
      description: preparer.parse(sound, "sound"),
      path: "sound",
      mode: toMode(opts.mode ?? "play", "opts.mode"),
      options: readOptions(optionFields(opts, "opts")),
      onError: reject,
    });
    const finish = (): unknown => setTimeout(resolve, CLOSING_MARGIN_MS);
    // Loading the sound and opening the output have their own timeouts.
    Promise.all([playback.loading, player.output?.status()])
      .then(() => untilHeard(player, playback))
      .then(finish, reject);
  }).finally(() => {
    player.close();
    mute.close();
  });
}

/** A WAV header holds the length, so standard output gets the sound only after it is rendered to a temporary file. */
async function write(rendering: Rendering, out: string): Promise<void> {
  if (out !== "-") return writeWav(rendering, out);
  if (process.stdout.isTTY) throw new UserError("-o", "standard output is a terminal; give a file, or a pipe");
  await withTemporaryFile(new AbortController().signal, async (file) => {
    await writeWav(rendering, file);
    await pipeline(createReadStream(file), process.stdout).catch((error) => {
      // The reader of the pipe may close it early.
      if (errorCode(error) !== "EPIPE") throw error;
    });
  });
}

async function readInput(): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > LIMITS.textBytes)
      throw new UserError("", `standard input has more than ${LIMITS.textBytes / 2 ** 20} MB`);
  }
  return legacyHookDecode(Buffer.concat(chunks));
}

async function withSound(argument: string, use: (preparer: Preparer, sound: unknown) => Promise<void>): Promise<void> {
  const preparer = new Preparer(savedSoundsFolder(), printMessage, () => {}, { currentFolder: "." });
  try {
    if (argument === "-") await use(preparer, await readInput());
    else
      await use(
        preparer,
        soundOfArgument(argument, () => preparer.named.names()),
      );
  } finally {
    preparer.close();
  }
}

export function runPlay(argument: string, opts: Table, settings: DesktopSettings): Promise<void> {
  return withSound(argument, (preparer, sound) => play(preparer, sound, opts, settings));
}

export function runRender(argument: string, opts: Table, out: string): Promise<void> {
  return withSound(argument, async (preparer, sound) => write(await render(preparer, sound, opts), out));
}
