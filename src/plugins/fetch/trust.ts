import type { Context } from "../../platform/context.js";
import { denied, type KnirvError } from "../../platform/errors.js";
import { getSetting } from "../../platform/settings.js";

/** Whether the user lets what strangers name reach this machine's files and private addresses. */
export function allowsPrivate(ctx: Context): boolean {
  return /^(1|true)$/i.test(ctx.env.KNIRV_ALLOW_PRIVATE ?? "") || getSetting(ctx, "fetch.allowPrivate");
}

export function privateLocation(problem: string): KnirvError {
  const hint = "If you trust it, set KNIRV_ALLOW_PRIVATE=1, or run: knirv config set fetch.allowPrivate true";
  return denied("private_location", `${problem}.`, hint);
}
