import type { Context } from "../../../platform/context.js";
import { invalid } from "../../../platform/errors.js";
import { parseAmount } from "../../../protocol/amount.js";
import type { Published } from "../../../sdk/capabilities/publish.js";
import type { RegisterRequest } from "../../../sdk/capabilities/register.js";
import type { Option, OptionValues } from "../../command.js";
import { DATA, readData } from "../../options.js";
import type { View } from "../../output/view.js";
import { PASSWORD_OPTION, withPasswordFlag } from "../wallet/shared.js";
import { TYPE_OPTION } from "./capability-views.js";

/** A bare whole number is base units, as in the Go CLI. */
function parseFee(text: string): bigint {
  if (/^\d{1,15}$/.test(text)) return BigInt(text);
  if (/\.|NRN$/i.test(text)) return parseAmount(text);
  throw invalid("bad_amount", `"${text}" is not a fee.`, "Write base units, like 1000, or NRN, like 0.001.");
}

export const SIGNING_OPTIONS = {
  price: { help: "The price of one call", value: "NRN" },
  fee: {
    help: "The transaction's fee, in base units or as 0.001 NRN (default: the chain's)",
    value: "units",
    parse: parseFee,
  },
  from: { help: "The Go CLI's name for --wallet", value: "who", hidden: true },
  password: PASSWORD_OPTION,
} as const satisfies Record<string, Option>;

export const PUBLISH_OPTIONS = {
  ...SIGNING_OPTIONS,
  type: { ...TYPE_OPTION, help: "What it is, where its fields do not say" },
  descriptor: { help: "The descriptor, or its JSON or YAML file", value: DATA, complete: "file" },
  plugin: { help: "The plugin that backs it", value: "path", complete: "file" },
  file: { help: "A resource's content", value: "path", complete: "file" },
  locationHint: { help: "A place that has its content: https, ipfs or a file", value: "url", multiple: true },
  id: { help: "Its id (default: its name and type)", value: "id" },
  name: { help: "Its name", value: "name" },
  version: { help: "Its version", value: "version" },
  description: { help: "What it does", value: "text" },
  hostedAt: { help: "The gateway that runs it for paying callers, or none", value: "url", aliases: ["endpoint"] },
  executor: { help: "Who signs for that gateway (default: the owner)", value: "who", complete: "agent" },
} as const satisfies Record<string, Option>;

export function signingContext(ctx: Context, { from, password }: OptionValues<typeof SIGNING_OPTIONS>): Context {
  return withPasswordFlag(from === undefined ? ctx : { ...ctx, choices: { ...ctx.choices, wallet: from } }, password);
}

/** A descriptor's file is passed on by its path, because the paths in it start from its folder. */
export async function publishRequest(
  ctx: Context,
  source: string | undefined,
  { descriptor, locationHint, ...options }: OptionValues<typeof PUBLISH_OPTIONS>,
): Promise<RegisterRequest> {
  const given = source === "-" ? source : descriptor;
  const isInline = given === "-" || /^\s*\{/.test(given ?? "");
  const document = isInline ? await readData(ctx, "--descriptor", given) : given?.replace(/^@/, "");
  // The Go CLI also takes a list with commas.
  const locationHints = locationHint.flatMap((hint) => hint.split(/,(?=[a-z]+:\/\/)/));
  return { ...options, source: source === "-" ? undefined : source, descriptor: document, locationHints };
}

export function publishedView(verb: string, capability: Published): View {
  return {
    kind: "card",
    title: `${verb} ${capability.name} ${capability.version}`,
    fields: [
      ["Id", capability.id],
      ["URI", capability.uri],
      ["Owner", capability.owner],
      ["Price", `${capability.price} NRN`],
      ["Content", capability.contentHash],
      ["Record", capability.recordId],
    ],
  };
}
