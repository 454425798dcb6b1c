import { resolve } from "node:path";
import * as v from "valibot";
import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { storeFile } from "../../plugins/content-store.js";
import { formatAmount } from "../../protocol/amount.js";
import {
  MODEL_FORMAT,
  modelFeeOf,
  ModelSchema,
  PROPOSE_MODEL,
  REGISTER_MODEL,
  REVIEW_MODEL,
} from "../../protocol/model.js";
import { encodePayload } from "../../protocol/payload.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { getModel, type ModelInfo } from "./list.js";

export interface ModelRequest {
  file: string;
  name: string;
  version: string;
  description?: string | undefined;
  /** Mirrors of the file. With any, it is not uploaded to the node. */
  locationHints?: readonly string[] | undefined;
}

export type PublishedModel = ModelInfo & { burned: string };

async function publish(
  ctx: Context,
  type: string,
  { file, description = "", locationHints = [], ...named }: ModelRequest,
): Promise<PublishedModel> {
  const draft = { format: MODEL_FORMAT, name: named.name, version: named.version, description, locationHints };
  // A wrong name or password is found before gigabytes are copied.
  const model = parseShape(
    v.omit(ModelSchema, ["contentHash", "size"]),
    draft,
    rejectIn("The model", "bad_model", "Correct that option."),
  );
  const [ledger, sender] = [await ledgerOf(ctx), await senderOf(ctx)];
  const { hash, size, path } = await storeFile(ctx, resolve(ctx.cwd, file), model.name);
  if (locationHints.length === 0) await ledger.store?.upload(hash, path);
  const { txHash } = await send(ledger, sender, {
    type,
    payload: encodePayload({ ...model, contentHash: hash, size }),
  });
  return { ...(await getModel(ctx, txHash)), burned: formatAmount(modelFeeOf(ledger.genesis)) };
}

/** Publishes a new model, or as its owner a new version, which becomes the latest. */
export function registerModel(ctx: Context, request: ModelRequest): Promise<PublishedModel> {
  return publish(ctx, REGISTER_MODEL, request);
}

/** Offers a version of someone's model. It counts once its owner accepts it. */
export async function proposeModel(ctx: Context, request: ModelRequest): Promise<PublishedModel> {
  return publish(ctx, PROPOSE_MODEL, { ...request, name: (await getModel(ctx, request.name)).name });
}

export async function reviewModel(ctx: Context, review: { proposal: string; accept: boolean }): Promise<ModelInfo> {
  const { id: proposal } = await getModel(ctx, review.proposal);
  await send(await ledgerOf(ctx), await senderOf(ctx), {
    type: REVIEW_MODEL,
    payload: encodePayload({ proposal, accept: review.accept }),
  });
  return getModel(ctx, proposal);
}
