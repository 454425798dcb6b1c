import type { Ledger } from "../../ledger/ledger.js";
import {
  capabilitiesQuery,
  type Capability,
  capabilityQuery,
  matchesQuery,
} from "../../ledger/queries/capabilities.js";
import { recordQuery } from "../../ledger/queries/records.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { didYouMean } from "../../platform/suggest.js";
import { unknownCapability, unknownVersion } from "../../protocol/descriptor.js";
import { parseTxHash } from "../../protocol/hash.js";
import { formatUri, isUri, parseUri, type Uri } from "../../protocol/uri.js";
import { ledgerOf } from "../ledger.js";

/** The most names that are searched for a near miss. */
const SUGGESTIONS = 200;

const CAPABILITY_URI_TYPES = ["resource", "tool", "prompt", "memoryservice"];

function typesMeantBy(type: string): string[] {
  if (type === "capability") return CAPABILITY_URI_TYPES;
  return CAPABILITY_URI_TYPES.filter((one) => one === (type === "memory" ? "memoryservice" : type));
}

/** The Go CLI prints `knirv://<type>/<hash of the registration>`. */
function registrationIn(uri: Uri): string | undefined {
  return uri.kind === "legacy_dve" && uri.form === "hash/id" && /^(0x)?[0-9a-f]{64}$/i.test(uri.id)
    ? uri.id
    : undefined;
}

export function namesCapability(uri: Uri): boolean {
  return uri.kind === "canonical" ? typesMeantBy(uri.type).length > 0 : registrationIn(uri) !== undefined;
}

async function matchingIds(ledger: Ledger, name: string): Promise<string[]> {
  if (!isUri(name)) return ledger.read(matchesQuery, { reference: name });
  const uri = parseUri(name);
  const registration = registrationIn(uri);
  const record = registration && (await ledger.read(recordQuery, { id: parseTxHash(registration) }));
  if (uri.kind !== "canonical") return record ? [record.capabilityID] : [];
  const references = typesMeantBy(uri.type).map((type) => formatUri({ id: uri.id, type }));
  return (await Promise.all(references.map((reference) => ledger.read(matchesQuery, { reference })))).flat();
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
  const known = await ledger.read(capabilitiesQuery, { limit: SUGGESTIONS });
  const names = known.flatMap(({ descriptor }) => [descriptor.name, descriptor.id]);
  throw unknownCapability(name, didYouMean(name, names, "See what there is: knirv mcp list"));
}

/** The capability that an id, an unambiguous name or a URI means: its latest version, or the one after `@` or `?version=`. */
export async function findCapability(ctx: Context, reference: string): Promise<Capability> {
  const ledger = await ledgerOf(ctx);
  const [, name = reference, suffix] = /^(.+)@([\w.+-]+)$/.exec(reference) ?? [];
  const uri = isUri(name) ? parseUri(name) : undefined;
  const version = suffix ?? (uri?.kind === "canonical" ? uri.query.version : undefined);
  const id = await resolveId(ledger, name);
  const capability = await ledger.read(capabilityQuery, { id, version: version === "latest" ? undefined : version });
  if (capability) return capability;
  throw unknownVersion(id, version ?? "latest");
}
