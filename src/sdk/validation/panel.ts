import type { Context } from "../../platform/context.js";
import { getKey, type Json } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import type { Address } from "../../protocol/address.js";
import { type Panel, PanelSchema, type TestCase, TestCasesSchema } from "../../protocol/validation.js";
import { resolveAddress } from "../wallet/choose.js";

export interface PanelRequest {
  /** Addresses or wallets' names. */
  validators?: readonly string[] | undefined;
  /** More than half of them, unless given. */
  quorum?: number | undefined;
}

/** A list of `{name?, input, output?}`, bare or under `tests`. */
export function parseTestCases(json: Json, source: string): TestCase[] {
  const reject = rejectIn(
    source,
    "bad_tests",
    'Write a list like [{"input": {"text": "a b"}, "output": {"words": 2}}].',
  );
  return parseShape(TestCasesSchema, getKey(json, "tests") ?? json, reject);
}

/** With no validator named, `fallback` is the only one. */
export function panelOf(ctx: Context, request: PanelRequest, tests: readonly TestCase[], fallback: Address): Panel {
  const named = [...new Set((request.validators ?? []).map((who) => resolveAddress(ctx, who)))];
  const validators = named.length > 0 ? named : [fallback];
  const quorum = request.quorum ?? Math.floor(validators.length / 2) + 1;
  return parseShape(
    PanelSchema,
    { tests, validators, quorum },
    rejectIn("The validation", "bad_panel", "Correct that option."),
  );
}
