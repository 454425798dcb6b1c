import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { TestContext } from "vitest";
import { ROOT } from "./process.js";

/** Skips the test, saying why, unless `available`. Under .ci/run, which installs everything, it fails instead. */
export function needs(test: TestContext, available: boolean, what: string): void {
  if (available) return;
  if (process.env.KNIRV_TEST_NO_SKIP) throw new Error(`This test needs ${what}, and may not be skipped here.`);
  console.warn(`Skipped "${test.task.name}": it needs ${what}.`);
  test.skip(`needs ${what}`);
}

export function needsProgram(test: TestContext, program: string): void {
  needs(test, spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0, `the program ${program}`);
}

/** The path of a file of public test vectors. They belong to other projects, so they are not in this one. */
export function vectorPath(test: TestContext, name: string): string {
  const folder = process.env.KNIRV_TEST_VECTORS ?? join(ROOT, "../shared/vectors");
  needs(test, existsSync(folder), "the public test vectors (see docs/development.md)");
  return join(folder, name);
}

export function readVectors(test: TestContext, name: string) {
  return JSON.parse(readFileSync(vectorPath(test, name), "utf8"));
}
