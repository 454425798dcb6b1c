import { certificateQuery, type Standing } from "../../ledger/queries/delegation.js";
import type { Context } from "../../platform/context.js";
import { denied, type KnirvError } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { createSigner, type Signer } from "../../protocol/signature.js";
import { readAgent } from "../../wallet/agents.js";
import { ledgerOf } from "../ledger.js";

function noCertificate(name: string, chainId: string): KnirvError {
  const hint = `Issue one with \`knirv udc issue ${name}\`, or take one from its issuer with \`knirv udc import\`.`;
  return denied("not_delegated", `The agent ${name} has no certificate on ${chainId}.`, hint);
}

/** An agent's key and issuer on the chosen network. The file is read each time, so a running gateway sees a new key. */
export async function loadAgent(ctx: Context, name: string): Promise<{ signer: Signer; issuer: Address }> {
  const { address, privateKey, issuers } = readAgent(ctx, name);
  const { chainId } = (await ledgerOf(ctx)).genesis;
  const issuer = Object.hasOwn(issuers, chainId) ? issuers[chainId] : undefined;
  if (issuer === undefined) throw noCertificate(name, chainId);
  const signer = await ctx.resources.use(`agent:${address}`, () => createSigner(Buffer.from(privateKey, "hex")));
  return { signer, issuer };
}

/** The newest certificate of an agent whose key is in this home. It may be revoked or expired. */
export async function certificateOf(ctx: Context, name: string): Promise<Standing> {
  const { signer, issuer } = await loadAgent(ctx, name);
  const ledger = await ledgerOf(ctx);
  const standing = await ledger.read(certificateQuery, { issuer, agent: signer.address });
  if (standing) return standing;
  throw noCertificate(name, ledger.genesis.chainId);
}
