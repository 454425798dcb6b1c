import { PERMISSION_FORMS } from "../../../protocol/certificate.js";
import type { AgentInfo, CertificateInfo } from "../../../sdk/agents/describe.js";
import type { Grant } from "../../../sdk/agents/grant.js";
import type { Argument, Option, OptionValues } from "../../command.js";
import type { View } from "../../output/view.js";

export const AGENT = {
  help: "An agent's name or address, or a certificate's id",
  complete: "agent",
} as const satisfies Argument;

export const MORE_GLOBS = {
  help: "Further globs, as after --allow",
  optional: true,
  variadic: true,
} as const satisfies Argument;

export const GRANT_OPTIONS = {
  allow: {
    help: "Allow the capabilities whose ids fit this; * is any text",
    value: "glob",
    multiple: true,
    complete: "capability",
  },
  permission: { help: `Also allow one of: ${PERMISSION_FORMS.join(", ")}`, value: "permission", multiple: true },
  budget: { help: "The most to spend in all, fees included", value: "NRN" },
  maxPerCall: { help: "The highest price of one call", value: "NRN", aliases: ["perCall", "maxPrice"] },
  rate: { help: "The most calls in a length of time, like 10/m", value: "n/time" },
  expires: { help: "How long it lasts (default: 24h)", value: "time" },
} as const satisfies Record<string, Option>;

export function grantOf(options: OptionValues<typeof GRANT_OPTIONS>, moreGlobs: readonly string[]): Grant {
  const { allow, permission: permissions, budget, maxPerCall, rate, expires } = options;
  return { allow: [...allow, ...moreGlobs], permissions, budget, maxPerCall, rate, expires };
}

export function certificateCard(info: CertificateInfo & Partial<AgentInfo>, title: string): View {
  const { spent, budget, maxPerCall, rate } = info;
  return {
    kind: "card",
    title,
    fields: [
      ["Status", info.status],
      ["Address", info.address],
      ["Issuer", info.issuer],
      ["Allows", info.allow.join(" ")],
      ["Permissions", info.permissions.join(" ")],
      ["Budget", spent === undefined ? `${budget} NRN` : `${info.remaining} of ${budget} NRN left`],
      ["Per call", maxPerCall && `at most ${maxPerCall} NRN`],
      ["Rate", rate && `${rate.calls} in ${rate.seconds} s`],
      ["Calls", info.calls || undefined],
      ["Expires", info.expiresAt],
      ["Certificate", info.certificate],
    ],
  };
}
