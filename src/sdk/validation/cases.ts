import type { Context } from "../../platform/context.js";
import { KnirvError } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import type { Plugin } from "../../plugins/plugin.js";
import type { Limits } from "../../plugins/sandbox.js";
import { canonicalJson, hashJson } from "../../protocol/hash.js";
import { type CaseResult, casePassed, FIXED_WORLD, hashesOf, type TestCase } from "../../protocol/validation.js";
import { checkInput, checkOutput } from "../calls/checks.js";
import { type LimitChoices, limitsOf } from "../calls/limits.js";
import { runSealed } from "../plugins/run.js";
import { readPackage } from "../plugins/source.js";

const MAX_SHOWN_CHARACTERS = 500;

/** Failures that are the plugin's doing. Any other is this machine's, and must never become a verdict. */
export const PLUGIN_FAULTS = /^(plugin_failed|timeout|out_of_memory|output_too_large|bad_(input|output|schema))$/;

export function isPluginFault(error: unknown): error is KnirvError {
  return error instanceof KnirvError && PLUGIN_FAULTS.test(error.code);
}

/** One run with a fixed clock and random seed and no permissions, checked against the plugin's schemas. */
export async function runChecked(
  ctx: Context,
  plugin: Plugin,
  input: Json,
  limits: Limits,
  time: number = FIXED_WORLD.time,
): Promise<Json> {
  const { name, inputSchema, outputSchema } = plugin.manifest;
  checkInput(name, inputSchema, input);
  const output = await runSealed(ctx, plugin, { input, limits, ...FIXED_WORLD, time });
  checkOutput(name, outputSchema, output);
  return output;
}

export interface CaseRun {
  name: string | undefined;
  passed: boolean;
  /** Why it did not pass. */
  problem: string | undefined;
  result: CaseResult;
}

function show(value: Json | undefined): string {
  const text = canonicalJson(value);
  return text.length > MAX_SHOWN_CHARACTERS ? `${text.slice(0, MAX_SHOWN_CHARACTERS)}…` : text;
}

export async function runCase(
  test: TestCase,
  run: (input: Json) => Promise<Json>,
  isFault = isPluginFault,
): Promise<CaseRun> {
  const { name } = test;
  try {
    const output = await run(test.input);
    const result = { ...hashesOf(test), outputHash: hashJson(output) };
    const passed = casePassed(result);
    return { name, passed, problem: passed ? undefined : `it gave ${show(output)}, not ${show(test.output)}`, result };
  } catch (error) {
    if (!isFault(error)) throw error;
    return { name, passed: false, problem: error.message, result: { ...hashesOf(test), error: error.code } };
  }
}

export async function runCases(
  ctx: Context,
  plugin: Plugin,
  tests: readonly TestCase[],
  choices: LimitChoices,
): Promise<CaseRun[]> {
  const limits = limitsOf(ctx, choices);
  const runs: CaseRun[] = [];
  for (const test of tests) runs.push(await runCase(test, (input) => runChecked(ctx, plugin, input, limits)));
  return runs;
}

/** What a validator would find for a folder or a package. It needs no ledger. */
export async function tryPlugin(
  ctx: Context,
  request: LimitChoices & { source: string; tests: readonly TestCase[] },
): Promise<CaseRun[]> {
  const { plugin } = readPackage(ctx, request.source);
  return runCases(ctx, plugin, request.tests, request);
}
