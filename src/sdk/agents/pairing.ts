import { resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { denied, invalid } from "../../platform/errors.js";
import { KIB } from "../../platform/limits.js";
import { withLock } from "../../platform/lock.js";
import { readText } from "../../platform/read-file.js";
import { type Address, looksLikeAddress, parseAddress } from "../../protocol/address.js";
import { isUri, parseUri } from "../../protocol/uri.js";
import { agentNames, hasAgent, readAgent, writeAgent } from "../../wallet/agents.js";
import { ledgerOf } from "../ledger.js";
import type { AgentInfo } from "./describe.js";
import { verifyOnLedger } from "./exchange.js";
import { checkAgentName, newAgentKey } from "./keys.js";

export interface PairingRequest {
  agent: string;
  address: Address;
  uri: string;
}

/** On the agent's machine: makes its key, unless it has one, and gives the public half for its issuer. */
export async function requestPairing(ctx: Context, name: string): Promise<PairingRequest> {
  checkAgentName(ctx, name);
  await withLock(ctx, `agent:${name.toLowerCase()}`, () => {
    if (!hasAgent(ctx, name)) writeAgent(ctx, name, newAgentKey(ctx));
  });
  const { address } = readAgent(ctx, name);
  return { agent: name, address, uri: `knirv://auth?agent=${address}` };
}

/** The agent's address, from the address itself, a request's URI, or a file that holds either. */
export function readPairingRequest(ctx: Context, given: string): Address {
  const isText = looksLikeAddress(given) || isUri(given);
  const text = isText ? given : readText(resolve(ctx.cwd, given), 64 * KIB).trim();
  if (looksLikeAddress(text)) return parseAddress(text);
  const uri = isUri(text) ? parseUri(text) : undefined;
  if (uri?.kind === "action" && uri.query.agent !== undefined) return parseAddress(uri.query.agent);
  throw invalid(
    "bad_request",
    `${given} is not a pairing request.`,
    "Make one on the agent's machine: knirv udc request <name>",
  );
}

/** On the agent's machine: checks a certificate against the ledger, and has the agent act for its issuer from now on. */
export async function importCertificate(ctx: Context, given: string): Promise<AgentInfo> {
  const info = await verifyOnLedger(ctx, given);
  const name = agentNames(ctx).find((other) => readAgent(ctx, other).address === info.address);
  if (name === undefined) {
    const hint = "Import it on the machine where `knirv udc request` made that key.";
    throw denied("wrong_agent", `The certificate is for the key of ${info.address}, which is not in this home.`, hint);
  }
  const { chainId } = (await ledgerOf(ctx)).genesis;
  await withLock(ctx, `agent:${name.toLowerCase()}`, () => {
    const file = readAgent(ctx, name);
    writeAgent(ctx, name, { ...file, issuers: { ...file.issuers, [chainId]: info.issuer } });
  });
  return { ...info, agent: name };
}
