// Installs knirv as users do, outside the checkout, and runs the demo's story on each copy.
// Give the folders of further Node versions' `node` to run the story on those too.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./project.js";

const folder = mkdtempSync(join(tmpdir(), "knirv-installed-"));
const nodeFolders = [dirname(process.execPath), ...process.argv.slice(2)];

function run(program, args, { nodeFolder = nodeFolders[0], cwd = folder } = {}) {
  const env = { ...process.env, PATH: `${nodeFolder}${delimiter}${process.env.PATH}` };
  return execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
}

try {
  run("npm", ["pack", "--pack-destination", folder], { cwd: root });
  const sources = { "npm pack": join(folder, readdirSync(folder)[0]), "a git URL": `git+${pathToFileURL(root).href}` };
  for (const [index, [name, source]] of Object.entries(sources).entries()) {
    const prefix = join(folder, `prefix-${index}`);
    run("npm", ["install", "--global", "--install-links", "--prefix", prefix, "--no-audit", "--no-fund", source]);
    for (const nodeFolder of nodeFolders) {
      run("node", [join(root, "scripts/demo.js"), join(prefix, "bin/knirv")], { nodeFolder });
      console.log(`Installed from ${name}, the story runs on Node ${run("node", ["-v"], { nodeFolder }).trim()}`);
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
