// The official registry's server.json.
import * as v from "valibot";
import { invalid } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import type { Definition } from "../config/definition.js";
import { type Found, type ImportTerms, usableName, variableFor } from "./found.js";

export const REGISTRY_WAYS = ["npm", "pypi", "oci", "nuget", "remote"] as const;
export type RegistryWay = (typeof REGISTRY_WAYS)[number];

const text = v.optional(v.string());
const inputFields = { value: text, default: text, isRequired: v.optional(v.boolean(), false) };
const VariablesSchema = v.optional(v.record(v.string(), v.object(inputFields)), {});
const InputsSchema = v.optional(
  v.array(v.object({ ...inputFields, type: text, name: text, valueHint: text, variables: VariablesSchema })),
  [],
);

const EntrySchema = v.object({
  name: v.string(),
  packages: v.optional(
    v.array(
      v.object({
        registryType: v.string(),
        identifier: v.pipe(v.string(), v.regex(/^[\w@]\S*$/, "must be a package's name")),
        version: text,
        transport: v.optional(v.object({ type: v.string() }), { type: "stdio" }),
        runtimeArguments: InputsSchema,
        packageArguments: InputsSchema,
        environmentVariables: InputsSchema,
      }),
    ),
    [],
  ),
  remotes: v.optional(
    v.array(v.object({ type: v.string(), url: v.string(), headers: InputsSchema, variables: VariablesSchema })),
    [],
  ),
});

type Entry = v.InferOutput<typeof EntrySchema>;
type Input = Partial<v.InferOutput<typeof InputsSchema>[number]>;
/** Gives an input's value. One that the file leaves open becomes the variable that `words` name. */
type Fill = (input: Input, words: readonly string[]) => string;

/** What a release script would have replaced. */
const PLACEHOLDER = /[:@]?(\{\{\w+\}\}|\$\{\w+\})$/;

function fillerFor(server: string, { values }: ImportTerms): Fill {
  const fill: Fill = ({ name, valueHint, value, default: usual, isRequired = false, variables = {} }, words) => {
    const given = values.get((name ?? valueHint ?? "").replace(/^-+/, ""))?.at(-1);
    const template = value?.replace(/\{([\w-]+)\}/g, (whole, key: string) =>
      Object.hasOwn(variables, key) ? fill({ ...variables[key], name: key }, [server, key]) : whole,
    );
    return given ?? template ?? usual ?? variableFor(words, isRequired);
  };
  return fill;
}

function argumentsOf(inputs: readonly Input[], server: string, fill: Fill): string[] {
  return inputs.flatMap((input) => {
    const value = fill(input, [server, (input.name ?? input.valueHint ?? "argument").replace(/^-+/, "")]);
    if (/^\$\{\w+:-\}$/.test(value)) return [];
    return input.type === "named" && input.name !== undefined ? [input.name, value] : [value];
  });
}

function packageDefinition(one: Entry["packages"][number], server: string, fill: Fill): Definition | undefined {
  const variables = one.environmentVariables.map(
    (input) => [input.name ?? "", fill(input, [input.name ?? ""])] as const,
  );
  const [before, after] = [one.runtimeArguments, one.packageArguments].map((list) => argumentsOf(list, server, fill));
  const identifier = one.identifier.replace(PLACEHOLDER, "");
  const version = one.version?.replace(PLACEHOLDER, "") || undefined;
  const pinned = version === undefined ? identifier : `${identifier}@${version}`;
  const image = version === undefined || /:[^/]*$/.test(identifier) ? identifier : `${identifier}:${version}`;
  const lines: Record<string, string[]> = {
    npm: ["npx", "-y", ...(before ?? []), pinned],
    pypi: ["uvx", ...(before ?? []), pinned],
    nuget: ["dnx", ...(before ?? []), pinned, "--yes", "--"],
    oci: ["docker", "run", "-i", "--rm", ...variables.flatMap(([name]) => ["-e", name]), ...(before ?? []), image],
  };
  const [command, ...args] = (Object.hasOwn(lines, one.registryType) && lines[one.registryType]) || [];
  if (command === undefined || one.transport.type !== "stdio") return undefined;
  return {
    command,
    args: [...args, ...(after ?? [])],
    ...(variables.length > 0 && { env: Object.fromEntries(variables) }),
  };
}

function remoteDefinition(
  { type, url, headers, variables }: Entry["remotes"][number],
  server: string,
  fill: Fill,
): Definition {
  const filled = headers.map((input) => [input.name ?? "", fill(input, [server, input.name ?? ""])] as const);
  const required = Object.entries(variables).map(([key, one]) => [key, { ...one, isRequired: true }] as const);
  return {
    type: type === "sse" ? "sse" : "http",
    url: fill({ value: url, variables: Object.fromEntries(required) }, []),
    ...(filled.length > 0 && { headers: Object.fromEntries(filled) }),
  };
}

export function isRegistryEntry(document: JsonObject): boolean {
  return Array.isArray(document.packages) || Array.isArray(document.remotes);
}

/** The first package with a version, or else a remote, or else a package at its latest. `way` narrows the choice. */
export function readRegistryEntry(document: JsonObject, terms: ImportTerms, way?: RegistryWay): Found {
  const entry = parseShape(EntrySchema, document, rejectIn(terms.path, "bad_server", "Tell its publisher."));
  const name = usableName(entry.name.replace(/^.*\//, ""));
  const fill = fillerFor(name, terms);
  const packages = entry.packages.map((one) => ({
    way: one.registryType,
    definition: packageDefinition(one, name, fill),
    unpinned: PLACEHOLDER.test(one.identifier) || PLACEHOLDER.test(one.version ?? ""),
  }));
  const remotes = entry.remotes.map((one) => ({
    way: "remote",
    definition: remoteDefinition(one, name, fill),
    unpinned: false,
  }));
  const usable = [...packages, ...remotes].filter((one) => one.definition && (way ?? one.way) === one.way);
  const { definition, unpinned } = usable.find((one) => !one.unpinned) ?? usable[0] ?? {};
  if (unpinned) terms.warn(`${terms.path} has a placeholder in place of a version, so ${name} runs its latest.`);
  if (definition) return { name, definition };
  const offered = [...packages, ...remotes].map((one) => one.way).join(", ") || "nothing";
  const hint = "Choose another --from. For mcpb, download the bundle and import that.";
  throw invalid(
    "bad_server",
    `${terms.path} has no ${way ?? "stdio package or remote"} to use. It has: ${offered}.`,
    hint,
  );
}
