import { resolve } from "node:path";
import { entryQuery } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import { type KnirvError, notFound, unverified } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { parseJson } from "../../platform/parse-json.js";
import { readText } from "../../platform/read-file.js";
import type { Address } from "../../protocol/address.js";
import { hashContent, parseTxHash, type TxHash } from "../../protocol/hash.js";
import { openSignedFile, type SignedFile, toSignedFile } from "../../protocol/signed-file.js";
import { decodeTransaction } from "../../protocol/transaction.js";
import {
  type CaseResult,
  casePassed,
  type Proof,
  PROOF_FORMAT,
  readProof,
  SUBMIT_PROOF,
} from "../../protocol/validation.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";

export interface ProofInfo extends Pick<Proof, "task" | "packageHash"> {
  proof: TxHash;
  validator: Address;
  /** Whether the plugin passed every case. */
  passed: boolean;
  results: (CaseResult & { passed: boolean })[];
}

export function describeProof(proof: TxHash, validator: Address, { task, packageHash, results }: Proof): ProofInfo {
  const judged = results.map((result) => ({ ...result, passed: casePassed(result) }));
  return { proof, task, validator, packageHash, passed: results.every(casePassed), results: judged };
}

export async function exportProof(ctx: Context, proofId: string): Promise<SignedFile> {
  const hash = parseTxHash(proofId);
  const ledger = await ledgerOf(ctx);
  const entry = await ledger.read(entryQuery, { hash });
  if (entry && entry.index > 0 && decodeTransaction(entry.raw).action.type === SUBMIT_PROOF) {
    return toSignedFile(PROOF_FORMAT, ledger.genesis.chainId, entry.raw);
  }
  throw notFound(
    "proof_not_found",
    `There is no proof ${hash}.`,
    "A task lists its proofs: knirv validate show <task>",
  );
}

function badProof(problem: string): KnirvError {
  return unverified(
    "bad_proof",
    `The proof does not verify: ${problem}.`,
    "Do not rely on it. Ask its validator for it again.",
  );
}

export interface ProofCheck {
  file: string;
  /** Who must have signed it. */
  validator?: string | undefined;
  /** The folder or package that it must be about. */
  package?: string | undefined;
}

/** Works offline. It shows who vouches for which hashes, and not that they really ran the plugin. */
export async function verifyProof(
  ctx: Context,
  check: ProofCheck,
): Promise<ProofInfo & { valid: true; chainId: string }> {
  const text = readText(resolve(ctx.cwd, check.file), MIB);
  const { chainId, tx, content } = openSignedFile({
    format: PROOF_FORMAT,
    load: () => parseJson(text, check.file),
    read: readProof,
    reject: badProof,
  });
  if (check.validator !== undefined && resolveAddress(ctx, check.validator) !== tx.sender)
    throw badProof(`it was signed by ${tx.sender}`);
  if (check.package !== undefined) {
    const { readPackage } = await import("../plugins/source.js");
    const { archive } = readPackage(ctx, check.package);
    if (hashContent(archive) !== content.packageHash)
      throw badProof(`it is about another package, ${content.packageHash}`);
  }
  return { valid: true, chainId, ...describeProof(tx.hash, tx.sender, content) };
}
