import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Context } from "../../platform/context.js";
import { createResources } from "../../platform/resources.js";
import { listServers } from "../servers/health.js";
import { type Check, examine, type Finding, ok, orElse, problem, type Result, warning } from "./finding.js";
import { checkHome } from "./home.js";
import { checkLedger, checkRecords } from "./ledger.js";
import { checkSandboxes } from "./sandboxes.js";
import { checkSettings } from "./settings.js";
import { checkKeychain, checkWallets } from "./wallets.js";

export interface Diagnosis {
  /** Whether no finding is a problem. */
  healthy: boolean;
  findings: Finding[];
}

export interface DoctorRequest {
  /** Leaves the MCP servers unstarted, and checks only their definitions. */
  skipServers?: boolean | undefined;
}

/** Runs `look` with these of the home's folders swapped for throwaway ones, and ends whatever it started. */
async function aside(
  ctx: Context,
  folders: readonly ("config" | "data" | "cache")[],
  look: (ctx: Context) => Promise<Result[]>,
): Promise<Result[]> {
  const [root, resources] = [mkdtempSync(join(tmpdir(), "knirv-doctor-")), createResources()];
  const paths = { ...ctx.paths, ...Object.fromEntries(folders.map((name) => [name, join(root, name)])) };
  try {
    return await look({ ...ctx, paths, resources });
  } finally {
    await resources.release().finally(() => rmSync(root, { recursive: true, force: true }));
  }
}

async function checkServers(ctx: Context, { skipServers }: DoctorRequest): Promise<Result[]> {
  const results = (await listServers(ctx, { check: !skipServers })).map(({ name, status, tools, error }) => {
    if (!error)
      return ok(status === "ok" ? `Server ${name} answers. Tools: ${tools}.` : `Server ${name} was not started.`);
    const message = error.message.includes(name) ? error.message : `Server ${name}: ${error.message}`;
    // The others wait for a choice that is the user's to make.
    return (status === "failed" ? problem : warning)(error.code, message, error.hint);
  });
  return orElse(results, "No MCP server is set up.");
}

/** Checks this machine's knirv from end to end. It changes nothing in the home, and never prompts. */
export async function diagnose(given: Context, request: DoctorRequest = {}): Promise<Diagnosis> {
  const ctx = { ...given, ui: { ...given.ui, prompts: undefined } };
  await ctx.givenPassword();
  const checks: [Check, () => Promise<Result[]>][] = [
    ["home", () => checkHome(ctx)],
    ["settings", () => checkSettings(ctx)],
    ["wallets", () => checkWallets(ctx)],
    ["ledger", () => checkLedger(ctx)],
    ["records", () => checkRecords(ctx)],
    ["keychain", () => checkKeychain(ctx)],
    ["sandbox", () => aside(ctx, ["config", "data", "cache"], checkSandboxes)],
    ["servers", () => aside(ctx, ["cache"], (inner) => checkServers(inner, request))],
  ];
  const findings: Finding[] = [];
  for (const [check, look] of checks) {
    for (const result of await examine(ctx, look)) {
      // One damaged file can stop several checks, and is reported by the first.
      const isRepeat = findings.some((seen) => seen.check !== check && seen.message === result.message);
      if (!isRepeat) findings.push({ check, ...result });
    }
  }
  return { healthy: findings.every(({ status }) => status !== "problem"), findings };
}
