import { resolve } from "node:path";
import { createSecureContext } from "node:tls";
import type { Context } from "../../platform/context.js";
import { invalid, messageOf } from "../../platform/errors.js";
import { readText } from "../../platform/read-file.js";

/** A certificate chain and its private key, in PEM. */
export interface Tls {
  cert: string;
  key: string;
}

/** The pair that `--tls-cert` and `--tls-key` name, checked to belong together, or `undefined` for neither. */
export function readTls(
  ctx: Context,
  { tlsCert, tlsKey }: { tlsCert?: string | undefined; tlsKey?: string | undefined },
): Tls | undefined {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined) {
    throw invalid("missing_option", "TLS needs a certificate and its key.", "Give both --tls-cert and --tls-key.");
  }
  const tls = { cert: readText(resolve(ctx.cwd, tlsCert)), key: readText(resolve(ctx.cwd, tlsKey)) };
  try {
    if (tls.cert === "" || tls.key === "") throw new Error("a file is empty");
    createSecureContext(tls);
    return tls;
  } catch (error) {
    const hint = "Give a PEM certificate chain and its own key, without a passphrase.";
    throw invalid("bad_tls", `${tlsCert} and ${tlsKey} cannot be used: ${messageOf(error)}.`, hint);
  }
}
