import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { editJsonFile, readJsonObject } from "../../platform/edit-json.js";
import { invalid, type KnirvError, messageOf, notFound } from "../../platform/errors.js";
import { getKey, type Json, type JsonObject } from "../../platform/json.js";
import { NETWORK_SETTINGS } from "../../platform/setting-groups/network.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { didYouMean } from "../../platform/suggest.js";
import { parseVerifierKey } from "../../protocol/checkpoint.js";
import { parseEndpoint } from "../../remote/http/service.js";
import { LOCAL, profileNames, profilesPath } from "./choice.js";

const FORMAT = "knirv.networks.v1";
const MAX_ENDPOINTS = 16;
export const MAX_SERVICES = 64;

/** The original's names for its services. */
const ALIASES = new Map([
  ["root", "node"],
  ["knirvroot", "node"],
  ["knirvgateway", "gateway"],
  ["knirvchain", "chain"],
  ["knirvgraph", "graph"],
  ["knirvnexus", "nexus"],
]);

/** A service's name in its one spelling. */
export function parseServiceName(text: string): string {
  const name = text.toLowerCase();
  if (/^[a-z][a-z0-9_-]{0,63}$/.test(name) && !["constructor", "prototype"].includes(name)) {
    return ALIASES.get(name) ?? name;
  }
  const message = `"${text.slice(0, 100)}" cannot be a service's name.`;
  throw invalid("bad_service_name", message, "Use letters, digits and dashes, like graph.");
}

function parsedBy(parse: (text: string) => string): v.GenericSchema<string> {
  return v.pipe(
    v.string(),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      try {
        return parse(dataset.value);
      } catch (error) {
        addIssue({ message: `is wrong: ${messageOf(error).replace(/\.$/, "")}` });
        return NEVER;
      }
    }),
  );
}

const serviceFields = {
  urls: v.pipe(v.array(parsedBy(parseEndpoint)), v.minLength(1), v.maxLength(MAX_ENDPOINTS)),
  timeout: v.optional(NETWORK_SETTINGS["network.timeout"].schema),
  retries: v.optional(NETWORK_SETTINGS["network.retries"].schema),
  failures: v.optional(NETWORK_SETTINGS["network.failures"].schema),
  cooldown: v.optional(NETWORK_SETTINGS["network.cooldown"].schema),
};

const ProfileSchema = v.strictObject({
  ...serviceFields,
  key: v.optional(parsedBy((text) => parseVerifierKey(text).text)),
  services: v.optional(
    v.pipe(v.record(parsedBy(parseServiceName), v.strictObject(serviceFields)), v.maxEntries(MAX_SERVICES)),
  ),
});

/** A network: its node's URLs, its other services, and what it overrides of the `network.*` settings. */
export type Profile = v.InferOutput<typeof ProfileSchema>;

export function parseProfile(value: unknown, source: string): Profile {
  return parseShape(
    ProfileSchema,
    value,
    rejectIn(source, "bad_network", "Correct it, as docs/networks.md describes."),
  );
}

export function unknownNetwork(ctx: Context, name: string): KnirvError {
  const hint = didYouMean(name, profileNames(ctx), "List them with: knirv network list");
  return notFound("network_not_found", `There is no network "${name}".`, hint);
}

function storedProfile(ctx: Context, file: JsonObject, name: string): Json | undefined {
  if ((file.format ?? FORMAT) === FORMAT) return getKey(file.networks, name);
  throw invalid("bad_network", `${profilesPath(ctx)} is not a ${FORMAT} file.`, "Upgrade knirv.");
}

export function readProfile(ctx: Context, name: string): Profile {
  const stored = storedProfile(ctx, readJsonObject(profilesPath(ctx)), name);
  if (stored === undefined) throw unknownNetwork(ctx, name);
  return parseProfile(stored, `${profilesPath(ctx)}, network "${name}"`);
}

export function checkProfileName(name: string): void {
  if (/^[A-Za-z0-9][\w.-]{0,63}$/.test(name) && name.toLowerCase() !== LOCAL) return;
  const hint = "Use up to 64 letters, digits, dots and dashes, other than local: knirv network add <name> <url>";
  throw invalid("bad_network_name", `"${name}" cannot be a network's name.`, hint);
}

/** Stores what `change` makes of a profile as it is in the file. `undefined` removes it. */
export function editProfile(
  ctx: Context,
  name: string,
  change: (stored: Json | undefined) => Profile | undefined,
): Promise<void> {
  return editJsonFile(ctx, profilesPath(ctx), (file) => [
    [["format"], FORMAT],
    [["networks", name], change(storedProfile(ctx, file, name)) as Json | undefined],
  ]);
}
