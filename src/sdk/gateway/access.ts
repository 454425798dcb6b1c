import { recordsQuery } from "../../ledger/queries/records.js";
import type { Context } from "../../platform/context.js";
import { denied, type KnirvError } from "../../platform/errors.js";
import { matchesCapability } from "../../protocol/glob.js";
import { certificateOf } from "../agents/agent.js";
import { statusOf } from "../agents/describe.js";
import { ledgerOf } from "../ledger.js";

/** What a gateway may offer now. The ledger checks each call again, so this only keeps the lists honest. */
export interface Access {
  /** Changes whenever the registry or the certificate does. */
  stamp: string;
  /** False once the certificate is revoked or has expired. */
  active: boolean;
  /** Globs that between them cover every id that is permitted. */
  globs: readonly string[];
  /** `alias` is a server's own name for the item, which `--allow` may use too. */
  permits(id: string, alias?: string): boolean;
}

export async function readAccess(ctx: Context, allow: readonly string[]): Promise<Access> {
  const ledger = await ledgerOf(ctx);
  const standing = ctx.choices.agent === undefined ? undefined : await certificateOf(ctx, ctx.choices.agent);
  const active = !standing || statusOf(standing, ctx.now()) === "active";
  const newest = await Promise.all(
    (["CAPABILITY_REGISTRATION", "CAPABILITY_UPDATE"] as const).map((type) =>
      ledger.read(recordsQuery, { type, limit: 1 }),
    ),
  );
  const granted = standing?.terms.allow ?? ["*"];
  return {
    stamp: JSON.stringify([standing?.id, active, newest.flat().map(({ id }) => id)]),
    active,
    globs: allow.length > 0 ? allow : granted,
    permits: (id, alias = id) =>
      matchesCapability(granted, id) &&
      (allow.length === 0 || [id, alias].some((one) => matchesCapability(allow, one))),
  };
}

export function notOffered(id: string): KnirvError {
  const hint = "Use something that is listed, or ask the user to allow it.";
  return denied("not_permitted", `This gateway is not allowed to use ${id}.`, hint);
}
