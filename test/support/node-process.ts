import { expect, onTestFinished, vi } from "vitest";
import type { Home } from "./home.js";

/** Runs a command that listens, on a free port, for at most the length of one test. Resolves with what it announces. */
export async function startListening(user: Home, line: string, options = {}) {
  const { child, output, done } = user.start(`${line} --port 0 --json`, options);
  onTestFinished(async () => void (child.kill("SIGKILL"), await done));
  await Promise.race([
    done,
    vi.waitFor(() => expect(output.stdout).toContain("\n"), { timeout: 120_000, interval: 20 }),
  ]);
  expect(output.stdout, output.stderr).toContain('"url"');
  return { ...JSON.parse(output.stdout), child, output, done };
}
