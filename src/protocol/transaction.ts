import { invalid, type KnirvError, messageOf, unverified } from "../platform/errors.js";
import { formatBytes, KIB } from "../platform/limits.js";
import { accountNumberOf, type Address, addressOf, isAddress } from "./address.js";
import { equalBytes } from "./bytes.js";
import { hashTransaction, type TxHash } from "./hash.js";
import { encodeFields, type Field, Fields } from "./protobuf.js";
import { rememberByKey } from "./remember.js";
import { type Signer, verifySignature } from "./signature.js";

export const MAX_TRANSACTION_BYTES = 256 * KIB;

/** What a transaction asks for. `sender` and `recipient` are as signed, not yet checked. */
export interface Action {
  type: string;
  sender: string;
  recipient: string;
  amount: bigint;
  payload: Uint8Array;
  /** Unix seconds by the sender's clock. The ledger never reads it. */
  timestamp: bigint;
}

export interface Fee {
  denom: string;
  amount: bigint;
  gasLimit: bigint;
  payer: string;
  granter: string;
}

export interface Unsigned {
  action: Action;
  fee: Fee;
  sequence: bigint;
}

/** A Cosmos SIGN_MODE_DIRECT transaction, with the bytes that it was read from. */
export interface Transaction extends Unsigned {
  publicKey: Uint8Array;
  signature: Uint8Array;
  body: Uint8Array;
  authInfo: Uint8Array;
  raw: Uint8Array;
  hash: TxHash;
}

declare const verified: unique symbol;

/** A transaction whose signature is its sender's, for the chain that it was checked against. */
export interface Verified extends Transaction {
  sender: Address;
  readonly [verified]: true;
}

/** The account on whose behalf an agent signed: the fee's granter, unless that is the sender itself. */
export function issuerOf({ fee, sender }: Verified): Address | undefined {
  if (fee.granter === "" || fee.granter === sender) return undefined;
  if (isAddress(fee.granter)) return fee.granter;
  throw malformed("its fee's granter is not an address");
}

export function malformed(problem: string): KnirvError {
  const hint = "Build it as docs/formats.md describes.";
  return invalid("malformed_transaction", `The transaction is malformed: ${problem}.`, hint);
}

function bodyFields({ type, sender, recipient, amount, payload, timestamp }: Action): Field[] {
  const action = ["knirv.action.v1", type || "transfer", sender, recipient, amount, payload, timestamp];
  return [["/knirv.signing.v1.Action", action]];
}

function authInfoFields({ fee, sequence }: Unsigned, publicKey: Uint8Array, withCoin = true): Field[] {
  const key = ["/cosmos.crypto.secp256k1.PubKey", [publicKey]];
  const signModeDirect = [[1n]];
  const coin = withCoin ? [fee.denom, fee.amount.toString()] : [];
  return [
    [key, signModeDirect, sequence],
    [coin, fee.gasLimit, fee.payer, fee.granter],
  ];
}

export function signTransaction(
  signer: Signer,
  unsigned: Unsigned,
  chainId: string,
  accountNumber: bigint = accountNumberOf(signer.address),
): Transaction {
  const body = encodeFields(...bodyFields(unsigned.action));
  const authInfo = encodeFields(...authInfoFields(unsigned, signer.publicKey));
  const signature = signer.sign(encodeFields(body, authInfo, chainId, accountNumber));
  const raw = encodeFields(body, authInfo, signature);
  return { ...unsigned, publicKey: signer.publicKey, signature, body, authInfo, raw, hash: hashTransaction(raw) };
}

function readTransaction(raw: Uint8Array): Transaction {
  const outer = new Fields(raw);
  const action = outer.message(1).message(1).message(2);
  const authInfo = outer.message(2);
  const [signerInfo, fee] = [authInfo.message(1), authInfo.message(2)];
  const coin = fee.message(1);
  const feeAmount = coin.text(2) || "0";
  if (!/^\d{1,20}$/.test(feeAmount)) throw new Error("its fee is not a whole number");
  return {
    action: {
      type: action.text(2),
      sender: action.text(3),
      recipient: action.text(4),
      amount: action.integer(5),
      payload: action.bytes(6),
      timestamp: action.integer(7),
    },
    fee: {
      denom: coin.text(1),
      amount: BigInt(feeAmount),
      gasLimit: fee.integer(2),
      payer: fee.text(3),
      granter: fee.text(4),
    },
    sequence: signerInfo.integer(3),
    publicKey: signerInfo.message(1).message(2).bytes(1),
    signature: outer.bytes(3),
    body: outer.bytes(1),
    authInfo: outer.bytes(2),
    raw,
    hash: hashTransaction(raw),
  };
}

/**
 * Takes only the canonical encoding. The outer message is not signed, so a second spelling would give
 * one signed transaction two hashes, and an unknown field would be signed without being understood.
 */
export function decodeTransaction(raw: Uint8Array): Transaction {
  if (raw.length > MAX_TRANSACTION_BYTES) throw malformed(`it is larger than ${formatBytes(MAX_TRANSACTION_BYTES)}`);
  let tx: Transaction;
  try {
    tx = readTransaction(raw);
  } catch (error) {
    throw malformed(messageOf(error));
  }
  const authInfo = authInfoFields(tx, tx.publicKey, tx.fee.denom !== "" || tx.fee.amount !== 0n);
  if (equalBytes(raw, encodeFields(bodyFields(tx.action), authInfo, tx.signature))) return tx;
  throw malformed("it is not in the canonical encoding");
}

const accountOf = rememberByKey((publicKey) => {
  const sender = addressOf(publicKey);
  return { sender, accountNumber: accountNumberOf(sender) };
});

export function verifyTransaction(tx: Transaction, chainId: string): Verified {
  const { sender, accountNumber } = accountOf(tx.publicKey);
  if (sender !== tx.action.sender) {
    const message = `The transaction is from ${tx.action.sender} but carries the key of ${sender}.`;
    throw unverified("wrong_signer", message, "Sign it with the sender's own key.");
  }
  const message = encodeFields(tx.body, tx.authInfo, chainId, accountNumber);
  if (verifySignature({ message, signature: tx.signature, publicKey: tx.publicKey }))
    return { ...tx, sender } as Verified;
  const hint = "Sign it for this chain id and the sender's account number, with a low S value.";
  throw unverified("bad_signature", `The transaction's signature is not valid on chain ${chainId}.`, hint);
}

/** Checks nothing. It is only for bytes that have passed both functions above, on another thread. */
export function readVerified(raw: Uint8Array): Verified {
  const tx = readTransaction(raw);
  return Object.assign(tx, { sender: tx.action.sender }) as Verified;
}
