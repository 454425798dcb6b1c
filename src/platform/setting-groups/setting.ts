import * as v from "valibot";

export interface Setting {
  help: string;
  schema: v.GenericSchema;
  /** The value when none is set. */
  fallback?: unknown;
}

export function wholeNumber(least: number, most: number): v.GenericSchema<number> {
  const message = `must be a whole number from ${least} to ${most}`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));
}
