import { certificateQuery } from "../../ledger/queries/delegation.js";
import { send, type Sender } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { denied, invalid } from "../../platform/errors.js";
import { withLock } from "../../platform/lock.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import type { Address } from "../../protocol/address.js";
import { toWireJson } from "../../protocol/amount.js";
import { CERTIFICATE_FORMAT, ISSUE, REVOKE, type Terms, TermsSchema } from "../../protocol/certificate.js";
import { encodePayload } from "../../protocol/payload.js";
import { type AgentFile, agentPath, hasAgent, readAgent, writeAgent } from "../../wallet/agents.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { currentWallet, walletNamesByAddress } from "../wallet/choose.js";
import { type AgentInfo, describeAgent, statusOf } from "./describe.js";
import { type Grant, mergeGrants, parseGrant } from "./grant.js";
import { checkAgentName, newAgentKey } from "./keys.js";
import { findCertificate, issuedBy } from "./list.js";
import { readPairingRequest } from "./pairing.js";
import { getRole } from "./roles.js";

const DEFAULT_LIFETIME_MS = 86_400_000;

export interface IssueRequest extends Grant {
  agent: string;
  roles?: readonly string[] | undefined;
  /** For an agent whose key is on another machine: its address, or its request as a URI or a file. */
  for?: string | undefined;
}

function termsOf(ctx: Context, request: IssueRequest, agent: Address): Terms {
  const roles = (request.roles ?? []).map((name) => getRole(ctx, name));
  const { lifetimeMs = DEFAULT_LIFETIME_MS, ...grant } = parseGrant(mergeGrants([...roles, request]));
  if (grant.budget === undefined)
    throw invalid("missing_option", "A certificate needs a budget.", "Add --budget <NRN>.");
  if (grant.allow.length + grant.permissions.length === 0) {
    const hint = "Add --allow <glob>, --permission or --role. --allow '*' allows every capability.";
    throw invalid("missing_option", "The certificate would allow nothing.", hint);
  }
  const expiresAt = Math.ceil((ctx.now() + lifetimeMs) / 1000);
  const terms = { format: CERTIFICATE_FORMAT, agent, name: request.agent, ...grant, expiresAt };
  return parseShape(
    TermsSchema,
    JSON.parse(toWireJson(terms)),
    rejectIn("The certificate", "bad_terms", "Correct it."),
  );
}

/** The key is kept, unless its last certificate was revoked: then it may be in the wrong hands. */
async function localKey(ctx: Context, name: string, issuer: Address): Promise<AgentFile> {
  if (!hasAgent(ctx, name)) return newAgentKey(ctx);
  const file = readAgent(ctx, name);
  const ledger = await ledgerOf(ctx);
  const parties = { issuer: file.issuers[ledger.genesis.chainId] ?? issuer, agent: file.address };
  const last = await ledger.read(certificateQuery, parties);
  if (parties.issuer !== issuer && last && statusOf(last, ctx.now()) === "active") {
    const hint = `Use that wallet, revoke the certificate first, or choose another name.`;
    throw invalid("name_taken", `${name} acts for another wallet, ${parties.issuer}.`, hint);
  }
  if (last?.revoked === undefined) return file;
  if (Object.keys(file.issuers).length === 1) return newAgentKey(ctx);
  const message = `${name} was revoked here, so it needs a new key, but other networks know it by its old one.`;
  throw invalid("name_taken", message, "Choose another name, and revoke it on those networks too if its key leaked.");
}

async function chooseKey(
  ctx: Context,
  request: IssueRequest,
  issuer: Address,
): Promise<{ address: Address; file?: AgentFile }> {
  const { agent: name } = request;
  const inForce = (await issuedBy(ctx, issuer)).find(
    ({ terms, revoked }) => terms.name === name && revoked === undefined,
  );
  const paired = request.for === undefined ? undefined : readPairingRequest(ctx, request.for);
  const remote = paired ?? (hasAgent(ctx, name) ? undefined : inForce?.terms.agent);
  const file = remote === undefined ? await localKey(ctx, name, issuer) : undefined;
  const address = file?.address ?? remote ?? issuer;
  if (inForce && inForce.terms.agent !== address && statusOf(inForce, ctx.now()) === "active") {
    const message = `${name} has a certificate in force, for another key.`;
    throw invalid("name_taken", message, `Revoke it first (knirv udc revoke ${name}), or choose another name.`);
  }
  return file ? { address, file } : { address };
}

/** Signs a certificate, which takes the place of the agent's last one from this wallet and starts a new budget. */
export async function issueCertificate(
  ctx: Context,
  request: IssueRequest,
): Promise<AgentInfo & { keyFile: string | undefined }> {
  const { agent: name } = request;
  checkAgentName(ctx, name);
  const issuer = currentWallet(ctx).file.address;
  const ledger = await ledgerOf(ctx);
  // Wrong terms are refused before a password is asked for, and the password before the lock is taken.
  termsOf(ctx, request, issuer);
  const sender = await senderOf(ctx);
  if (sender.issuer) throw denied("not_permitted", "An agent cannot issue a certificate.", "Leave out --as.");

  return withLock(ctx, `agent:${name.toLowerCase()}`, async () => {
    const { address, file } = await chooseKey(ctx, request, issuer);
    // The key is saved first, so that no certificate is ever in force for a key that was lost.
    if (file) writeAgent(ctx, name, { ...file, issuers: { ...file.issuers, [ledger.genesis.chainId]: issuer } });
    const { txHash } = await send(ledger, sender, {
      type: ISSUE,
      payload: encodePayload(termsOf(ctx, request, address)),
    });
    const { standing } = await findCertificate(ctx, txHash);
    return { ...describeAgent(standing, ctx.now()), keyFile: file && agentPath(ctx, name) };
  });
}

function issuerAsSender(ctx: Context, issuer: Address): Promise<Sender> {
  const wallet = walletNamesByAddress(ctx).get(issuer);
  if (wallet !== undefined) return senderOf({ ...ctx, choices: { ...ctx.choices, wallet } });
  const hint = "Run this where that wallet is, or import the wallet.";
  throw denied("not_issuer", `Only its issuer, ${issuer}, can revoke this certificate.`, hint);
}

/** Takes effect with its block, for every machine. Revoking twice is no error. */
export async function revokeCertificate(ctx: Context, reference: string): Promise<AgentInfo> {
  const { name, standing } = await findCertificate(ctx, reference);
  if (standing.revoked === undefined) {
    const intent = { type: REVOKE, payload: encodePayload({ certificate: standing.id }), fee: 0n };
    await send(await ledgerOf(ctx), await issuerAsSender(ctx, standing.issuer), intent);
  }
  return describeAgent((await findCertificate(ctx, standing.id)).standing, ctx.now(), name);
}
