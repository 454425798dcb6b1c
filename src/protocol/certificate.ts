import * as v from "valibot";
import { denied, invalid, type KnirvError } from "../platform/errors.js";
import { didYouMean } from "../platform/suggest.js";
import { type Address, AddressSchema } from "./address.js";
import { AmountSchema, CountSchema, parseAmount } from "./amount.js";
import { LabelSchema } from "./descriptor.js";
import { matchesCapability, matchesGlob } from "./glob.js";
import { type TxHash, TxHashSchema } from "./hash.js";
import { decodePayload } from "./payload.js";
import { type ContextRecord, isExternal } from "./record.js";
import { malformed, type Verified } from "./transaction.js";

export const ISSUE = "issue_udc_txn";
export const REVOKE = "revoke_udc_txn";

export const CERTIFICATE_FORMAT = "knirv.udc.v1";

const MAX_GRANTS = 100;
const MAX_RATE_CALLS = 100_000;
/** The last second of the year 9999. */
const LATEST_EXPIRY = 253_402_300_799;

const GrantsSchema = v.pipe(v.array(LabelSchema), v.maxLength(MAX_GRANTS));

/** A field that this version did not know could be a limit that it would not enforce, so none is allowed. */
export const TermsSchema = v.strictObject({
  format: v.literal(CERTIFICATE_FORMAT),
  agent: AddressSchema,
  /** What its issuer calls the agent. */
  name: LabelSchema,
  /** Globs over capability ids. */
  allow: GrantsSchema,
  permissions: GrantsSchema,
  /** All that the agent may spend: prices, transfers and fees. */
  budget: AmountSchema,
  maxPerCall: v.optional(AmountSchema),
  /** At most `calls` transactions in any stretch of `seconds`. */
  rate: v.optional(
    v.strictObject({
      calls: v.pipe(CountSchema, v.minValue(1), v.maxValue(MAX_RATE_CALLS)),
      seconds: v.pipe(CountSchema, v.minValue(1)),
    }),
  ),
  /** Unix seconds. */
  expiresAt: v.pipe(CountSchema, v.maxValue(LATEST_EXPIRY)),
});

export type Terms = v.InferOutput<typeof TermsSchema>;

export const RevocationSchema = v.object({ certificate: TxHashSchema });

/** A User Delegation Certificate. It is the issuer's signed transaction, whose hash is its id. */
export interface Certificate {
  id: TxHash;
  issuer: Address;
  terms: Terms;
}

export function readCertificate(tx: Verified): Certificate {
  if (tx.action.type !== ISSUE) throw malformed("it is not a certificate");
  const terms = decodePayload(tx, TermsSchema);
  if (terms.agent === tx.sender) throw malformed("its agent is its issuer");
  return { id: tx.hash, issuer: tx.sender, terms };
}

export function permitsCapability(terms: Pick<Terms, "allow">, id: string): boolean {
  return matchesCapability(terms.allow, id);
}

/** Whether a permission `<action>:<glob>` fits `subject`, as `skill_invoke:travel` fits the domain `travel`. */
export function permits({ permissions }: Pick<Terms, "permissions">, action: string, subject: string): boolean {
  const prefix = `${action}:`;
  return permissions.some((one) => one.startsWith(prefix) && matchesGlob(one.slice(prefix.length), subject));
}

/**
 * A call is permitted by its capability's id, or, as a skill, by its domain. The record of a server's sampling
 * costs only the fee, and no certificate may keep it out of the audit trail.
 */
export function permitsCall(
  terms: Terms,
  {
    capabilityID,
    skillDomain,
    interactionType,
  }: Pick<ContextRecord, "capabilityID" | "skillDomain" | "interactionType">,
): boolean {
  if (isExternal(capabilityID) && interactionType.startsWith("SAMPLING_")) return true;
  return (
    permitsCapability(terms, capabilityID) || (skillDomain !== undefined && permits(terms, "skill_invoke", skillDomain))
  );
}

const TRANSFER_LIMIT = /^nrn_transfer:limit:(\d{1,9}(?:\.\d{1,6})?)$/;

/** The most that the agent may transfer in all, or `undefined` if it may not transfer. The least limit holds. */
export function transferLimit({ permissions }: Pick<Terms, "permissions">): bigint | undefined {
  const limits = permissions.flatMap((one) => TRANSFER_LIMIT.exec(one)?.[1] ?? []).map(parseAmount);
  return limits.length === 0 ? undefined : limits.reduce((least, limit) => (limit < least ? limit : least));
}

export const PERMISSION_FORMS = ["nrn_transfer:limit:<NRN>", "skill_invoke:<domain>", "problem_submit:<domain>"];

/** The ledger takes any permission, and one that it does not know grants nothing. So a typo is caught here. */
export function checkPermission(permission: string): void {
  if (TRANSFER_LIMIT.test(permission) || /^(skill_invoke|problem_submit):./.test(permission)) return;
  const hint = didYouMean(permission, PERMISSION_FORMS, `It is one of: ${PERMISSION_FORMS.join(", ")}.`);
  throw invalid("bad_permission", `"${permission}" is not a permission.`, hint);
}

/** `what` completes "does not let it …". `flag` is what a new certificate would need. */
export function notPermitted({ name }: Terms, what: string, flag: string): KnirvError {
  const hint = `Do without it, or ask the agent's issuer for a certificate with ${flag}.`;
  return denied("not_permitted", `The certificate of ${name} does not let it ${what}.`, hint);
}
