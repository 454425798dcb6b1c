import type { Context } from "../../platform/context.js";
import { SETTINGS, type SettingValue } from "../../platform/setting-keys.js";
import { getSetting } from "../../platform/settings.js";

/** A broken settings file must not stop the shell in which it could be mended. The commands report it. */
export function preference<Key extends "shell.theme" | "shell.lockAfter">(ctx: Context, key: Key): SettingValue<Key> {
  try {
    return getSetting(ctx, key);
  } catch {
    return SETTINGS[key].fallback as SettingValue<Key>;
  }
}
