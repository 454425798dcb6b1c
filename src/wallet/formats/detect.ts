import { invalid, KnirvError } from "../../platform/errors.js";
import { isObject, type JsonObject } from "../../platform/json.js";
import { parseJson } from "../../platform/parse-json.js";
import { parseMnemonic } from "../mnemonic.js";
import { openSecret, parseHexKey, parsePlaintext, type Secret } from "../secret.js";
import { WALLET_FORMAT } from "../store.js";
import { VAULT_PREFIX } from "../vault.js";
import { readEthereumKeystore } from "./ethereum.js";
import { readGoKeystore } from "./go-keystore.js";
import { openSaltedVault, SALTED_PREFIX } from "./salted.js";

export type SourceFormat = "mnemonic" | "hex" | "vault" | "legacy-vault" | "go-keystore" | "keystore" | "wallet";

/** A key in a file: in the clear, or behind a password. */
export type KeySource = { format: SourceFormat; account?: number } & (
  { secret: Secret } | { open(password: string): Secret | Promise<Secret> }
);

function unknownFormat(source: string): KnirvError {
  const hint = "It may hold a recovery phrase, a hex key, a KNIRV vault or wallet, or a Go CLI or Ethereum keystore.";
  return invalid("unknown_key_format", `${source} holds no key that knirv can read.`, hint);
}

/** The parser's own message may quote the file, so only its place is kept. */
function parseQuietly(text: string, source: string): JsonObject {
  try {
    const json = parseJson(text, source);
    if (isObject(json)) return json;
  } catch (error) {
    const line = /, line \d+/.exec(error instanceof Error ? error.message.slice(source.length) : "")?.[0] ?? "";
    throw invalid("bad_syntax", `${source}${line}: this is cut short or is not JSON.`, "Copy the whole file again.");
  }
  throw unknownFormat(source);
}

function detectJson(json: JsonObject, source: string): KeySource {
  const { format, vault, account, version } = json;
  if (format === WALLET_FORMAT && typeof vault === "string" && typeof account === "number") {
    return { format: "wallet", account, open: (password) => openSecret(vault, password, source) };
  }
  if (version === 1 && isObject(json.crypto)) return { format: "go-keystore", open: readGoKeystore(json, source) };
  if (isObject(json.crypto ?? json.Crypto)) return { format: "keystore", open: readEthereumKeystore(json, source) };
  const secret = format === undefined || format === "mnemonic" ? parsePlaintext(JSON.stringify(json)) : undefined;
  if (!secret) throw unknownFormat(source);
  return { format: "mnemonic" in secret ? "mnemonic" : "hex", secret };
}

function detectClear(text: string): KeySource {
  const isKey = /^(0x)?[0-9a-f\s]{40,}$/i.test(text) || !/[\s,]/.test(text);
  return isKey
    ? { format: "hex", secret: parseHexKey(text) }
    : { format: "mnemonic", secret: { mnemonic: parseMnemonic(text) } };
}

/** Tells a key's format from its text. `source` names the file in errors, which never quote it. */
export function detectKey(content: string, source: string): KeySource {
  const text = content.trim().replace(/^"([^"]*)"$|^'([^']*)'$/, "$1$2");
  if (text === "") throw unknownFormat(source);
  if (/^[{/]/.test(text)) return detectJson(parseQuietly(content, source), source);
  const unwrapped = text.replace(/\s/g, "");
  if (unwrapped.startsWith(VAULT_PREFIX))
    return { format: "vault", open: (password) => openSecret(unwrapped, password, source) };
  if (unwrapped.startsWith(SALTED_PREFIX)) {
    return { format: "legacy-vault", open: (password) => openSaltedVault(unwrapped, password, source) };
  }
  try {
    return detectClear(text);
  } catch (error) {
    throw error instanceof KnirvError ? invalid(error.code, `${source}: ${error.message}`, error.hint) : error;
  }
}
