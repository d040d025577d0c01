#!/usr/bin/env node
const { existsSync } = require("node:fs");
const { join } = require("node:path");

if (existsSync(join(__dirname, "dist/cli.js"))) require("./load.js")("cli");
else {
  console.error(`player-one: not built yet; run "npm run build" in ${join(__dirname, "../../..")}`);
  process.exitCode = 1;
}
