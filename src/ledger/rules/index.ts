import { ISSUE, REVOKE } from "../../protocol/certificate.js";
import { REGISTER, UPDATE } from "../../protocol/descriptor.js";
import { CLAIM, COMPLETE, INVOKE } from "../../protocol/record.js";
import { FAUCET, TRANSFER } from "../../protocol/transfer.js";
import { issue, revoke } from "./certificates.js";
import { claim, complete } from "./completion.js";
import { invoke } from "./invocation.js";
import { faucet, transfer } from "./payments.js";
import { register, update } from "./registry.js";
import type { Rule } from "./rule.js";

/** Every type of transaction. A released rule never changes, or old logs would replay differently. */
export const RULES: ReadonlyMap<string, Rule> = new Map([
  [TRANSFER, transfer],
  [FAUCET, faucet],
  [REGISTER, register],
  [UPDATE, update],
  [INVOKE, invoke],
  [CLAIM, claim],
  [COMPLETE, complete],
  [ISSUE, issue],
  [REVOKE, revoke],
]);
