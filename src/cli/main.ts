// The `player-one` command: declares its subcommands and their arguments. The files beside it run them.
import { Argument, Command } from "commander";
import { version } from "../../package.json";
import { errorMessage } from "../base/errors.ts";
import { keepHeapSmall } from "../base/garbage.ts";
import { expandPath } from "../files/paths.ts";
import type { DesktopSettings } from "../remote/permissions.ts";
import { ALERTS, playAlert, runAlert } from "./alert.ts";
import { runHooks } from "./hooks.ts";
import { runMute } from "./mute.ts";
import { printMessage, runPlay, runRender } from "./play.ts";
import { runServe } from "./serve.ts";
import { runSsh } from "./ssh/login.ts";

const SOUND = `a preset or saved name, a file, an sfxr.me link, JSON, or a Lua table such as '{ mml = "T160 O2 L8 CEG" }'; - reads it from standard input`;

function withOutputOptions(command: Command): Command {
  return command
    .option("--output <name>", "auto, pulse, miniaudio, speaker, none, or a file name that ends in .wav")
    .option("--device <name>", "the device to play on");
}

function withSoundOptions(command: Command): Command {
  return command
    .argument("<sound>", SOUND)
    .option("--volume <gain>", "0 to 16")
    .option("--pitch <ratio>", "2 is an octave up")
    .option("--pan <position>", "-1 to 1")
    .option("--delay <seconds>", "silence before the sound")
    .option("--seed <integer>", "makes a random sound repeatable")
    .option("--mode <mode>", "play makes a list a chord, and append a sequence");
}

/** These options may stand before the subcommand too. */
function settingsOf(command: Command): DesktopSettings {
  const { output = "auto", device } = command.optsWithGlobals();
  return { output: /\.wav$/i.test(output) ? { file: expandPath(output) } : output, device };
}

const print = (line: string): void => void process.stdout.write(`${line}\n`);

const program = withOutputOptions(new Command("player-one"))
  .version(`player-one ${version}`, "-v, --version")
  .enablePositionalOptions()
  .configureOutput({ outputError: (text) => printMessage(text.replace("error: ", "").trim().replaceAll("\n", " ")) });

withOutputOptions(withSoundOptions(program.command("play")))
  .description("play a sound; without --volume, at your master volume")
  .action((sound, { output: _output, device: _device, ...opts }, command) => runPlay(sound, opts, settingsOf(command)));

withSoundOptions(program.command("render"))
  .description("write a sound to a WAV file")
  .requiredOption("-o, --out <file>", "the file to write; - is standard output")
  .option("--sample-rate <hz>", "1000 to 192000")
  .option("--sample-size <bits>", "8, 16, 24 or 32")
  .action((sound, { out, sampleRate, sampleSize, ...opts }) =>
    runRender(sound, { ...opts, sample_rate: sampleRate, sample_size: sampleSize }, out),
  );

program
  .command("alert")
  .description("play an alert of your theme, in the editor that suits best, or without one")
  .addArgument(new Argument("[alert]").choices(ALERTS))
  .option("--status <number>", "or else a command's exit status, such as $?")
  .action(async (alert, { status }) => {
    process.exitCode = await runAlert(alert, status);
  });

// The hook runs this when no editor takes its alert.
program.command("play-alert", { hidden: true }).arguments("<signal> <record>").action(playAlert);

program
  .command("hooks")
  .description("make coding agents play your theme's alerts, or undo that")
  .addArgument(new Argument("<action>").choices(["install", "uninstall"]))
  .argument("[agent]", "claude, codex or gemini; by default, all that are installed")
  .action(async (action, agent) => {
    process.exitCode = await runHooks(action, agent, print);
  });

program
  .command("mute")
  .description("silence all your editors")
  .argument("[duration...]", 'such as 90s, 30m or 1h, or "toggle"; by default, until unmute')
  .allowUnknownOption()
  .action(async (words) => print(await runMute("mute", words.join(" ") || undefined)));

program
  .command("unmute")
  .description("end the mute")
  .action(async () => print(await runMute("unmute")));

program
  .command("ssh")
  .description("run your ssh, and play the sounds of the editors that you open there")
  .argument("[arguments...]", "for ssh; --output and --device go before the subcommand")
  .passThroughOptions()
  .allowUnknownOption()
  .helpOption(false)
  .action(async (_arguments, _options, command) => {
    // The subcommand's own list would lack a leading `--`.
    process.exitCode = await runSsh(program.args.slice(1), settingsOf(command));
  });

withOutputOptions(program.command("serve"))
  .description("play the sounds of the editors that connect to a socket of your own")
  .option("--socket <path>", "the Unix socket to listen on")
  .option("--port <number>", "or else a port on loopback")
  .action(({ socket, port }, command) => runServe(settingsOf(command), socket, port));

keepHeapSmall();
program.parseAsync().catch((error) => {
  printMessage(errorMessage(error).replace(/^opts\.(\w+)/, (_, name) => `--${name.replace("_", "-")}`));
  process.exitCode = 1;
  // A thread that is blocked on a file would keep the process alive.
  setTimeout(() => process.exit(), 200).unref();
});
