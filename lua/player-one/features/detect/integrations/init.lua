--- Lists the integrations with other plugins, loads each from this folder when its plugin is loaded, and passes it that
--- plugin's `User` events.
local guard = require("player-one.features.detect.integrations.guard")

local M = {}

--- A module in this folder.
---@class PlayerOne.Integration
---@field attach? fun() runs once. The plugin must call back only through guard.lua
---@field missing? fun(): string? advice, if the user still has to set something up
---@field events? table<string, fun(data: table)> handlers, by the pattern of a `User` autocmd
---@field idle? fun() the editor is idle

---@class PlayerOne.Plugin
---@field name string as its users know it
---@field file string the name of its integration in this folder
---@field module? string the Lua module that shows that it is loaded
---@field variable? string the global variable that shows it, for a Vimscript plugin
---@field events? string the patterns of its `User` autocmds, separated by commas. Each also attaches to it

---@type PlayerOne.Plugin[]
-- stylua: ignore
M.PLUGINS = {
  { name = "avante.nvim", file = "avante", module = "avante.llm", events = "AvanteInputSubmitted" },
  { name = "blink.cmp", file = "blink", module = "blink.cmp.completion.list" },
  { name = "claudecode.nvim", file = "claudecode", module = "claudecode", events = "ClaudeCodeDiffOpened" },
  { name = "coc.nvim", file = "coc", variable = "did_coc_loaded" },
  { name = "codecompanion.nvim", file = "codecompanion", module = "codecompanion", events = "CodeCompanion*" },
  { name = "fugitive", file = "fugitive", variable = "loaded_fugitive", events = "FugitiveChanged" },
  { name = "gitsigns.nvim", file = "gitsigns", module = "gitsigns" },
  { name = "neogit", file = "neogit", module = "neogit", events = "Neogit*Complete,NeogitMerge,NeogitRebase" },
  { name = "neotest", file = "neotest", module = "neotest" },
  { name = "nvim-cmp", file = "cmp", module = "cmp" },
  { name = "nvim-dap", file = "dap", module = "dap", events = "DapProgressUpdate" },
  { name = "opencode.nvim", file = "opencode", module = "opencode",
    events = "OpencodeEvent:session.*,OpencodeEvent:permission.*,OpencodeEvent:question.*,OpencodeEvent:form.*" },
  { name = "overseer.nvim", file = "overseer", module = "overseer", events = "OverseerListUpdate" },
}

--- Each table is indexed by `file`.
local state = {
  ---@type table<string, PlayerOne.Integration>
  attached = {},
  --- The plugin's module when we attached. A different table means that the plugin has been reloaded.
  ---@type table<string, table>
  modules = {},
}

--- Calls a function of an integration, if its plugin is loaded.
---@param file string
---@param name string
---@param ... any its arguments
---@return any
function M.call(file, name, ...)
  if state.attached[file] and state.attached[file][name] then
    return guard.call(file, state.attached[file][name], ...)
  end
end

---@param file string
function M.load(file)
  state.attached[file] = state.attached[file] or require("player-one.features.detect.integrations." .. file)
end

--- Attaches to the plugins that have been loaded since the last call.
function M.attach_loaded()
  for _, plugin in ipairs(M.PLUGINS) do
    local module = package.loaded[plugin.module]
    -- While a module is loading, its entry is not a table.
    if type(module) == "table" and module ~= state.modules[plugin.file] then
      state.modules[plugin.file] = module
      M.load(plugin.file)
      M.call(plugin.file, "attach")
    end
  end
end

function M.idle()
  M.attach_loaded()
  for file in pairs(state.attached) do
    M.call(file, "idle")
  end
end

---@param plugin PlayerOne.Plugin
---@param args { match: string, data: any }
local function on_event(plugin, args)
  M.attach_loaded()
  M.load(plugin.file)
  local handler = (state.attached[plugin.file].events or {})[args.match]
  if handler then
    guard.call(plugin.file, handler, args.data or {})
  end
end

---@param group integer
function M.start(group)
  for _, plugin in ipairs(M.PLUGINS) do
    if plugin.events then
      vim.api.nvim_create_autocmd("User", {
        group = group,
        pattern = plugin.events,
        desc = "Listen to " .. plugin.name,
        callback = function(args)
          on_event(plugin, args)
        end,
      })
    end
  end
  local on_lazy_load = { group = group, pattern = "LazyLoad", desc = "Find plugins", callback = M.attach_loaded }
  vim.api.nvim_create_autocmd("User", on_lazy_load)
  M.attach_loaded()
end

---@param plugin PlayerOne.Plugin
---@return "not loaded"|"attached"|"needs set-up"|"failed" status, string? detail
function M.status(plugin)
  local is_loaded = state.attached[plugin.file] or (plugin.variable and vim.g[plugin.variable])
  local missing = M.call(plugin.file, "missing")
  if guard.failures[plugin.file] then
    return "failed", guard.failures[plugin.file]
  elseif missing then
    return "needs set-up", missing
  end
  return is_loaded and "attached" or "not loaded"
end

return M
