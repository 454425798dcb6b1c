import { randomBytes } from "node:crypto";
import { onTestFinished } from "vitest";
import type { Context } from "../../src/platform/context.js";
import { findPaths } from "../../src/platform/paths.js";
import { createResources } from "../../src/platform/resources.js";
import { emptyHome, type Home } from "./home.js";

/** A context on `user`'s home, for calling operations in this process. `said` collects what they tell the user. */
export function contextFor(user: Home = emptyHome(), overrides: Partial<Context> = {}): Context & { said: string[] } {
  const said: string[] = [];
  const say = (text: string) => void said.push(text);
  const machine = { env: user.env, cwd: user.folder, platform: process.platform };
  const resources = createResources();
  onTestFinished(() => resources.release());
  return {
    ...machine,
    paths: findPaths({ ...machine, userHome: user.folder }),
    choices: {},
    ui: { notice: say, warn: say, debug() {}, progress: () => ({ update() {}, finish() {} }), prompts: undefined },
    resources,
    signal: new AbortController().signal,
    now: Date.now,
    random: randomBytes,
    readStdin: async () => new Uint8Array(),
    givenPassword: async () => user.env.KNIRV_PASSWORD,
    said,
    ...overrides,
  };
}
