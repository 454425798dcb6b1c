// Makes a checkout ready to run: installs the tools if they are missing or out of date, then builds.
// A global install from a git URL runs this without dev dependencies, so it can rely on Node and npm alone.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./project.js";

function isInstalled() {
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  const { dependencies, devDependencies } = packages[""];
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = join(root, "node_modules", name, "package.json");
    return (
      existsSync(manifest) &&
      JSON.parse(readFileSync(manifest, "utf8")).version === packages[`node_modules/${name}`].version
    );
  });
}

if (!isInstalled()) {
  console.error("Installing dependencies…");
  const flags = [
    "--global=false",
    "--prefix",
    ".",
    "--ignore-scripts",
    "--include=dev",
    "--dry-run=false",
    "--no-audit",
    "--no-fund",
  ];
  // Its report goes to standard error, since `npm pack` prints its own result on standard output.
  const { status } = spawnSync("npm", ["ci", ...flags], {
    cwd: root,
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) process.exit(status ?? 1);
}

await import("./build.js");
