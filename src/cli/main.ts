// The `player-one` command: reads its arguments, and plays or renders a sound without Neovim. The files beside it have
// its other subcommands.
import { createReadStream, existsSync, readFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { version as VERSION } from "../../package.json";
import { errorCode, errorMessage, show, UserError } from "../base/errors.ts";
import { optionFields, readOptions, toMode } from "../describe/options.ts";
import { Player } from "../engine/player.ts";
import { Preparer } from "../engine/preparer.ts";
import { type Rendering, render, writeWav } from "../engine/render.ts";
import { untilHeard } from "../engine/waiting.ts";
import { savedSoundsFolder } from "../files/neovim-folders.ts";
import { expandPath } from "../files/paths.ts";
import { withTemporaryFile } from "../files/temporary.ts";
import { decodeText } from "../files/text.ts";
import { selectBackends } from "../output/backends.ts";
import { SharedMute } from "../shared/mute.ts";
import { runMute } from "./mute.ts";
import { runServe } from "./serve.ts";
import { runSsh } from "./ssh/login.ts";

const USAGE = `Usage: player-one play SOUND [options]
       player-one render SOUND -o FILE [options]
       player-one mute [DURATION|toggle]
       player-one unmute
       player-one [--output NAME] [--device NAME] ssh SSH_ARGUMENTS
       player-one serve --socket PATH|--port NUMBER [options]
       player-one --version

SOUND is a preset or saved name, a file, an sfxr.me link, JSON or a Lua table; - reads it from standard input.
A melody is a table: '{ mml = "T160 O2 L8 CEG" }'.
mute silences all your editors, for a DURATION such as 90s, 30m or 1h, or until unmute.
ssh runs your ssh, and plays the sounds of the editors that you open there. serve does so for a socket of your own.

  --volume N, --pitch N, --pan=N, --delay SECONDS, --seed N
  --mode play|append    a list is a chord, or a sequence
play, ssh and serve:
  --output NAME         auto, pulse, miniaudio, speaker, none, or a file name that ends in .wav
  --device NAME
render:
  -o, --out FILE        the WAV file to write; - is standard output
  --sample-rate HZ, --sample-size BITS
`;

const text = { type: "string" } as const;
const OPTIONS = {
  volume: text,
  pitch: text,
  pan: text,
  delay: text,
  seed: text,
  mode: text,
  output: text,
  device: text,
  socket: text,
  port: text,
  "sample-rate": text,
  "sample-size": text,
  out: { type: "string", short: "o" },
  version: { type: "boolean", short: "v" },
  help: { type: "boolean", short: "h" },
} as const;

const printMessage = (message: string): unknown => process.stderr.write(`player-one: ${message}\n`);

/** Decides whether the argument is a file. A plain word is a sound's name, even if a file of that name exists. */
function soundFromArgument(argument: string, preparer: Preparer): unknown {
  if (argument === "-") return decodeText(readFileSync(0));
  const isFile = /[./\\]/.test(argument) && existsSync(expandPath(argument));
  const looksLikeFile = /^[^{[#,]*\.[a-z]\w{2,3}$/i.test(argument) && !preparer.named.names().includes(argument);
  return isFile || looksLikeFile ? { file: argument } : argument;
}

function play(
  preparer: Preparer,
  sound: unknown,
  opts: Record<string, unknown>,
  output: unknown,
  device?: string,
): Promise<void> {
  const player = new Player(preparer);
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
    // Closing discards the device's buffer, and its latency is only an estimate, so allow a margin.
    const finish = (): unknown => setTimeout(resolve, 60);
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
async function write(rendering: Rendering, out?: string): Promise<void> {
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

/** Splits off what follows the subcommand `ssh`, which belongs to ssh. */
function splitArguments(all: string[]): { own: string[]; forSsh: string[] } {
  const { tokens } = parseArgs({ args: all, options: OPTIONS, strict: false, tokens: true });
  const command = tokens.find((token) => token.kind === "positional");
  const end = command?.value === "ssh" ? command.index + 1 : all.length;
  return { own: all.slice(0, end), forSsh: all.slice(end) };
}

function readArguments(
  own: string[],
): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  // parseArgs mistakes the -1 of "--pan -1" for an option.
  const args = own
    .join("\0")
    .replace(/(--pan|--seed)\0(-[\d.])/g, "$1=$2")
    .split("\0")
    .filter(Boolean);
  return parseArgs({ args, options: OPTIONS, allowPositionals: true });
}

async function main(): Promise<void> {
  const { own, forSsh } = splitArguments(process.argv.slice(2));
  const { values, positionals } = readArguments(own);
  const {
    help,
    version,
    out,
    output: outputName = "auto",
    device,
    socket,
    port,
    "sample-rate": sample_rate,
    "sample-size": sample_size,
    ...opts
  } = values;
  const [command, sound] = positionals;
  const output = /\.wav$/i.test(outputName) ? { file: expandPath(outputName) } : outputName;
  if (version) return void process.stdout.write(`player-one ${VERSION}\n`);
  if (help || command === undefined) {
    (help ? process.stdout : process.stderr).write(USAGE);
    process.exitCode = help ? 0 : 1;
    return;
  }
  if (command === "mute" || command === "unmute") {
    return void process.stdout.write(`${await runMute(command, positionals.slice(1))}\n`);
  }
  if (command === "serve") return runServe({ output, device }, socket, port);
  if (command === "ssh") {
    process.exitCode = await runSsh(forSsh, { output, device });
    return;
  }
  if (command !== "play" && command !== "render") {
    throw new UserError("", `expected play, render, mute, unmute, ssh or serve, got ${show(command)}`);
  }
  if (positionals.length !== 2) throw new UserError(command, "expected one SOUND; put it in quotes if it holds spaces");
  if (command === "render" && out === undefined) throw new UserError(command, "expected -o FILE");
  const preparer = new Preparer(savedSoundsFolder(), printMessage, () => {}, { currentFolder: "." });
  try {
    if (command === "play") await play(preparer, soundFromArgument(sound, preparer), opts, output, device);
    else
      await write(
        await render(preparer, soundFromArgument(sound, preparer), { ...opts, sample_rate, sample_size }),
        out,
      );
  } finally {
    preparer.close();
  }
}

main().catch((error) => {
  printMessage(errorMessage(error).replace(/^opts\.(\w+)/, (_, name) => `--${name.replace("_", "-")}`));
  process.exitCode = 1;
  // A thread that is blocked on a file would keep the process alive.
  setTimeout(() => process.exit(), 200).unref();
});
