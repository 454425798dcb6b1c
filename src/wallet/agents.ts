import { existsSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Context } from "../platform/context.js";
import { type KnirvError, notFound, toKnirvError, unverified } from "../platform/errors.js";
import { whileUnchanged } from "../platform/file-memo.js";
import { readJson } from "../platform/read-document.js";
import { didYouMean } from "../platform/suggest.js";
import { writeAtomically } from "../platform/write-file.js";
import { AddressSchema } from "../protocol/address.js";
import { namesIn } from "./names.js";

export const AGENT_FORMAT = "knirv.agent.v1";

const AgentFileSchema = v.looseObject({
  format: v.literal(AGENT_FORMAT),
  address: AddressSchema,
  /** Hex. It has no password, because it holds no NRN and is worth only what a certificate allows. */
  privateKey: v.pipe(v.string(), v.regex(/^[0-9a-f]{64}$/)),
  /** Whom it acts for, by chain id. Anyone can issue a certificate to any address, so the ledger is not asked. */
  issuers: v.record(v.string(), AddressSchema),
});

export type AgentFile = v.InferOutput<typeof AgentFileSchema>;

export function agentPath(ctx: Context, name: string): string {
  return join(ctx.paths.data, "agents", `${name}.json`);
}

/** The agents whose keys are in this home. */
export function agentNames(ctx: Context): string[] {
  return namesIn(join(ctx.paths.data, "agents"));
}

export function hasAgent(ctx: Context, name: string): boolean {
  return /^\w[\w.-]{0,63}$/.test(name) && existsSync(agentPath(ctx, name));
}

export function unknownAgent(name: string, known: readonly string[]): KnirvError {
  const hint = didYouMean(name, known, "List the agents with `knirv udc list`, or make one with `knirv udc issue`.");
  return notFound("agent_not_found", `There is no agent called "${name}".`, hint);
}

export function damagedAgent(ctx: Context, name: string): KnirvError {
  const hint = `Revoke it (knirv udc revoke ${name}), remove the file, and issue a new certificate.`;
  return unverified("agent_damaged", `The agent's key file ${agentPath(ctx, name)} is damaged.`, hint);
}

const readAgentFile = whileUnchanged((path) => v.parse(AgentFileSchema, readJson(path)));

export function readAgent(ctx: Context, name: string): AgentFile {
  if (!hasAgent(ctx, name)) throw unknownAgent(name, agentNames(ctx));
  const path = agentPath(ctx, name);
  try {
    return readAgentFile(path);
  } catch (error) {
    if (toKnirvError(error).kind === "denied") throw error;
    // The cause is left out, because a parser's message can quote the key.
    throw damagedAgent(ctx, name);
  }
}

export function writeAgent(ctx: Context, name: string, file: AgentFile): void {
  writeAtomically(agentPath(ctx, name), `${JSON.stringify(file, null, 2)}\n`, { replace: true });
}
