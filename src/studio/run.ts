// Handles one request from the studio's window: runs `update` and its host commands, and renders the new state.
import { existsSync } from "node:fs";
import { errorMessage, UserError } from "../base/errors.ts";
import { optionFields, readOptions } from "../describe/options.ts";
import type { Player } from "../engine/player.ts";
import type { Preparer } from "../engine/preparer.ts";
import { render, writeWav } from "../engine/render.ts";
import { expandPath } from "../files/paths.ts";
import { matchLoudness } from "./loudness.ts";
import { splitNotes } from "./notes.ts";
import { renderScreen, type Screen, type Viewport, waveformColumns } from "./render.ts";
import { currentNote, currentVersion, decodeState, encodeState, type State } from "./state.ts";
import { type EditorCommand, type HostCommand, type Input, KEYS, type Result, update } from "./update.ts";
import { measureWaveform } from "./waveform.ts";

export interface StudioRequest {
  /** From the last reply. */
  state?: string;
  input: Input;
  viewport: Viewport;
  /** The editor's working folder. */
  folder: string;
  voice: string;
  register: string;
  can_apply: boolean;
}

export interface StudioReply {
  state: string;
  screen: Screen;
  keys: { key: string; description: string }[];
  has_edits: boolean;
  /** The name of the theme's sound that is being edited, or false. */
  target: string | false;
  command: EditorCommand | false;
}

export interface Services {
  preparer: Preparer;
  player: Player;
  /** Resolves to false if the name is taken. */
  save(name: string, sound: unknown, replace: boolean): Promise<boolean>;
  /** Throws for a command that this editor may not run. */
  checkCommand?(command: HostCommand): void;
  onPlayError(error: unknown): void;
  signal: AbortSignal;
}

async function execute(command: HostCommand, request: StudioRequest, services: Services): Promise<Result | undefined> {
  const { preparer, player, signal } = services;
  services.checkCommand?.(command);
  switch (command.type) {
    case "load": {
      const { sound, purpose, replaced } = command;
      const split = await splitNotes(preparer, sound, signal);
      return {
        type: "loaded",
        split: replaced ? await matchLoudness(preparer, split, replaced, signal) : split,
        purpose,
      };
    }
    case "play": {
      const opts = { ...command.opts, voice: request.voice, loop: false, delay: 0 };
      const options = readOptions(optionFields(opts, "opts"));
      const description = preparer.parse(command.sound, "sound");
      player.play({ description, path: "sound", mode: "play", options, onError: services.onPlayError });
      return undefined;
    }
    case "write": {
      const { path } = command;
      const absolute = expandPath(path, request.folder);
      if (!command.replace && existsSync(absolute)) return { type: "file_exists", path };
      await writeWav(await render(preparer, command.sound, {}, signal), absolute, signal);
      return { type: "written", path };
    }
    case "save": {
      const isSaved = await services.save(command.name, command.sound, command.replace);
      return { type: isSaved ? "saved" : "name_taken", name: command.name };
    }
  }
}

/** Feeds the result of each host command back into `update`, until there is none. */
async function runUpdates(initial: State | undefined, request: StudioRequest, services: Services) {
  const environment = { register: request.register, canApply: request.can_apply, seed: Math.random() * 2 ** 32 };
  let step = update(initial, request.input, environment);
  while (step.host) {
    const result = await execute(step.host, request, services);
    if (!result) break;
    step = update(step.state, result, environment);
  }
  return step;
}

export async function runStudio(request: StudioRequest, services: Services): Promise<StudioReply> {
  const initial = request.state === undefined ? undefined : decodeState(request.state);
  const { state, editor } = await runUpdates(initial, request, services).catch((error) => {
    const isShownInWindow = error instanceof UserError && request.input.type !== "open";
    if (!initial || !isShownInWindow) throw error;
    const message = errorMessage(error);
    return { state: { ...initial, message }, editor: { type: "error", message } as const };
  });
  if (!state) throw new Error("the studio has no sound");
  const { viewport } = request;
  const waveform = await measureWaveform(services.preparer, currentNote(state).sliders, waveformColumns(viewport));
  const { isSaved, target } = currentVersion(state);
  return {
    state: encodeState(state),
    screen: renderScreen(state, waveform, viewport),
    keys: KEYS,
    has_edits: !isSaved,
    target: target?.name ?? false,
    command: editor ?? false,
  };
}
