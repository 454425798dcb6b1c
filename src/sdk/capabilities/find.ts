import type { Ledger } from "../../ledger/ledger.js";
import {
  capabilitiesQuery,
  type Capability,
  capabilityQuery,
  matchesQuery,
} from "../../ledger/queries/capabilities.js";
import { MAX_PAGE } from "../../ledger/queries/query.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { didYouMean } from "../../platform/suggest.js";
import { unknownCapability, unknownVersion } from "../../protocol/descriptor.js";
import { isUri, parseUri } from "../../protocol/uri.js";
import { ledgerOf } from "../ledger.js";

async function matchingIds(ledger: Ledger, name: string): Promise<string[]> {
  if (!isUri(name)) return ledger.read(matchesQuery, { reference: name });
  const uri = parseUri(name);
  return uri.kind === "canonical" ? ledger.read(matchesQuery, { reference: `knirv://${uri.id}.${uri.type}/` }) : [];
}

async function resolveId(ledger: Ledger, name: string): Promise<string> {
  const ids = await matchingIds(ledger, name);
  // Only a full id wins outright. Otherwise anyone could take over a bare name by registering it as an id.
  if (name.includes(".") && ids.includes(name)) return name;
  const [only, ...others] = ids;
  if (only !== undefined && others.length === 0) return only;
  if (only !== undefined) {
    throw invalid(
      "ambiguous_capability",
      `"${name}" could mean ${ids.slice(0, 10).join(" or ")}.`,
      "Give its full id or its URI.",
    );
  }
  const known = await ledger.read(capabilitiesQuery, { limit: MAX_PAGE });
  const names = known.flatMap(({ descriptor }) => [descriptor.name, descriptor.id]);
  throw unknownCapability(name, didYouMean(name, names, "See what there is: knirv mcp list"));
}

/** The capability that an id, an unambiguous name or a URI means: its latest version, or the one after `@`. */
export async function findCapability(ctx: Context, reference: string): Promise<Capability> {
  const ledger = await ledgerOf(ctx);
  const [, name = reference, version] = /^(.+)@([\w.+-]+)$/.exec(reference) ?? [];
  const id = await resolveId(ledger, name);
  const capability = await ledger.read(capabilityQuery, { id, version: version === "latest" ? undefined : version });
  if (capability) return capability;
  throw unknownVersion(id, version ?? "latest");
}
