/**
 * Loads a bundle, unless this Node is too old even to parse it.
 * @param {"host" | "cli"} name
 */
module.exports = (name) => {
  if (Number.parseInt(process.versions.node, 10) < 20) {
    console.error(`player-one needs Node.js 20 or later; this is ${process.version}`);
    process.exit(86);
  }
  return require(`./dist/${name}.js`);
};
