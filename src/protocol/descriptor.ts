import * as v from "valibot";
import { type KnirvError, notFound } from "../platform/errors.js";
import { AddressSchema } from "./address.js";
import { AmountSchema } from "./amount.js";
import { ContentHashSchema } from "./hash.js";
import { decodePayload, encodePayload, JsonObjectSchema, omittable, textSchema } from "./payload.js";
import { malformed, type Transaction } from "./transaction.js";
import { deriveUriId, formatUri } from "./uri.js";

export const REGISTER = "register_capability_txn";
export const UPDATE = "update_capability_txn";

export const CAPABILITY_TYPES = ["RESOURCE", "TOOL", "PROMPT", "MEMORY_SERVICE"] as const;
export const RESOURCE_TYPES = [
  "FILE",
  "API",
  "PLUGIN",
  "GENERATED_DOCUMENT",
  "DATASET",
  "MODEL_ARTIFACT",
  "SERVICE",
] as const;

export type CapabilityType = (typeof CAPABILITY_TYPES)[number];

/** All that a capability can be looked for as. A procedure is a TOOL, and the resource types are RESOURCEs. */
export const KINDS = [...CAPABILITY_TYPES, "PROCEDURE", ...RESOURCE_TYPES] as const;
export type Kind = (typeof KINDS)[number];

/** The `executionPointer` of a TOOL whose steps are in `customMetadata.procedure`. */
export const PROCEDURE_FORMAT = "knirv.procedure.v1";
/** The `executionPointer` of an MCP server's tool, prompt or resource, whose definition is in `customMetadata.mcp`. */
export const SERVER_FORMAT = "knirv.mcp.v1";

/** Unicode's Cc, Cf, Zl and Zp, written out: the ledger's rules must not change with the runtime's Unicode version. */
const INVISIBLE = [
  String.raw`\u0000-\u001F\u007F-\u009F\u00AD\u0600-\u0605\u061C\u06DD\u070F\u0890-\u0891\u08E2\u180E\u200B-\u200F`,
  String.raw`\u2028-\u202E\u2060-\u2064\u2066-\u206F\uFEFF\uFFF9-\uFFFB`,
  String.raw`\u{110BD}\u{110CD}\u{13430}-\u{1343F}\u{1BCA0}-\u{1BCA3}\u{1D173}-\u{1D17A}\u{E0001}\u{E0020}-\u{E007F}`,
].join("");

/** A name or an id. Control and invisible characters would let one pass for another. */
export const LabelSchema = v.pipe(
  textSchema(128),
  v.regex(new RegExp(`^(?! )[^${INVISIBLE}]+(?<! )$`, "u"), "must be one line of visible text"),
);

export const VersionSchema = v.pipe(
  v.string(),
  v.regex(/^[0-9A-Za-z][0-9A-Za-z.+_-]{0,63}$/, "must be a version such as 1.0.0"),
);

/** A content hash as people and other clients write it: also bare hex, in either case. */
export const GivenHashSchema = v.pipe(
  v.string(),
  v.transform((hash) => hash.toLowerCase().replace(/^(?:0x)?(?=[0-9a-f]{64}$)/, "sha256:")),
  ContentHashSchema,
);

const text = omittable(v.string());

/** A capability as its owner signed it. Fields that we do not know are kept. */
export const DescriptorSchema = v.looseObject({
  id: LabelSchema,
  capabilityType: v.picklist(CAPABILITY_TYPES),
  name: LabelSchema,
  owner: AddressSchema,
  version: VersionSchema,
  description: v.nullish(textSchema(16_384), ""),
  /** The price of one call. */
  gasFeeNRN: v.nullish(AmountSchema, 0),
  timestamp: omittable(v.union([v.number(), v.string()])),
  customMetadata: omittable(JsonObjectSchema),

  resourceType: omittable(v.picklist(RESOURCE_TYPES)),
  contentHash: text,
  schema: omittable(
    v.looseObject({
      summary: text,
      accessInfo: omittable(v.unknown()),
      locationHints: omittable(v.array(v.string())),
      manifestFile: text,
      executableFile: text,
      outputDirectoryHint: text,
    }),
  ),

  inputSchemaJSON: text,
  outputSchemaJSON: text,
  executionPointer: text,

  template: text,
  parametersSchemaJSON: text,

  graphSchema: omittable(v.unknown()),

  /** The gateway that runs it for paying callers, and who signs for that gateway if its owner does not. */
  hosting: omittable(
    v.object({
      url: v.pipe(
        textSchema(2048),
        v.regex(/^https?:\/\/[^\s/@]+(\/\S*)?$/, "must be an http or https URL without a password"),
      ),
      executor: omittable(AddressSchema),
    }),
  ),
});

export type Descriptor = v.InferOutput<typeof DescriptorSchema>;

/** The narrowest name for what a capability is. */
export function kindOf(descriptor: Pick<Descriptor, "capabilityType" | "resourceType" | "executionPointer">): Kind {
  const { capabilityType, resourceType, executionPointer } = descriptor;
  if (capabilityType === "TOOL" && executionPointer === PROCEDURE_FORMAT) return "PROCEDURE";
  return (capabilityType === "RESOURCE" ? resourceType : undefined) ?? capabilityType;
}

export function unknownCapability(id: string, hint = "See what there is: knirv mcp list"): KnirvError {
  return notFound("capability_not_found", `There is no capability "${id}".`, hint);
}

export function unknownVersion(id: string, version: string): KnirvError {
  return notFound("version_not_found", `${id} has no version ${version}.`, `See its versions: knirv mcp info ${id}`);
}

/** A name as it appears in an id: lower case, spaces as dashes, and nothing outside `a-z0-9_-`. */
export function slugOf(name: string): string {
  return name
    .toLowerCase()
    .replaceAll(" ", "-")
    .replace(/[^a-z0-9_-]/g, "");
}

/** A name with no Latin letter or digit gets a derived label. */
function labelOf(name: string): string {
  const slug = slugOf(name);
  return /[a-z0-9]/.test(slug) ? slug : deriveUriId(name);
}

/** The usual id, such as `price-oracle.tool`. */
export function capabilityIdOf(name: string, type: CapabilityType): string {
  return `${labelOf(name)}.${type.toLowerCase()}`;
}

/** The id under which something outside the registry is recorded, such as `nightly-build.external`. */
export function externalIdOf(name: string): string {
  return `${labelOf(name.replace(/\.external$/, ""))}.external`;
}

/** A node takes any id, so one that is not of the usual form is hashed to fit a URI's host. */
export function capabilityUriOf({ id, capabilityType }: Pick<Descriptor, "id" | "capabilityType">): string {
  const [, label, suffix] = /^([a-z0-9_-]+)\.([a-z_]+)$/.exec(id) ?? [];
  const usual = label !== undefined && suffix === capabilityType.toLowerCase();
  return formatUri({ id: usual ? label : deriveUriId(id), type: capabilityType.toLowerCase().replace("_", "") });
}

function flatFields({
  id,
  name,
  owner,
  version,
  description,
  capabilityType,
  gasFeeNRN,
}: Descriptor): Record<string, unknown> {
  return { capabilityID: id, name, owner, version, description, capabilityType, gasFeeNRN };
}

/** The payload of a registration or an update. */
export function encodeDescriptorPayload(descriptor: Descriptor): Uint8Array {
  return encodePayload({ ...flatFields(descriptor), capabilityDescriptor: descriptor });
}

const PayloadSchema = v.pipe(
  v.looseObject({ capabilityDescriptor: omittable(JsonObjectSchema), descriptor: omittable(JsonObjectSchema) }),
  v.transform((flat): Record<string, unknown> => {
    const { capabilityID: id, name, owner, version, description, capabilityType, gasFeeNRN } = flat;
    const nested = flat.capabilityDescriptor ?? flat.descriptor;
    const merged = { name, owner, version, description, capabilityType, gasFeeNRN, ...nested, id: nested?.id || id };
    return { flat, capabilityDescriptor: merged };
  }),
  v.object({ flat: v.record(v.string(), v.unknown()), capabilityDescriptor: DescriptorSchema }),
);

/** The descriptor in a registration or an update. Where a field is given twice, both must agree. */
export function decodeDescriptorPayload(tx: Transaction): Descriptor {
  const { flat, capabilityDescriptor: descriptor } = decodePayload(tx, PayloadSchema);
  for (const [field, value] of Object.entries(flatFields(descriptor))) {
    const given = flat[field] ?? "";
    if (given !== "" && given !== (typeof value === "bigint" ? Number(value) : value)) {
      throw malformed(`its "${field}" differs from its descriptor's`);
    }
  }
  return descriptor;
}
