// Checks the Lua's types with lua-language-server, against the annotations in Neovim's own runtime.
import { execFileSync, spawnSync } from "node:child_process";
import { findNeovim } from "./current-nvim.mjs";

const PRINT_RUNTIME = ["--clean", "--headless", "-c", "lua io.write(vim.env.VIMRUNTIME)", "-c", "q"];

const env = { ...process.env, VIMRUNTIME: execFileSync(findNeovim(), PRINT_RUNTIME, { encoding: "utf8" }) };
const scratch = ["--logpath=node_modules/.cache/luals/log", "--metapath=node_modules/.cache/luals/meta"];
const { status, error } = spawnSync("lua-language-server", ["--check=.", ...scratch], { env, stdio: "inherit" });
if (error) console.error(`lua-language-server did not start: ${error.message}`);
process.exitCode = status ?? 1;
