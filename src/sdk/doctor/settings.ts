import type { Context } from "../../platform/context.js";
import { readJsonObject } from "../../platform/edit-json.js";
import { isObject, type JsonObject } from "../../platform/json.js";
import { type SettingKey, SETTINGS } from "../../platform/setting-keys.js";
import { getSetting, settingsPath } from "../../platform/settings.js";
import { didYouMean } from "../../platform/suggest.js";
import { readPins } from "../../remote/light/pins.js";
import { listRoles } from "../agents/roles.js";
import { listGatewayTokens } from "../gateway/tokens.js";
import { LOCAL, profileNames } from "../network/choice.js";
import { readProfile } from "../network/profile-file.js";
import { allEntries } from "../plugins/shelf.js";
import { examine, orElse, type Result, warning } from "./finding.js";

const KEYS = Object.keys(SETTINGS) as SettingKey[];

function unknownKeys(stored: JsonObject, prefix = ""): string[] {
  return Object.entries(stored).flatMap(([name, value]) => {
    const key = prefix + name;
    // "limits.timeout" written as one name is not read: a dot stands for nesting.
    if (name.includes(".")) return [key];
    if (Object.hasOwn(SETTINGS, key) || key === "$schema") return [];
    return isObject(value) && KEYS.some((known) => known.startsWith(`${key}.`)) ? unknownKeys(value, `${key}.`) : [key];
  });
}

function ignored(path: string, key: string): Result {
  const fix = Object.hasOwn(SETTINGS, key)
    ? `Remove it, and run: knirv config set ${key} <value>`
    : didYouMean(key, KEYS, "Remove it. See the settings with: knirv config list");
  return warning("unknown_setting", `${path} has "${key}", which is not read.`, fix);
}

/** The problems that come of making each of these reads. */
async function readAll(ctx: Context, reads: (() => unknown)[]): Promise<Result[]> {
  return (await Promise.all(reads.map((read) => examine(ctx, () => (read(), []))))).flat();
}

export async function checkSettings(ctx: Context): Promise<Result[]> {
  const path = settingsPath(ctx);
  const settings = await examine(ctx, async () => [
    ...unknownKeys(readJsonObject(path)).map((key) => ignored(path, key)),
    ...(await readAll(
      ctx,
      KEYS.map((key) => () => getSetting(ctx, key)),
    )),
  ]);
  const networks = await examine(ctx, () =>
    readAll(
      ctx,
      profileNames(ctx).flatMap((name) => (name === LOCAL ? [] : [() => readProfile(ctx, name)])),
    ),
  );
  const others = await readAll(
    ctx,
    [listRoles, allEntries, listGatewayTokens, readPins].map((read) => () => read(ctx)),
  );
  return orElse([...settings, ...networks, ...others], "Settings, networks, roles and grants can be read.");
}
