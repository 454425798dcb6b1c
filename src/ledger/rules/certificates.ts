import { denied, invalid, notFound } from "../../platform/errors.js";
import { readCertificate, RevocationSchema } from "../../protocol/certificate.js";
import { decodePayload } from "../../protocol/payload.js";
import { certificates, delegations } from "../store/delegation-tables.js";
import { requireNoValue, type Rule } from "./rule.js";

export const issue: Rule = {
  async apply({ tx, state, time, idx }) {
    requireNoValue(tx);
    const { id, issuer, terms } = readCertificate(tx);
    const parties = { issuer, agent: terms.agent };
    if (terms.expiresAt * 1000 <= time) {
      const message = "The certificate would already have expired by the ledger's clock.";
      throw invalid("certificate_expired", message, "Give it longer, or check this machine's clock.");
    }
    const unused = { spent: 0n, transferred: 0n, calls: 0, revoked: undefined };
    state.put(certificates, { id, idx, time, ...parties, terms, ...unused });
    state.put(delegations, { ...parties, certificate: id });
  },
};

/** Free, so that an empty account can still stop its agent. It succeeds once for each certificate. */
export const revoke: Rule = {
  free: true,
  async apply({ tx, state, time }) {
    requireNoValue(tx);
    const { certificate: id } = decodePayload(tx, RevocationSchema);
    const row = await state.get(certificates, { id });
    const hint = "See the certificates: knirv udc list";
    if (!row) throw notFound("certificate_not_found", `There is no certificate ${id}.`, hint);
    if (row.issuer !== tx.sender) {
      throw denied("not_issuer", `Only its issuer, ${row.issuer}, can revoke a certificate.`, "Use that wallet.");
    }
    if (row.revoked !== undefined) throw invalid("already_revoked", `Certificate ${id} is already revoked.`, hint);
    state.put(certificates, { ...row, revoked: time });
  },
};
