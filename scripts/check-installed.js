// Installs knirv as users do, outside the checkout, and runs the demo's story on each copy.
// Give the folders of further Node versions' `node` to run the story on those too.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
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

/** Type-checks the SDK's example, and the package's declarations with it, in a project that has nothing else. */
function checkSdk(tarball) {
  const cwd = join(folder, "project");
  cpSync(join(root, "examples/sdk"), cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), '{"type": "module"}');
  run("npm", ["install", "--no-audit", "--no-fund", tarball], { cwd });
  const flags = [
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--lib",
    "es2023",
    "--skipLibCheck",
    "false",
  ];
  const nodeTypes = ["--typeRoots", join(root, "node_modules/@types"), "--types", "node"];
  // Were the operations typed `any`, the example would pass too. This would not.
  const misuse =
    'import { Knirv } from "knirv";\n// @ts-expect-error\nawait new Knirv().nrn.transfer({ to: "bob", amount: 1 });\n';
  writeFileSync(join(cwd, "misuse.ts"), misuse);
  run("node", [join(root, "node_modules/typescript/bin/tsc"), ...flags, ...nodeTypes, "main.ts", "misuse.ts"], { cwd });
  for (const nodeFolder of nodeFolders) {
    assert.match(
      run("node", ["main.js"], { cwd, nodeFolder }),
      /"words":4.* for 0.5 NRN\n.*denied.*\nThe receipt is valid: true/,
    );
    console.log(`The SDK's example type-checks, and runs on Node ${run("node", ["-v"], { nodeFolder }).trim()}`);
  }
}

try {
  run("npm", ["pack", "--pack-destination", folder], { cwd: root });
  const sources = { "npm pack": join(folder, readdirSync(folder)[0]), "a git URL": `git+${pathToFileURL(root).href}` };
  checkSdk(sources["npm pack"]);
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
