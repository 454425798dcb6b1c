import type { Context } from "../../platform/context.js";
import { toKnirvError } from "../../platform/errors.js";

export type Check = "home" | "settings" | "wallets" | "ledger" | "records" | "keychain" | "sandbox" | "servers";

export interface Finding {
  check: Check;
  /** A `problem` stops work or puts keys at risk. A `warning` is worth knowing, and may be as the user wants it. */
  status: "ok" | "warning" | "problem";
  message: string;
  /** Absent when all is well. */
  code?: string;
  fix?: string;
}

/** A finding, before it is filed under its check. */
export type Result = Omit<Finding, "check">;

export function ok(message: string): Result {
  return { status: "ok", message };
}

export function warning(code: string, message: string, fix: string): Result {
  return { status: "warning", code, message, fix };
}

export function problem(code: string, message: string, fix: string): Result {
  return { status: "problem", code, message, fix };
}

/** What `look` finds. Whatever it throws is a problem, so that one fault never hides the next. */
export async function examine(ctx: Context, look: () => Result[] | Promise<Result[]>): Promise<Result[]> {
  try {
    return await look();
  } catch (error) {
    ctx.signal.throwIfAborted();
    const { code, message, hint } = toKnirvError(error);
    return [problem(code, message, hint)];
  }
}

/** `results`, or one that says that all is well if there are none. */
export function orElse(results: Result[], message: string): Result[] {
  return results.length > 0 ? results : [ok(message)];
}

/** A path as one word of a shell command. */
export function quoted(path: string): string {
  return /^[\w./:@+-]+$/.test(path) ? path : `'${path.replaceAll("'", String.raw`'\''`)}'`;
}
