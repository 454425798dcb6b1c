import * as v from "valibot";

export interface Setting {
  help: string;
  schema: v.GenericSchema;
  /** The value when none is set. */
  fallback?: unknown;
}

function wholeNumber(least: number, most: number): v.GenericSchema<number> {
  const message = `must be a whole number from ${least} to ${most}`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));
}

/** Every setting, by its dotted path in the settings file. */
export const SETTINGS = {
  wallet: { help: "The default wallet; the oldest when unset", schema: v.string() },
  "limits.timeout": { help: "Seconds that a call may run", schema: wholeNumber(1, 86_400), fallback: 30 },
  "limits.memory": { help: "MiB of memory that a plugin may use", schema: wholeNumber(16, 2048), fallback: 256 },
  "limits.output": { help: "MiB of output that a call may return", schema: wholeNumber(1, 256), fallback: 16 },
} as const satisfies Record<string, Setting>;

export type SettingKey = keyof typeof SETTINGS;

export type SettingValue<Key extends SettingKey> =
  | v.InferOutput<(typeof SETTINGS)[Key]["schema"]>
  | ((typeof SETTINGS)[Key] extends { fallback: unknown } ? never : undefined);
