import { invalid } from "./errors.js";

const UNIT_MS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 3.6e6, d: 8.64e7, w: 6.048e8 };
const DURATION = /^(\d{1,9}(?:\.\d{1,3})?)(ms|s|m|h|d|w)?$/;
const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** Milliseconds from `90s`, `15m`, `1.5h`, `7d` or `2w`. A bare number is seconds. */
export function parseDuration(text: string): number {
  const [, count, unit = "s"] = DURATION.exec(text.trim()) ?? [];
  const milliseconds = Math.round(Number(count) * (UNIT_MS[unit] ?? 0));
  if (milliseconds > 0) return milliseconds;
  throw invalid("bad_duration", `"${text}" is not a length of time.`, "Write it like 30s, 15m, 2h or 7d.");
}

/** Unix milliseconds from an ISO 8601 date or time (UTC unless it has a zone), or from a duration ago. */
export function parsePastTime(text: string, now: number): number {
  if (DURATION.exec(text)?.[2] !== undefined) return Math.max(0, now - parseDuration(text));
  const [, date = "", time = "00:00", zone = "Z"] = INSTANT.exec(text.trim()) ?? [];
  const instant = Date.parse(`${date}T${time}${zone}`);
  // Date.parse reads 30 February as a day in March.
  if (Number.isFinite(instant) && new Date(date).toISOString().startsWith(date)) return instant;
  const hint = "Write it like 2026-01-31, 2026-01-31T09:30Z, or 2h for two hours ago.";
  throw invalid("bad_time", `"${text}" is not a date or a time.`, hint);
}

/** ISO 8601 in UTC, to the second. */
export function formatTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/\.\d+Z$/, "Z");
}
