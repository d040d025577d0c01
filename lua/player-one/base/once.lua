--- For code that runs once, at start-up. Compiling it, and the loader of its files, takes longer than running it.
local M = {}

--- Runs the function with LuaJIT's compiler switched off.
---@param work function
---@return any result
function M.run(work, ...)
  local compiles = jit and jit.status()
  if compiles then
    jit.off()
  end
  local ok, result = pcall(work, ...)
  if compiles then
    jit.on()
  end
  if not ok then
    error(result, 0)
  end
  return result
end

return M
