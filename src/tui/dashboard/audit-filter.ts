import { invalid } from "../../platform/errors.js";
import { INTERACTIONS, STATUSES } from "../../protocol/record.js";
import type { AuditFilter } from "../../sdk/audit/records.js";

export const FILTER_EXAMPLE = "filter, as in: word-count failed by:alice since:2h";

/** A status stands for itself, and any other bare word is a capability. */
export function parseFilter(text: string): AuditFilter {
  const filter: AuditFilter = {};
  for (const word of text.match(/\S+/g) ?? []) {
    const [, key, value = word] = /^(by|since|until|type|status|capability):(.+)$/.exec(word) ?? [];
    const status = STATUSES.find((one) => one === value);
    const type = INTERACTIONS.find((one) => one.includes(value.toUpperCase().replaceAll("-", "_")));
    if (key === "by") filter.initiator = value;
    else if (key === "since" || key === "until") filter[key] = value;
    else if (key === "type" && type) filter.type = type;
    else if (status && (key ?? "status") === "status") filter.status = status;
    else if ((key ?? "capability") === "capability") filter.capability = value;
    else {
      const known = key === "type" ? INTERACTIONS : STATUSES;
      throw invalid("bad_choice", `There is no ${key} "${value}".`, `It is one of: ${known.join(", ").toLowerCase()}.`);
    }
  }
  return filter;
}
