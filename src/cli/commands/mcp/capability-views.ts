import * as v from "valibot";
import { invalid } from "../../../platform/errors.js";
import { getKey } from "../../../platform/json.js";
import { KINDS } from "../../../protocol/descriptor.js";
import { describePermissions, PermissionsSchema } from "../../../protocol/manifest.js";
import type { CapabilityInfo, CapabilitySummary } from "../../../sdk/capabilities/list.js";
import type { Argument, Call, Option } from "../../command.js";
import { describeFields } from "../../output/fields.js";
import { addressNamer } from "../../output/names.js";
import type { Cell, View } from "../../output/view.js";

export const CAPABILITY = {
  help: "An id, a name or a URI, with an optional @version",
  complete: "capability",
} as const satisfies Argument;

export const ID_OPTION = {
  help: "The Go CLI's way to name the capability",
  value: "id",
  hidden: true,
} as const satisfies Option;

export const TYPE_OPTION = { help: "Only this type", value: "type", choices: KINDS } as const satisfies Option;

export function namedCapability(byOption: string | undefined, byArgument: string | undefined): string {
  const reference = byOption ?? byArgument;
  if (reference !== undefined) return reference;
  throw invalid("missing_argument", "<capability> is required.", "See what there is: knirv mcp list");
}

export const LISTING_OPTIONS = {
  type: TYPE_OPTION,
  owner: { help: "Only those of this address or wallet", value: "who", complete: "wallet" },
  after: { help: "Start after this id, for the next page", value: "id", complete: "capability" },
} as const satisfies Record<string, Option>;

export function capabilityTable(
  capabilities: readonly CapabilitySummary[],
  call: Pick<Call, "ctx" | "out">,
  empty: string,
): View {
  const nameOf = addressNamer(call);
  return {
    kind: "table",
    columns: [
      "Id",
      "Version",
      { title: "Price", align: "right" },
      { title: "Uses", align: "right" },
      { title: "Owner", shrink: true },
      { title: "Description", shrink: true },
    ],
    rows: capabilities.map(({ id, version, price, uses, owner, description }) => [
      id,
      version,
      price,
      uses,
      nameOf(owner),
      description,
    ]),
    empty,
  };
}

export function capabilityFields(capability: CapabilityInfo): [string, Cell][] {
  const { type, kind, descriptor } = capability;
  const access = getKey(descriptor.customMetadata?.memory, "access") ?? "private";
  const { runtime, permissions } = descriptor.customMetadata ?? {};
  const asked = v.safeParse(PermissionsSchema, permissions);
  return [
    ["Description", capability.description],
    ["Id", capability.id],
    ["URI", capability.uri],
    ["Type", kind === type ? type : `${type} / ${kind}`],
    ["Owner", capability.owner],
    ["Price", `${capability.price} NRN`],
    ["Uses", capability.uses],
    ["Input", describeFields(capability.inputSchema)],
    ["Output", describeFields(capability.outputSchema)],
    ["Template", descriptor.template],
    ["Runs", kind === "PROCEDURE" ? undefined : descriptor.executionPointer],
    ["Runtime", typeof runtime === "string" ? runtime : undefined],
    ["Asks to", asked.success ? describePermissions(asked.output) || "reach nothing" : undefined],
    ["Hosted at", descriptor.hosting?.url],
    ["Content", capability.contentHash],
    ["Locations", descriptor.schema?.locationHints?.join(" ")],
    ["Access", type === "MEMORY_SERVICE" && typeof access === "string" ? access : undefined],
    ["Data", capability.dataFolder],
    ["Published", capability.publishedAt],
    ["Versions", capability.versions.map(({ version }) => version).join(", ")],
  ];
}
