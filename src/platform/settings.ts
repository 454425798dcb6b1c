import { join } from "node:path";
import type { Context } from "./context.js";
import { editJsonFile, readJsonObject } from "./edit-json.js";
import { getKey, type Json } from "./json.js";
import { type Setting, type SettingKey, SETTINGS, type SettingValue } from "./setting-keys.js";
import { parseShape, rejectIn } from "./shape.js";

export function settingsPath(ctx: Context): string {
  return join(ctx.paths.config, "settings.json");
}

/** What the settings file holds for `key`, unchecked. */
export function storedSetting(ctx: Context, key: SettingKey): Json | undefined {
  return key.split(".").reduce<Json | undefined>(getKey, readJsonObject(settingsPath(ctx)));
}

export function getSetting<Key extends SettingKey>(ctx: Context, key: Key): SettingValue<Key> {
  const { schema, fallback }: Setting = SETTINGS[key];
  const stored = storedSetting(ctx, key);
  const hint = `Correct it with: knirv config set ${key} <value>`;
  const reject = rejectIn(`${settingsPath(ctx)}, "${key}"`, "bad_setting", hint);
  return (stored === undefined ? fallback : parseShape(schema, stored, reject)) as SettingValue<Key>;
}

/** Stores a checked value, or with `undefined` goes back to the default. */
export async function setSetting(ctx: Context, key: SettingKey, value: Json | undefined): Promise<void> {
  const { schema, help }: Setting = SETTINGS[key];
  if (value !== undefined) parseShape(schema, value, rejectIn(key, "bad_setting", `${key} sets this: ${help}.`));
  await editJsonFile(ctx, settingsPath(ctx), () => [[key.split("."), value]]);
}
