import { type ErrorKind, type KnirvError, toKnirvError } from "../../platform/errors.js";

const BY_KIND: Record<ErrorKind, number> = {
  invalid: 400,
  denied: 403,
  not_found: 404,
  failed: 500,
  unverified: 500,
  unreachable: 503,
  interrupted: 503,
};

const BY_CODE: Record<string, number> = {
  bad_request: 400,
  malformed_transaction: 400,
  hash_mismatch: 400,
  token_required: 401,
  bad_signature: 401,
  wrong_signer: 401,
  forbidden: 403,
  bad_host: 403,
  bad_origin: 403,
  faucet_off: 404,
  wrong_method: 405,
  too_slow: 408,
  duplicate_transaction: 409,
  wrong_sequence: 409,
  too_large: 413,
  store_full: 413,
  bad_range: 416,
  rate_limited: 429,
  // The server's own files, which are no fault of the caller's.
  read_only: 500,
  permission_denied: 500,
  file_not_found: 500,
  database_busy: 503,
};

export interface Refusal {
  status: number;
  headers: Record<string, string>;
  body: { error: Pick<KnirvError, "kind" | "code" | "message" | "hint"> & { details?: object } };
  /** The whole error, for the log, when the fault is the server's. */
  fault?: KnirvError;
}

/** The answer that an error stands for. With `submits`, whatever else the ledger's rules refuse is a 422. */
export function refusalFor(thrown: unknown, submits = false): Refusal {
  const error = toKnirvError(thrown);
  const { kind, code, message, hint, details } = error;
  const status = BY_CODE[code] ?? (submits && BY_KIND[kind] < 500 ? 422 : BY_KIND[kind]);
  const headers = {
    ...(status === 401 && { "www-authenticate": "Bearer" }),
    ...(typeof details.retryAfter === "number" && { "retry-after": String(details.retryAfter) }),
  };
  // "Try again" is just what a caller must not be told of a payment that may have been made.
  if (status < 500 || code === "outcome_unknown")
    return { status, headers, body: { error: { kind, code, message, hint, details } } };
  // The real message can name the server's paths and database.
  const said = { message: `The server could not do this (${code}).`, hint: "Try again. Its log says why." };
  return { status, headers, body: { error: { kind: "unreachable", code, ...said } }, fault: error };
}
