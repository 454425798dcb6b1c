import type { Login } from "../../../sdk/network/auth.js";
import type { Argument } from "../../command.js";
import type { View } from "../../output/view.js";

export const TARGET = {
  help: "A service's name or a URL (default: the current network's node)",
  optional: true,
} as const satisfies Argument;

export function loginTable(logins: readonly Login[]): View {
  return {
    kind: "table",
    columns: ["Origin", "Token", "Valid", "Name", "Scopes", { title: "Detail", shrink: true }],
    rows: logins.map(({ origin, source, valid, name, scopes, detail }) => [
      origin,
      source,
      valid,
      name,
      scopes?.join(","),
      detail,
    ]),
    empty: "There are no tokens.",
  };
}
