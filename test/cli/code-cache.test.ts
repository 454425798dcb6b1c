import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { emptyHome } from "../support/home.js";
import { copyBuild } from "../support/process.js";

test("compiled code is kept, and is never run for a source that has changed", () => {
  const { folder, env } = emptyHome();
  const bin = copyBuild(folder);
  const options = { env: { ...env, TMPDIR: folder }, encoding: "utf8" } as const;
  const help = () => execFileSync(process.execPath, [bin, "--help"], options);
  expect(help()).toContain("Usage");
  expect(readdirSync(join(folder, `knirv-${process.getuid()}`), { recursive: true }).join()).toContain(".bin");

  // The length stays the same, which is all that V8 compares.
  for (const name of readdirSync(join(folder, "dist")).filter((one) => one.endsWith(".cjs"))) {
    const path = join(folder, "dist", name);
    writeFileSync(path, readFileSync(path, "utf8").replaceAll("Usage", "USAGE"));
  }
  expect(help()).toContain("USAGE");
});
