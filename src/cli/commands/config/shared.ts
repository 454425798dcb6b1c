import type { SettingInfo } from "../../../sdk/config/settings.js";
import type { Argument } from "../../command.js";
import type { View } from "../../output/view.js";

export const KEY = {
  help: "The setting, as `knirv config list` names it",
  complete: "setting",
} as const satisfies Argument;

export function valueText({ value }: SettingInfo): string {
  return value === null ? "" : typeof value === "string" ? value : JSON.stringify(value);
}

export function changedView(setting: SettingInfo): View {
  return { kind: "note", text: `${setting.key} is now ${valueText(setting) || "unset"}.` };
}
