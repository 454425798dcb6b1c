import type { Standing } from "../../ledger/queries/delegation.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import type { Certificate } from "../../protocol/certificate.js";
import type { TxHash } from "../../protocol/hash.js";

export type AgentStatus = "active" | "expired" | "revoked" | "replaced";

/** What a certificate says. Amounts are NRN. */
export interface CertificateInfo {
  agent: string;
  /** The agent's. */
  address: Address;
  issuer: Address;
  certificate: TxHash;
  allow: string[];
  permissions: string[];
  budget: string;
  maxPerCall: string | undefined;
  rate: { calls: number; seconds: number } | undefined;
  expiresAt: string;
}

/** A certificate, and what the ledger knows of its use. */
export interface AgentInfo extends CertificateInfo {
  status: AgentStatus;
  spent: string;
  remaining: string;
  calls: number;
  issuedAt: string;
}

export function statusOf({ revoked, replaced, terms }: Standing, now: number): AgentStatus {
  if (revoked !== undefined) return "revoked";
  if (replaced) return "replaced";
  return now >= terms.expiresAt * 1000 ? "expired" : "active";
}

export function describeCertificate({ id, issuer, terms }: Certificate, name: string = terms.name): CertificateInfo {
  const { agent: address, allow, permissions, budget, maxPerCall, rate, expiresAt } = terms;
  return {
    agent: name,
    address,
    issuer,
    certificate: id,
    allow,
    permissions,
    budget: formatAmount(budget),
    maxPerCall: maxPerCall === undefined ? undefined : formatAmount(maxPerCall),
    rate,
    expiresAt: formatTime(expiresAt * 1000),
  };
}

export function describeAgent(standing: Standing, now: number, name?: string): AgentInfo {
  return {
    ...describeCertificate(standing, name),
    status: statusOf(standing, now),
    spent: formatAmount(standing.spent),
    remaining: formatAmount(standing.terms.budget - standing.spent),
    calls: standing.calls,
    issuedAt: formatTime(standing.time),
  };
}
