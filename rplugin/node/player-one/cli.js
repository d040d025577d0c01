#!/usr/bin/env node
const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { currentBuild, load } = require("./load.js");

const bundle = join(currentBuild(), "cli.js");
if (existsSync(bundle)) load(bundle);
else {
  console.error(`player-one: not built yet; run "npm run build" in ${join(__dirname, "../../..")}`);
  process.exitCode = 1;
}
