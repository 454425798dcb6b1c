import * as v from "valibot";
import { type KnirvError, notFound } from "../platform/errors.js";
import { AddressSchema } from "./address.js";
import { AmountSchema } from "./amount.js";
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

/** A name or an id. Control and invisible characters would let one pass for another. */
export const LabelSchema = v.pipe(
  textSchema(128),
  v.regex(/^(?! )[^\p{Cc}\p{Cf}\p{Zl}\p{Zp}]+(?<! )$/u, "must be one line of visible text"),
);

export const VersionSchema = v.pipe(
  v.string(),
  v.regex(/^[0-9A-Za-z][0-9A-Za-z.+_-]{0,63}$/, "must be a version such as 1.0.0"),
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
});

export type Descriptor = v.InferOutput<typeof DescriptorSchema>;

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

/** The usual id, such as `price-oracle.tool`. A name with no Latin letter or digit gets a derived label. */
export function capabilityIdOf(name: string, type: CapabilityType): string {
  const slug = slugOf(name);
  return `${/[a-z0-9]/.test(slug) ? slug : deriveUriId(name)}.${type.toLowerCase()}`;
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
