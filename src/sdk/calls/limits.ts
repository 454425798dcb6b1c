import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { SETTINGS } from "../../platform/setting-keys.js";
import { getSetting } from "../../platform/settings.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import type { Limits } from "../../plugins/sandbox.js";

const DAY_MS = 86_400_000;

/** Limits for one call, in place of the settings. */
export interface LimitChoices {
  timeoutMs?: number | undefined;
  /** MiB. */
  maxMemory?: number | undefined;
  /** MiB. */
  maxOutput?: number | undefined;
}

export function limitsOf(ctx: Context, choices: LimitChoices): Limits {
  const mebibytes = (key: "limits.memory" | "limits.output", flag: string, chosen: number | undefined): number =>
    MIB *
    parseShape(
      SETTINGS[key].schema,
      chosen ?? getSetting(ctx, key),
      rejectIn(flag, "bad_limit", "Give a number of MiB."),
    );
  const timeoutMs = choices.timeoutMs ?? 1000 * getSetting(ctx, "limits.timeout");
  if (!(timeoutMs > 0 && timeoutMs <= DAY_MS))
    throw invalid("bad_limit", "A call may run for at most a day.", "Lower --timeout.");
  return {
    timeoutMs,
    memoryBytes: mebibytes("limits.memory", "--max-memory", choices.maxMemory),
    outputBytes: mebibytes("limits.output", "--max-output", choices.maxOutput),
  };
}
