import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Accepted } from "../../ledger/chain.js";
import type { Context } from "../../platform/context.js";
import { KnirvError, toKnirvError, unreachable } from "../../platform/errors.js";
import { readJson } from "../../platform/read-document.js";
import { writeAtomically } from "../../platform/write-file.js";
import { Base64Schema, toBase64 } from "../../protocol/bytes.js";
import { hashContent } from "../../protocol/hash.js";
import { decodeTransaction, type Transaction } from "../../protocol/transaction.js";
import type { LightClient } from "../light/client.js";
import { deliver } from "./submit.js";

const FORMAT = "knirv.outbox.v1";
const KeptSchema = v.object({ format: v.literal(FORMAT), raw: Base64Schema });

/** The refusals of the ledger's own rules. After any other error, the completion may still be taken. */
const FINAL = ["record_closed", "record_not_found", "not_initiator", "not_executor", "malformed_transaction"];

function folderOf(ctx: Context, verifierKey: string): string {
  return join(ctx.paths.data, "networks", "outbox", hashContent(verifierKey).slice(-32));
}

/** The files of a chain's completions that wait to be sent. */
export function keptCompletions(ctx: Context, verifierKey: string): string[] {
  const folder = folderOf(ctx, verifierKey);
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => /^0x\w+\.json$/.test(name)).map((name) => join(folder, name));
}

/**
 * Delivers a completion even if the command was interrupted, because that is when a refund is due.
 * It is on disk from the first failure on, so it outlives the process.
 */
export async function deliverCompletion(client: LightClient, tx: Transaction): Promise<Accepted> {
  const path = join(folderOf(client.ctx, client.chain.key.text), `${tx.hash}.json`);
  const keep = (): void => {
    if (existsSync(path)) return;
    writeAtomically(path, JSON.stringify({ format: FORMAT, raw: toBase64(tx.raw) }), { replace: true });
  };
  let kept = false;
  const onDelay = (): void => {
    keep();
    kept = true;
  };
  try {
    const accepted = await deliver(client.uninterrupted(), tx, { onDelay }).catch((error: unknown) => {
      // Once it is on disk, another command may send it first.
      if (!kept || toKnirvError(error).code !== "duplicate_transaction") throw error;
      return deliver(client.uninterrupted(), tx, { resent: true });
    });
    rmSync(path, { force: true });
    return accepted;
  } catch (cause) {
    const { kind, code, message } = toKnirvError(cause);
    if (kind !== "unreachable" && !["token_required", "bad_answer", "refused"].includes(code)) {
      rmSync(path, { force: true });
      throw cause;
    }
    keep();
    const hint = "The next command that reaches this network sends it. Until then the record stays pending.";
    const why = cause instanceof Error && cause.cause instanceof KnirvError ? cause.cause.message : message;
    const extras = { cause, details: { txHash: tx.hash } };
    throw unreachable(
      "completion_queued",
      `The call's completion was not confirmed, and is kept. ${why}`,
      hint,
      extras,
    );
  }
}

/** Sends what was kept, until the node fails again. Several commands may do so at once: the bytes are the same. */
export async function flushOutbox(client: LightClient): Promise<void> {
  const { ctx, chain } = client;
  for (const path of keptCompletions(ctx, chain.key.text)) {
    let tx: Transaction;
    try {
      tx = decodeTransaction(v.parse(KeptSchema, readJson(path)).raw);
    } catch {
      if (existsSync(path)) ctx.ui.warn(`${path} is not a ${FORMAT} file, so it was not sent.`);
      continue;
    }
    try {
      await deliver(client, tx, { resent: true });
      ctx.ui.notice(`Delivered a completion that was kept: ${tx.hash}`);
    } catch (cause) {
      const { code, message } = toKnirvError(cause);
      if (!FINAL.includes(code)) return ctx.ui.debug(`Kept completions still wait: ${message}`);
      ctx.ui.warn(`A completion that was kept came too late, and is dropped. ${message}`);
    }
    rmSync(path, { force: true });
  }
}
