// Generates lua/player-one/types/generated.lua from the tables that define names, parameters and options.
import { WAVEFORM_ALIASES } from "../../src/describe/forms/tone.ts";
import { MODES } from "../../src/describe/options.ts";
import { PARAMETERS } from "../../src/describe/sfxr/parameters.ts";
import { WAVES } from "../../src/describe/sfxr/patch.ts";
import { PRESET_ALIASES, PRESETS } from "../../src/describe/sfxr/presets.ts";
import { WAVEFORMS } from "../../src/describe/sound.ts";

export const TYPES_FILE = "lua/player-one/types/generated.lua";

/** Lua that returns the shim's tables, as `ShimTables`. */
export const READ_TABLES = `
  local function describe(options)
    return vim.tbl_map(function(option)
      local fields = option.kind.fields and describe(option.kind.fields)
      return { type = option.kind.type, doc = option.doc, has_default = option.default ~= nil, fields = fields }
    end, options)
  end
  local signals = require("player-one.theme.signals")
  local function names(rows) return vim.tbl_map(function(row) return row.name end, rows) end
  return { options = describe(require("player-one.base.option_table")), groups = signals.GROUPS,
    signals = names(signals.SIGNALS), events = names(signals.NAMED_EVENTS) }`;

type Options = Record<string, { type: string; doc: string; has_default: boolean; fields?: Options }>;

interface ShimTables {
  options: Options;
  groups: string[];
  signals: string[];
  events: string[];
}

const alias = (name: string, values: readonly string[]): string =>
  `---@alias PlayerOne.${name} ${values.map((value) => `"${value}"`).join("|")}`;

const sorted = (options: Options) => Object.entries(options).sort(([a], [b]) => (a < b ? -1 : 1));

function optionsClass(name: string, options: Options): string {
  const fields = sorted(options).map(([key, { type, doc }]) => `--- ${doc}\n---@field ${key}? ${type}`);
  return [`---@class PlayerOne.${name}`, ...fields].join("\n");
}

/** In `setup`'s result, an option that has a default is never nil, and a group is always a table. */
function filledInClass(options: Options): string {
  const withDefault = sorted(options).filter(([, option]) => option.has_default);
  const fields = withDefault.map(([key, { type, fields }]) => `---@field ${key} ${fields ? type.split("|")[0] : type}`);
  return [
    "--- The options with their defaults filled in.",
    "---@class PlayerOne.Options: PlayerOne.Config",
    ...fields,
  ].join("\n");
}

function sfxrClass(): string {
  const fields = Object.entries(PARAMETERS).map(([name, { unit, min, max }]) => {
    const type = unit === "Hz" ? "PlayerOne.Number|string" : "PlayerOne.Number";
    return `---@field ${name}? ${type} from ${min} to ${max} ${unit}`.trimEnd();
  });
  return ["--- sfxr's parameters, in real units.", "---@class PlayerOne.SfxrParams", ...fields].join("\n");
}

export function luaTypes({ options, groups, signals, events }: ShimTables): string {
  const blocks = [
    "---@meta\n--- `npm run docs` generates this file.\n-- luacheck: no max comment line length",
    alias("Mode", MODES),
    alias("Preset", [...PRESETS, ...PRESET_ALIASES.keys()]),
    alias("Waveform", [...WAVEFORMS, ...Object.keys(WAVEFORM_ALIASES)]),
    alias("SfxrWave", WAVES),
    alias("SignalName", signals),
    `${alias("LevelName", [...groups, ...events])}|PlayerOne.SignalName`,
    sfxrClass(),
    optionsClass("Config", options),
    ...sorted(options).flatMap(([, { type, fields }]) => (fields ? optionsClass(type.split(/[.|]/)[1], fields) : [])),
    filledInClass(options),
  ];
  return `${blocks.join("\n\n")}\n`;
}
