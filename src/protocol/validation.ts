import * as v from "valibot";
import { type KnirvError, notFound } from "../platform/errors.js";
import type { Json } from "../platform/json.js";
import { AddressSchema } from "./address.js";
import { CountSchema } from "./amount.js";
import { LabelSchema, VersionSchema } from "./descriptor.js";
import { type ContentHash, ContentHashSchema, hashJson, type TxHash, TxHashSchema } from "./hash.js";
import { decodePayload } from "./payload.js";
import { malformed, type Verified } from "./transaction.js";

export const SUBMIT_TASK = "submit_validation_txn";
export const SUBMIT_PROOF = "validation_proof_txn";

export const TASK_FORMAT = "knirv.task.v1";
export const PROOF_FORMAT = "knirv.proof.v1";

export const TASK_STATUSES = ["pending", "running", "completed", "failed"] as const;

const MAX_TEST_CASES = 100;
const MAX_VALIDATORS = 32;

const JsonSchema = v.custom<Json>((value) => value !== undefined, "is missing");

export interface TestCase {
  name?: string | undefined;
  input: Json;
  /** Without it, any run that does not fail passes. */
  output?: Json | undefined;
}

const TestCaseSchema: v.GenericSchema<unknown, TestCase> = v.strictObject({
  name: v.optional(LabelSchema),
  input: JsonSchema,
  output: v.optional(JsonSchema),
});

export const TestCasesSchema = v.pipe(
  v.array(TestCaseSchema),
  v.minLength(1, "must have a test case"),
  v.maxLength(MAX_TEST_CASES, `must have at most ${MAX_TEST_CASES} test cases`),
);

/** What is to be checked, who may say so, and how many of them must agree. */
export const panelFields = {
  tests: TestCasesSchema,
  validators: v.pipe(
    v.array(AddressSchema),
    v.minLength(1),
    v.maxLength(MAX_VALIDATORS),
    v.check((all) => new Set(all).size === all.length, "must not repeat"),
  ),
  quorum: v.pipe(CountSchema, v.minValue(1), v.maxValue(MAX_VALIDATORS)),
};

export const PanelSchema = v.object(panelFields);

export type Panel = v.InferOutput<typeof PanelSchema>;

/** A task that belongs to no problem. */
export const TaskSchema = v.strictObject({
  format: v.literal(TASK_FORMAT),
  capability: LabelSchema,
  version: VersionSchema,
  ...panelFields,
});

const ResultSchema = v.strictObject({
  inputHash: ContentHashSchema,
  expectedHash: v.optional(ContentHashSchema),
  /** Absent when the run failed. `error` then has its code. */
  outputHash: v.optional(ContentHashSchema),
  error: v.optional(LabelSchema),
});

export type CaseResult = v.InferOutput<typeof ResultSchema>;

const ProofSchema = v.strictObject({
  format: v.literal(PROOF_FORMAT),
  task: TxHashSchema,
  packageHash: ContentHashSchema,
  results: v.pipe(v.array(ResultSchema), v.minLength(1), v.maxLength(MAX_TEST_CASES)),
});

/** A ValidationProof: the payload of its validator's signed transaction. */
export type Proof = v.InferOutput<typeof ProofSchema>;

export function readProof(tx: Verified): Proof {
  if (tx.action.type !== SUBMIT_PROOF) throw malformed("it is not a validation proof");
  return decodePayload(tx, ProofSchema);
}

export function hashesOf({ input, output }: TestCase): {
  inputHash: ContentHash;
  expectedHash: ContentHash | undefined;
} {
  return { inputHash: hashJson(input), expectedHash: output === undefined ? undefined : hashJson(output) };
}

/** A verdict is never signed by itself: it follows from the hashes. */
export function casePassed({ outputHash, expectedHash }: CaseResult): boolean {
  return outputHash !== undefined && outputHash === (expectedHash ?? outputHash);
}

/** The clock and the random seed of every run. They are fixed, so that an author can foresee a validator's result. */
export const FIXED_WORLD = { time: 1_700_000_000_000, seed: 1 } as const;

export function unknownTask(id: TxHash): KnirvError {
  return notFound("task_not_found", `There is no validation task ${id}.`, "List them with: knirv validate list");
}
