import * as v from "valibot";
import { invalid } from "../../platform/errors.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { parseDuration } from "../../platform/time.js";
import { parseAmount } from "../../protocol/amount.js";
import { checkPermission, type Terms, TermsSchema } from "../../protocol/certificate.js";

export const GrantSchema = v.strictObject({
  /** Globs over capability ids. */
  allow: v.optional(v.array(v.string())),
  permissions: v.optional(v.array(v.string())),
  /** NRN. */
  budget: v.optional(v.string()),
  maxPerCall: v.optional(v.string()),
  /** Such as `10/m` or `500/12h`. */
  rate: v.optional(v.string()),
  /** A length of time, such as `1h`. */
  expires: v.optional(v.string()),
});

/** What an agent may do, as people write it. A role is a grant with a name. */
export type Grant = v.InferOutput<typeof GrantSchema>;

export interface ParsedGrant extends Pick<Terms, "allow" | "permissions" | "maxPerCall" | "rate"> {
  budget: bigint | undefined;
  lifetimeMs: number | undefined;
}

const UNITS: Record<string, string> = { sec: "s", second: "s", min: "m", minute: "m", hour: "h", day: "d", week: "w" };

function parseRate(text: string): Terms["rate"] {
  const [, calls, count, unit = ""] =
    /^(\d{1,9}) ?\/ ?(\d{0,6}) ?([smhdw]|sec|second|min|minute|hour|day|week)$/.exec(text.trim()) ?? [];
  const hint = "Write it like 10/m, 500/h or 5/30s.";
  if (calls === undefined) throw invalid("bad_rate", `"${text}" is not a rate.`, hint);
  const seconds = parseDuration(`${count || 1}${UNITS[unit] ?? unit}`) / 1000;
  return parseShape(
    TermsSchema.entries.rate,
    { calls: Number(calls), seconds },
    rejectIn("The rate", "bad_rate", hint),
  );
}

/** Lists add up. For the rest, a later grant's value wins. */
export function mergeGrants(grants: readonly Grant[]): Grant {
  const last = (key: "budget" | "maxPerCall" | "rate" | "expires"): string | undefined =>
    grants.findLast((grant) => grant[key] !== undefined)?.[key];
  const all = (key: "allow" | "permissions"): string[] => [...new Set(grants.flatMap((grant) => grant[key] ?? []))];
  const limits = {
    budget: last("budget"),
    maxPerCall: last("maxPerCall"),
    rate: last("rate"),
    expires: last("expires"),
  };
  return { allow: all("allow"), permissions: all("permissions"), ...limits };
}

export function parseGrant({ allow = [], permissions = [], budget, maxPerCall, rate, expires }: Grant): ParsedGrant {
  permissions.forEach(checkPermission);
  const hint = "Give up to 100, each one line of at most 128 characters.";
  return {
    allow: parseShape(TermsSchema.entries.allow, allow, rejectIn("--allow", "bad_glob", hint)),
    permissions: parseShape(
      TermsSchema.entries.permissions,
      permissions,
      rejectIn("--permission", "bad_permission", hint),
    ),
    budget: budget === undefined ? undefined : parseAmount(budget),
    maxPerCall: maxPerCall === undefined ? undefined : parseAmount(maxPerCall),
    rate: rate === undefined ? undefined : parseRate(rate),
    lifetimeMs: expires === undefined ? undefined : parseDuration(expires),
  };
}
