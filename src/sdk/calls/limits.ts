import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { SETTINGS } from "../../platform/setting-keys.js";
import { getSetting } from "../../platform/settings.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { type Limits, timedOut } from "../../plugins/sandbox.js";

const DAY_MS = 86_400_000;
/** For a download or a whole procedure, which the usual timeout would cut short. */
export const LONG_TIMEOUT_MS = DAY_MS / 4;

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

/** Runs `work` with a signal that also aborts when the call's time is up. */
export async function withinTimeLimit<T>(
  { limits, signal }: { limits: Limits; signal: AbortSignal },
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const timer = AbortSignal.timeout(limits.timeoutMs);
  try {
    return await work(AbortSignal.any([signal, timer]));
  } catch (error) {
    throw timer.aborted ? timedOut(limits) : error;
  }
}
