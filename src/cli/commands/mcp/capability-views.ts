import { KINDS } from "../../../protocol/descriptor.js";
import type { CapabilitySummary } from "../../../sdk/capabilities/list.js";
import type { Argument, Call, Option } from "../../command.js";
import { addressNamer } from "../../output/names.js";
import type { View } from "../../output/view.js";

export const CAPABILITY = {
  help: "An id, a name or a URI, with an optional @version",
  complete: "capability",
} as const satisfies Argument;

export const LISTING_OPTIONS = {
  type: { help: "Only this type", value: "type", choices: KINDS },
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
    rows: capabilities.map(({ id, version, price, uses, owner, description }) => [id, version, price, uses, nameOf(owner), description]),
    empty,
  };
}
