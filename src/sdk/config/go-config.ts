import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { readDocument } from "../../platform/read-document.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { omittable } from "../../protocol/payload.js";

const text = omittable(v.string());
const ServiceSchema = v.object({ url: text, enabled: omittable(v.boolean()) });

const GoConfigSchema = v.nullish(
  v.object({
    node_url: text,
    wallet_directory: text,
    knirv: omittable(v.object({ services: omittable(v.record(v.string(), v.nullable(ServiceSchema))) })),
    ai: omittable(
      v.object({ provider: text, model: text, default_model: text, base_url: text, api_key: v.optional(v.unknown()) }),
    ),
  }),
  {},
);

/** What is worth keeping of the Go CLI's settings. An API key is never part of it. */
export interface GoConfig {
  file: string;
  nodeUrl: string | undefined;
  services: [name: string, url: string][];
  walletFolder: string | undefined;
  ai: { "ai.provider": string | undefined; "ai.model": string | undefined; "ai.baseUrl": string | undefined };
  hasApiKey: boolean;
}

export function findGoConfig({ paths }: Context): string | undefined {
  return [".knirv.yaml", ".knirv.yml"].map((name) => join(paths.userHome, name)).find((path) => existsSync(path));
}

export async function readGoConfig(ctx: Context, file: string): Promise<GoConfig> {
  const reject = rejectIn(file, "bad_go_config", "Correct it, or leave it out with --no-import.");
  const { node_url, wallet_directory, knirv, ai } = parseShape(GoConfigSchema, await readDocument(file), reject);
  const folder = wallet_directory?.replace(/^(~|\$HOME|\$\{HOME\})(?=$|[/\\])/, () => ctx.paths.userHome);
  return {
    file,
    nodeUrl: node_url,
    services: Object.entries(knirv?.services ?? {}).flatMap(([name, service]): GoConfig["services"] =>
      service?.url && service.enabled !== false ? [[name, service.url]] : [],
    ),
    walletFolder: folder && resolve(dirname(file), folder),
    ai: {
      "ai.provider": ai?.provider?.toLowerCase(),
      "ai.model": ai?.model ?? ai?.default_model,
      "ai.baseUrl": ai?.base_url,
    },
    hasApiKey: Boolean(ai?.api_key),
  };
}

/** The files in a wallet folder that can be keystores. */
export function walletFilesIn(folder: string): string[] {
  const paths = readdirSync(folder)
    .filter((name) => /^[^.][^.]*$|\.(json|wallet|keystore)$/i.test(name))
    .toSorted()
    .map((name) => join(folder, name));
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}
