import * as v from "valibot";
import { type KnirvError, notFound } from "../platform/errors.js";
import { CountSchema } from "./amount.js";
import { VersionSchema } from "./descriptor.js";
import type { Genesis } from "./genesis.js";
import { ContentHashSchema, TxHashSchema } from "./hash.js";
import { textSchema } from "./payload.js";

export const REGISTER_MODEL = "register_model_txn";
export const PROPOSE_MODEL = "propose_model_txn";
export const REVIEW_MODEL = "review_model_txn";

export const MODEL_FORMAT = "knirv.model.v1";

export const MODEL_STATUSES = ["accepted", "proposed", "rejected"] as const;

const MAX_MODEL_HINTS = 16;

/** One version of a base model. Its bytes are off the ledger. */
export const ModelSchema = v.strictObject({
  format: v.literal(MODEL_FORMAT),
  name: v.pipe(
    v.string(),
    v.regex(/^[a-z0-9][a-z0-9._-]{0,62}$/, "must be up to 63 of a-z, 0-9, dot, dash and underscore"),
  ),
  version: VersionSchema,
  description: textSchema(16_384),
  contentHash: ContentHashSchema,
  size: CountSchema,
  locationHints: v.pipe(v.array(textSchema(2048)), v.maxLength(MAX_MODEL_HINTS)),
});

export type Model = v.InferOutput<typeof ModelSchema>;

export const ReviewSchema = v.object({ proposal: TxHashSchema, accept: v.boolean() });

/** Burned by each registration and each proposal. */
export function modelFeeOf({ fee }: Genesis): bigint {
  return 1000n * fee;
}

export function unknownModel(name: string): KnirvError {
  return notFound("model_not_found", `There is no model "${name}".`, "List them with: knirv llm list");
}
