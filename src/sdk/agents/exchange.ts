import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { entryQuery } from "../../ledger/queries/log.js";
import { missingRow } from "../../ledger/store/tree.js";
import type { Context } from "../../platform/context.js";
import { invalid, KnirvError, unverified } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { parseJson } from "../../platform/parse-json.js";
import { readText } from "../../platform/read-file.js";
import { type Certificate, CERTIFICATE_FORMAT, readCertificate } from "../../protocol/certificate.js";
import { parseTxHash, type TxHash } from "../../protocol/hash.js";
import { openSignedFile, type SignedFile, toSignedFile } from "../../protocol/signed-file.js";
import { isUri, parseUri } from "../../protocol/uri.js";
import { hasAgent } from "../../wallet/agents.js";
import { ledgerOf } from "../ledger.js";
import { type AgentInfo, type CertificateInfo, describeAgent, describeCertificate } from "./describe.js";
import { findCertificate } from "./list.js";

export interface ExportedCertificate {
  agent: string;
  /** Short enough for a QR code: it names the certificate, which is then read from the ledger. */
  uri: string;
  /** It is the issuer's signed transaction, and holds no secret. */
  document: SignedFile;
}

export async function exportCertificate(ctx: Context, reference: string): Promise<ExportedCertificate> {
  const { name, standing } = await findCertificate(ctx, reference);
  const ledger = await ledgerOf(ctx);
  const entry = await ledger.read(entryQuery, { hash: standing.id });
  if (!entry) throw missingRow(`transaction ${standing.id}`);
  const { chainId } = ledger.genesis;
  const uri = `knirv://auth?chain=${encodeURIComponent(chainId)}&udc=${standing.id}`;
  return { agent: name, uri, document: toSignedFile(CERTIFICATE_FORMAT, chainId, entry.raw) };
}

function badCertificate(problem: string): KnirvError {
  return unverified("bad_certificate", `The certificate does not verify: ${problem}.`, "Ask its issuer for a new one.");
}

interface Presented {
  chainId: string;
  id: TxHash;
  /** Absent for a URI. */
  certificate?: Certificate;
}

function parseDocument(text: string, source: string): Presented {
  const reading = { format: CERTIFICATE_FORMAT, read: readCertificate, reject: badCertificate };
  const { chainId, content: certificate } = openSignedFile({ ...reading, load: () => parseJson(text, source) });
  return { chainId, id: certificate.id, certificate };
}

/** `undefined` when `given` is neither a URI nor a file. */
function readPresented(ctx: Context, given: string): Presented | undefined {
  const path = resolve(ctx.cwd, given);
  if (!isUri(given) && (hasAgent(ctx, given) || !(existsSync(path) || /[/\\]|\.json$/.test(given)))) return undefined;
  const text = isUri(given) ? given : readText(path, MIB);
  if (!isUri(text)) return parseDocument(text, path);
  const uri = parseUri(text);
  const { chain, udc } = uri.kind === "action" ? uri.query : {};
  if (chain !== undefined && udc !== undefined) return { chainId: chain, id: parseTxHash(udc) };
  throw invalid("bad_uri", `${uri.canonical} names no certificate.`, "Get its URI from: knirv udc export <agent>");
}

/** Passes only for a certificate that is in force on the chosen network. `given` is a file, a URI or an agent. */
export async function verifyOnLedger(ctx: Context, given: string): Promise<AgentInfo> {
  const presented = readPresented(ctx, given);
  const { chainId } = (await ledgerOf(ctx)).genesis;
  if (presented && presented.chainId !== chainId) {
    const message = `The certificate is for the chain ${presented.chainId}, and this network is ${chainId}.`;
    throw unverified("wrong_chain", message, "Name its network with --node <url> or --profile <name>.");
  }
  const { name, standing } = await findCertificate(ctx, presented?.id ?? given).catch((error: unknown) => {
    throw presented && error instanceof KnirvError && error.kind === "not_found"
      ? badCertificate("the ledger does not have it")
      : error;
  });
  const info = describeAgent(standing, ctx.now(), name);
  if (info.status !== "active") throw badCertificate(`it is ${info.status}`);
  return info;
}

export type VerifiedCertificate = { valid: true; offline: boolean } & CertificateInfo & Partial<AgentInfo>;

/** Offline, only a file's signature and expiry can be checked: a revocation is on the ledger. */
export async function verifyCertificate(
  ctx: Context,
  given: string,
  { offline = false } = {},
): Promise<VerifiedCertificate> {
  if (!offline) return { valid: true, offline, ...(await verifyOnLedger(ctx, given)) };
  const certificate = readPresented(ctx, given)?.certificate;
  if (!certificate)
    throw invalid(
      "bad_argument",
      "Only a certificate's file can be checked offline.",
      "Make one with: knirv udc export",
    );
  if (ctx.now() >= certificate.terms.expiresAt * 1000) throw badCertificate("it is expired");
  return { valid: true, offline, ...describeCertificate(certificate) };
}
