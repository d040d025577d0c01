--- The checks of `:checkhealth player-one`.
local agents = require("player-one.features.alerts.agents")
local build = require("player-one.features.build.script")
local catalog = require("player-one.features.catalog")
local channel = require("player-one.host.channel")
local compat = require("player-one.base.compat")
local describe_output = require("player-one.features.ui.status").describe_output
local diagnose = require("player-one.features.ui.diagnose")
local integrations = require("player-one.features.detect.integrations")
local kept_file = require("player-one.features.kept.file")
local mailbox = require("player-one.features.alerts.mailbox")
local name_check = require("player-one.features.name_check")
local node = require("player-one.host.node")
local options = require("player-one.base.options")
local orphans = require("player-one.features.kept.orphans")
local overrides = require("player-one.theme.overrides")
local overrides_store = require("player-one.features.kept")
local ownership = require("player-one.features.remote.ownership")
local request = require("player-one.host.request")
local sequences = require("player-one.features.detect.terminal.sequences")
local supervisor = require("player-one.host.supervisor")
local theme = require("player-one.theme")
local transient = require("player-one.theme.transient")

local M = {}

local health = compat.health()

local BUILD_TIMEOUT_MS = 2000

--- What is lost with each of `compat.counters`. `reg_executing` has a full replacement.
local WITHOUT_COUNTER = {
  {
    name = "maptick",
    text = "mappings that schedule their work, as all of blink.cmp's do, get the wrong sound, a late one or none",
  },
  { name = "ex_normal_busy", text = "entries without by_user may sound while a script runs :normal" },
  { name = "global_busy", text = "entries without by_user may sound while a script runs :global" },
  {
    name = "no_mapping",
    text = "typing in a prompt such as CocList is silent, and an auto-save may sound while a plugin waits for a key",
  },
  { name = "got_int", text = "CTRL-C may fail to interrupt a command that is changing text" },
}

--- `Diagnosis` in src/rpc/messages.ts.
---@alias PlayerOne.Diagnosis { problems: PlayerOne.Problem[], calls_problem: string|false }

--- A host that is being built, or that does not answer, is the one problem.
---@return PlayerOne.Diagnosis
local function ask_for_diagnosis()
  supervisor.start()
  local problem = { cause = "The sound host is being built", remedy = "Sound starts when that is done" }
  if supervisor.status() ~= "building" then
    local diagnosis, err = request.ask("diagnose")
    if diagnosis then
      return diagnosis
    end
    local remedy = "Read :PlayerOne log, then run :PlayerOne restart"
    if supervisor.is_remote() then
      remedy = 'Connect again with "player-one ssh". With "player-one serve", start it, then run :PlayerOne restart'
    end
    problem = { cause = "There is no sound host: " .. err, remedy = remedy }
  end
  return { problems = { problem }, calls_problem = false }
end

local function check_audibility()
  -- The host is asked first, since it reports the mute when it starts.
  local diagnosis = ask_for_diagnosis()
  local problems = diagnose.problems()
  local place = channel.desktop() and "On the desktop: " or ""
  for _, problem in ipairs(diagnosis.problems) do
    table.insert(problems, { cause = place .. problem.cause, remedy = problem.remedy })
  end
  for _, problem in ipairs(problems) do
    health.warn(problem.cause, problem.remedy)
  end
  if #problems == 0 then
    health.ok("Nothing that the plugin can see silences it. Test your speakers with :PlayerOne play pickup")
  end
  if diagnosis.calls_problem then
    local text = "quiet.calls is not available: it needs PulseAudio or PipeWire (%s)"
    health.warn(text:format(diagnosis.calls_problem), "Run :PlayerOne mute for a call")
  end
  if options.current().quiet.transient and transient.is_transient() then
    health.info("quiet.transient: this editor is for a short task, so it has no start or quit sound")
  end
end

local function check_neovim()
  local version = vim.version()
  health.ok(("Neovim %d.%d.%d"):format(version.major, version.minor, version.patch))
  if not compat.REPORTS_TYPED_KEYS then
    health.warn(
      "Before 0.10, Neovim cannot tell typed keys from mapped ones. Some mappings get the wrong sound or none, "
        .. "and keys that arrive together share one",
      "Use Neovim 0.10 or later"
    )
  end
  for _, loss in ipairs(WITHOUT_COUNTER) do
    if not compat.counters[loss.name] then
      local text = ("This Neovim does not export its variable %s, so %s"):format(loss.name, loss.text)
      health.warn(text, "Update the plugin, or use an official release of Neovim")
    end
  end
end

---@return boolean
local function check_node()
  if node.problem() then
    health.error("Node.js was not found", "Install Node.js 20 or later")
    return false
  end
  local version = vim.trim(vim.fn.system({ "node", "--version" }))
  if (tonumber(version:match("^v(%d+)")) or 0) < 20 then
    health.error("Node.js " .. version .. " is too old", "Install Node.js 20 or later")
    return false
  end
  health.ok("Node.js " .. version)
  return true
end

--- Empty if the host does not answer, which the output's check reports.
---@return PlayerOne.BuildStatus|{}
local function build_status()
  return request.ask("build_status") or {}
end

local function report_missing_build()
  if build.is_running() then
    health.warn("The host is being built", "Sound starts when that is done")
  else
    local _, err = supervisor.status()
    health.error("There is no host for this version of the plugin", err or "Run :PlayerOne build")
  end
end

---@return boolean has_host whether there is a host to ask
local function check_build()
  supervisor.start()
  if supervisor.status() == "building" or not supervisor.has_build() then
    report_missing_build()
    return false
  end
  local status = build_status()
  if status.is_stale then
    -- Long enough for the script to compare the sources, but not for a build.
    vim.wait(BUILD_TIMEOUT_MS, function()
      return not build.is_running()
    end, 5)
    status = build_status()
  end
  if build.failure() then
    health.warn("The last good host is in use, because " .. build.failure())
  elseif build.is_running() then
    health.info("A new host is being built, and the last good one is in use")
  elseif status.is_superseded or status.is_stale then
    health.info("The plugin has been updated. This editor keeps its host until you restart Neovim")
  else
    health.ok("The host is built")
  end
  return true
end

local function check_output()
  local status, problem = request.ask("status")
  if not status then
    return health.error(assert(problem), "Read :PlayerOne log, then run :PlayerOne restart")
  end
  local output = status.output
  if output.working then
    health.ok("In use: " .. describe_output(output))
  end
  for _, failure in ipairs(output.passed_over) do
    health.info(("%s was skipped: %s"):format(failure.name, failure.cause))
  end
end

local function check_desktop()
  if not channel.desktop() then
    return health.info("This is a remote editor, and no desktop is connected. See docs/remote.md")
  end
  health.ok(("The sound goes to the desktop %s, through %s"):format(channel.desktop(), supervisor.last_socket()))
  if ownership.is_guessed() then
    health.warn(
      "This editor cannot tell whose desktop that is, so it sends no key names or speech, and has no studio",
      "Open it from a login of player-one ssh, to an sshd with AcceptEnv LC_*"
    )
  end
  if options.output_given() or options.current().device then
    health.info("The options output and device are ignored, because the desktop chooses its own")
  end
  check_output()
end

local function check_options()
  for _, name in ipairs({
    "is_enabled",
    "master_volume",
    "min_interval",
    "output",
    "device",
    "host",
    "socket",
    "cache_size",
  }) do
    health.info(name .. " = " .. vim.inspect(options.current()[name], { newline = " ", indent = "" }))
  end
end

local function check_theme()
  local current = theme.current()
  if not current then
    return health.info("None is loaded")
  end
  health.ok(("%s, %d entries"):format(current.name, #current.entries))
  for _, finding in ipairs(name_check.findings(current, true)) do
    health.warn(finding.text, "It has no effect: correct or remove it")
  end
  for _, problem in ipairs(theme.problems()) do
    health.warn(problem, "Fix the theme and reload it")
  end
end

--- Whether a kept override no longer applies, because the configuration has changed.
---@param override PlayerOne.Override one for the current theme, or for none
---@return boolean
local function is_outdated(override)
  local current = theme.current()
  if not override.theme then
    return not overrides_store.applies(override)
  elseif override.kind == "level" then
    return not assert(current).levels:accepts(override)
  end
  local sound = catalog.find(current, override.name)
  return not sound or overrides.fingerprint(sound.entry) ~= override.configured
end

---@param override PlayerOne.Override
local function check_override(override)
  local what = override.theme and ("%s: %s"):format(override.theme, override.name) or override.kind
  local line = ("%s = %s"):format(what, override.kind == "sound" and "a sound of your own" or tostring(override.value))
  local current = theme.current() or { name = "NAME", layer_names = {} }
  if override.theme and orphans.is_unknown(override.theme) then
    local remedy = 'If that theme is now %s, replace "theme":"%s" with "theme":"%s" in the file'
    health.warn(
      line .. ": ignored, because no theme of that name is loaded or installed",
      remedy:format(current.name, override.theme, current.name)
    )
  elseif override.theme and not vim.tbl_contains(current.layer_names, override.theme) then
    health.info(line .. ": for another theme")
  elseif is_outdated(override) then
    health.info(line .. ": ignored, because your configuration has changed since")
  else
    health.ok(line)
  end
end

local function check_kept()
  local path = kept_file.path()
  local kept, err = kept_file.read()
  if not kept then
    return health.warn(assert(err))
  elseif next(kept) == nil then
    return health.info("Nothing is kept. :PlayerOne keep stores the theme, the volume and the mixer's changes")
  end
  health.info(("In %s, until :PlayerOne forget:"):format(path))
  local ids = vim.tbl_keys(kept)
  table.sort(ids)
  for _, id in ipairs(ids) do
    check_override(kept[id])
  end
end

local function check_agents()
  local all, last, has_hooks = agents.all(), mailbox.last(), false
  for _, command in ipairs(agents.commands()) do
    if agents.is_set_up(all[command]) then
      has_hooks = true
      health.ok(("%s: set up in %s"):format(all[command].name, agents.file_of(all[command])))
    else
      health.info(all[command].name .. ": not set up. :PlayerOne hooks does that")
    end
  end
  if last then
    local origin = all[last.origin] and all[last.origin].name or "a script"
    local line = "The last alert was %s from %s, at %s: %s"
    health.info(line:format(last.signal, origin, os.date("%Y-%m-%d %H:%M:%S", last.at), last.outcome))
  elseif (vim.env.TMUX or "") ~= "" and not has_hooks then
    -- An agent that sees `$TMUX` wraps its notifications for tmux, and Neovim's terminal cannot read those.
    health.warn(
      "Neovim runs in tmux, so the terminal notifications of coding agents in a :terminal are lost",
      "Run :PlayerOne hooks. See :help player-one-agents"
    )
  else
    health.info("No alert has arrived from a hook or the command line yet")
  end
end

local function check_terminals()
  if not compat.HAS_TERM_REQUEST then
    return health.info("Before 0.10, Neovim does not report a shell's commands or notifications")
  end
  if sequences.seen.start then
    health.ok("A shell has reported its commands (OSC 133)")
  else
    health.info("No shell in a :terminal has reported its commands (OSC 133) yet. See docs/results.md to set one up")
  end
  if sequences.seen.notification then
    health.ok("A terminal has sent a notification (OSC 9, 99 or 777)")
  else
    health.info("No terminal has sent a notification (OSC 9, 99 or 777) yet")
  end
end

local function check_integrations()
  for _, plugin in ipairs(integrations.PLUGINS) do
    local state, detail = integrations.status(plugin)
    local line = ("%s: %s"):format(plugin.name, state)
    if state == "failed" then
      health.warn(("%s (%s)"):format(line, detail), "That plugin may have changed. Update both plugins")
    elseif state == "needs set-up" then
      health.warn(line, detail)
    elseif state == "attached" then
      health.ok(line)
    else
      health.info(line)
    end
  end
end

function M.check()
  health.start("player-one: why do I hear nothing?")
  check_audibility()
  health.start("player-one: requirements")
  check_neovim()
  if supervisor.is_remote() then
    health.start("player-one: output")
    check_desktop()
  elseif check_node() and check_build() then
    health.start("player-one: output")
    check_output()
  end
  health.start("player-one: options")
  check_options()
  health.start("player-one: theme")
  check_theme()
  health.start("player-one: kept")
  check_kept()
  health.start("player-one: coding agents")
  check_agents()
  health.start("player-one: terminals and other plugins")
  check_terminals()
  check_integrations()
end

return M
