import * as v from "valibot";
import { invalid } from "../platform/errors.js";
import { toBase64 } from "./bytes.js";

const DECIMALS = 6;

/** Base units in one NRN. */
export const NRN = 1_000_000n;

/** The most base units that can exist. Wire formats carry amounts as JSON numbers, which are exact up to here. */
export const MAX_SUPPLY = BigInt(Number.MAX_SAFE_INTEGER);

function whyNot(text: string): string {
  if (text.startsWith("-")) return "it is negative";
  if (text.includes(",")) return "a comma could mean thousands or decimals";
  if (/^[\d.]+e/i.test(text)) return "it has an exponent";
  if (/^\d*\.\d+$/.test(text)) return `it has more than ${DECIMALS} decimal places`;
  return "it is not a plain decimal number";
}

/** Base units from NRN as a person writes it. Anything that would need a guess or rounding is refused. */
export function parseAmount(text: string): bigint {
  const match = /^(?=\.?\d)(\d{0,30})(?:\.(\d{1,6}))?(?: ?NRN)?$/i.exec(text.trim());
  const hint = "Write NRN in digits, with a point for decimals: 1000 or 0.25.";
  if (!match) throw invalid("bad_amount", `"${text}" is not an amount: ${whyNot(text.trim())}.`, hint);
  const amount = BigInt(`${match[1]}${(match[2] ?? "").padEnd(DECIMALS, "0")}`);
  if (amount <= MAX_SUPPLY) return amount;
  throw invalid("bad_amount", `${text} is more NRN than can exist.`, `The most is ${formatAmount(MAX_SUPPLY)}.`);
}

/** NRN as a decimal string, without trailing zeros. */
export function formatAmount(amount: bigint): string {
  const size = amount < 0n ? -amount : amount;
  const fraction = (size % NRN).toString().padStart(DECIMALS, "0").replace(/0+$/, "");
  return `${amount < 0n ? "-" : ""}${size / NRN}${fraction && `.${fraction}`}`;
}

const WHOLE = "must be a whole number, zero or more";

/** A count, an index or a Unix time in JSON. */
export const CountSchema = v.pipe(v.number(WHOLE), v.safeInteger(WHOLE), v.minValue(0, WHOLE));

/** Base units as a JSON number, parsed to a `bigint`. */
export const AmountSchema = v.pipe(
  CountSchema,
  v.transform((units) => BigInt(units)),
);

function toWireValue(this: Record<string, unknown>, key: string, item: unknown): unknown {
  // `item` is what a Buffer's own toJSON made of it.
  const original = this[key];
  if (original instanceof Uint8Array) return toBase64(original);
  return typeof item === "bigint" ? Number(item) : item;
}

/** JSON for the wire, where an amount is a number of base units, and bytes are base64. */
export function toWireJson(value: unknown): string {
  return JSON.stringify(value, toWireValue);
}
