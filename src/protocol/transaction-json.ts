// A transaction as the original's nodes and clients write it: the signed bytes, and plain fields that repeat them.
import * as v from "valibot";
import { accountNumberOf } from "./address.js";
import { CountSchema } from "./amount.js";
import { Base64Schema, toBase64 } from "./bytes.js";
import { encodeFields } from "./protobuf.js";
import { decodeTransaction, malformed, type Transaction } from "./transaction.js";
import { TRANSFER } from "./transfer.js";

const text = v.nullish(v.string());
/** JavaScript clients write a 64-bit integer as text. */
const integer = v.nullish(v.union([CountSchema, v.pipe(v.string(), v.regex(/^\d{1,20}$/))]));

export const TransactionJsonSchema = v.object({
  body_bytes: Base64Schema,
  auth_info_bytes: Base64Schema,
  signature: Base64Schema,
  from: text,
  to: text,
  type: text,
  value: integer,
  fee: integer,
  data: text,
  timestamp: integer,
  transaction_hash: text,
  public_key: text,
  chain_id: text,
  account_number: integer,
  sequence: integer,
  fee_denom: text,
  fee_gas_limit: integer,
  fee_payer: text,
  fee_granter: text,
});

type TransactionJson = v.InferOutput<typeof TransactionJsonSchema>;

export function toTransactionJson(
  tx: Transaction,
  chainId: string,
): Record<keyof TransactionJson, string | bigint | null> {
  const { action, fee } = tx;
  return {
    from: action.sender,
    to: action.recipient,
    type: action.type,
    value: action.amount,
    fee: fee.amount,
    data: action.payload.length > 0 ? toBase64(action.payload) : null,
    timestamp: action.timestamp,
    transaction_hash: tx.hash,
    signature: toBase64(tx.signature),
    public_key: toBase64(tx.publicKey),
    body_bytes: toBase64(tx.body),
    auth_info_bytes: toBase64(tx.authInfo),
    chain_id: chainId,
    account_number: accountNumberOf(action.sender),
    sequence: tx.sequence,
    fee_denom: fee.denom,
    fee_gas_limit: fee.gasLimit,
    fee_payer: fee.payer,
    fee_granter: fee.granter,
  };
}

/** The transaction in the signed bytes. A plain field may be left out, but one that is given must agree with them. */
export function fromTransactionJson(json: TransactionJson, chainId: string): Transaction {
  const { body_bytes: body, auth_info_bytes: authInfo, signature, type, transaction_hash: hash, ...plain } = json;
  const tx = decodeTransaction(encodeFields(body, authInfo, signature));
  const signed = toTransactionJson(tx, chainId);
  const given = {
    ...plain,
    type: type === "" ? TRANSFER : type,
    transaction_hash: hash ? `0x${hash.toLowerCase().replace(/^0x/, "")}` : undefined,
  };
  for (const [field, value] of Object.entries(given)) {
    if (value === undefined || value === null || String(value) === String(signed[field as keyof typeof given] ?? ""))
      continue;
    throw malformed(field === "chain_id" ? `this chain is ${chainId}` : `its "${field}" differs from its signed bytes`);
  }
  return tx;
}
