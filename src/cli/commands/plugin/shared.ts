import { formatBytes } from "../../../platform/limits.js";
import { describePermissions } from "../../../protocol/manifest.js";
import type { PackageInfo } from "../../../sdk/plugins/pack.js";
import type { Cell, View } from "../../output/view.js";

export function packageCard(info: PackageInfo, ...more: (readonly [string, Cell])[]): View {
  return {
    kind: "card",
    fields: [
      ["Plugin", `${info.name}@${info.version}`],
      ["Runtime", info.runtime],
      ["Asks to", describePermissions(info.permissions) || "reach nothing"],
      ["Hash", info.hash],
      ["Size", formatBytes(info.size)],
      ...more,
    ],
  };
}
