import { certificateQuery, certificatesQuery, type Standing } from "../../ledger/queries/delegation.js";
import { collect, pages } from "../../ledger/queries/query.js";
import type { Context } from "../../platform/context.js";
import { codeOf, invalid, messageOf } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { isTxHash, parseTxHash } from "../../protocol/hash.js";
import type { ShownRecord } from "../../protocol/record.js";
import { agentNames, unknownAgent } from "../../wallet/agents.js";
import { listRecords } from "../audit/records.js";
import { ledgerOf } from "../ledger.js";
import { walletNamesByAddress } from "../wallet/choose.js";
import { certificateOf } from "./agent.js";
import { type AgentInfo, describeAgent, statusOf } from "./describe.js";

export interface NamedStanding {
  name: string;
  standing: Standing;
}

export async function issuedBy(ctx: Context, issuer: Address): Promise<Standing[]> {
  const ledger = await ledgerOf(ctx);
  return collect(
    pages<Standing>(Infinity, (limit, last) =>
      ledger.read(certificatesQuery, { issuer, limit, after: last?.terms.agent }),
    ),
  );
}

/** The certificates that this home's wallets issued and that its agents hold, newest first. */
async function knownCertificates(ctx: Context): Promise<NamedStanding[]> {
  const known = new Map<string, NamedStanding>();
  for (const issuer of walletNamesByAddress(ctx).keys()) {
    for (const standing of await issuedBy(ctx, issuer as Address)) {
      known.set(standing.id, { name: standing.terms.name, standing });
    }
  }
  for (const name of agentNames(ctx)) {
    try {
      const standing = await certificateOf(ctx, name);
      known.set(standing.id, { name, standing });
    } catch (error) {
      if (codeOf(error) === "agent_damaged") ctx.ui.warn(messageOf(error));
      else if (codeOf(error) !== "not_delegated") throw error;
    }
  }
  return [...known.values()].toSorted((first, second) => second.standing.time - first.standing.time);
}

export async function listAgents(ctx: Context): Promise<AgentInfo[]> {
  return (await knownCertificates(ctx)).map(({ name, standing }) => describeAgent(standing, ctx.now(), name));
}

/** By an agent's name or address, or a certificate's id. Of several with one name, the one that is active. */
export async function findCertificate(ctx: Context, reference: string): Promise<NamedStanding> {
  if (isTxHash(reference)) {
    const standing = await (await ledgerOf(ctx)).read(certificateQuery, { id: parseTxHash(reference) });
    if (standing) return { name: standing.terms.name, standing };
  }
  const known = await knownCertificates(ctx);
  const matches = known.filter(({ name, standing }) => name === reference || standing.terms.agent === reference);
  const active = matches.filter(({ standing }) => statusOf(standing, ctx.now()) === "active");
  if (active.length > 1) {
    const ids = active.map(({ standing }) => standing.id).join(", ");
    throw invalid(
      "ambiguous_agent",
      `"${reference}" has ${active.length} certificates in force.`,
      `Give one's id: ${ids}`,
    );
  }
  const found = active[0] ?? matches[0];
  if (found) return found;
  throw unknownAgent(
    reference,
    known.map(({ name }) => name),
  );
}

export async function showAgent(ctx: Context, reference: string): Promise<AgentInfo & { recentCalls: ShownRecord[] }> {
  const { name, standing } = await findCertificate(ctx, reference);
  const recentCalls = await listRecords(ctx, { initiator: standing.terms.agent, limit: 10 });
  return { ...describeAgent(standing, ctx.now(), name), recentCalls };
}
