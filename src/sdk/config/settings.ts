import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { parseJson } from "../../platform/parse-json.js";
import { type Setting, type SettingKey, SETTINGS } from "../../platform/setting-keys.js";
import { getSetting, setSetting, storedSetting } from "../../platform/settings.js";
import { didYouMean } from "../../platform/suggest.js";
import { currentWallet } from "../wallet/choose.js";

export interface SettingInfo {
  key: SettingKey;
  value: Json;
  source: "file" | "default";
  description: string;
}

function parseKey(key: string): SettingKey {
  if (Object.hasOwn(SETTINGS, key)) return key as SettingKey;
  throw invalid(
    "unknown_setting",
    `There is no setting "${key}".`,
    didYouMean(key, Object.keys(SETTINGS), "List them with: knirv config list"),
  );
}

export function getConfig(ctx: Context, name: string): SettingInfo {
  const key = parseKey(name);
  const source = storedSetting(ctx, key) === undefined ? "default" : "file";
  return { key, value: getSetting(ctx, key) ?? null, source, description: SETTINGS[key].help };
}

export function listConfig(ctx: Context): SettingInfo[] {
  return Object.keys(SETTINGS).map((key) => getConfig(ctx, key));
}

/** `text` stays text for a setting that takes text, and is read as JSON otherwise. `undefined` unsets it. */
export async function setConfig(ctx: Context, name: string, text: string | undefined): Promise<SettingInfo> {
  const key = parseKey(name);
  const { schema }: Setting = SETTINGS[key];
  const isJson = text !== undefined && !v.is(schema, text) && /^(-?[\d.]+$|true$|false$|[[{])/.test(text);
  const value = isJson ? parseJson(text, key) : text;
  await setSetting(ctx, key, key === "wallet" && text !== undefined ? currentWallet(ctx, text).name : value);
  return getConfig(ctx, key);
}
