import { join } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { editJsonFile, readJsonObject } from "../../platform/edit-json.js";
import { denied, notFound } from "../../platform/errors.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { formatTime } from "../../platform/time.js";
import { hashContent } from "../../protocol/hash.js";
import { certificateOf } from "../agents/agent.js";
import { statusOf } from "../agents/describe.js";

const FORMAT = "knirv.gateway-tokens.v1";
const ID_LENGTH = 12;

const FileSchema = v.object({
  format: v.optional(v.literal(FORMAT)),
  tokens: v.optional(
    v.record(
      v.string(),
      v.object({ hash: v.string(), agent: v.string(), certificate: v.string(), createdAt: v.string() }),
    ),
    {},
  ),
});

/** A bearer token for the gateway. Its holder acts as the agent, under this one certificate. */
export interface GatewayToken {
  id: string;
  agent: string;
  certificate: string;
  createdAt: string;
}

function pathOf(ctx: Context): string {
  return join(ctx.paths.data, "gateway-tokens.json");
}

function stored(ctx: Context): (GatewayToken & { hash: string })[] {
  const reject = rejectIn(pathOf(ctx), "bad_tokens", "Remove the file, and make the tokens again.");
  const { tokens } = parseShape(FileSchema, readJsonObject(pathOf(ctx)), reject);
  return Object.entries(tokens).map(([id, token]) => ({ id, ...token }));
}

export function listGatewayTokens(ctx: Context): GatewayToken[] {
  return stored(ctx).map(({ hash: _hash, ...token }) => token);
}

/** Only its hash is kept, so this is the one time that the token is seen. */
export async function createGatewayToken(ctx: Context, agent: string): Promise<GatewayToken & { token: string }> {
  const standing = await certificateOf(ctx, agent);
  const status = statusOf(standing, ctx.now());
  if (status !== "active")
    throw denied(
      "not_delegated",
      `The certificate of ${agent} is ${status}.`,
      `Issue another: knirv udc issue ${agent}`,
    );
  const token = `knirv_gw_${Buffer.from(ctx.random(32)).toString("base64url")}`;
  const hash = hashContent(token);
  const [id, facts] = [hash.slice(-ID_LENGTH), { agent, certificate: standing.id, createdAt: formatTime(ctx.now()) }];
  await editJsonFile(ctx, pathOf(ctx), () => [
    [["format"], FORMAT],
    [["tokens", id], { hash, ...facts }],
  ]);
  return { id, ...facts, token };
}

/** By its id, or all of an agent's by the agent's name. A running gateway refuses them from its next request. */
export async function revokeGatewayTokens(ctx: Context, reference: string): Promise<GatewayToken[]> {
  const found = listGatewayTokens(ctx).filter(({ id, agent }) => id === reference || agent === reference);
  if (found.length === 0)
    throw notFound("token_not_found", `There is no token "${reference}".`, "See them: knirv mcp token list");
  await editJsonFile(ctx, pathOf(ctx), () => found.map(({ id }) => [["tokens", id], undefined]));
  return found;
}

/** The agent that a token stands for, unless the token is unknown or its certificate has been replaced. */
export async function agentOfToken(ctx: Context, token: string): Promise<string | undefined> {
  const hash = hashContent(token);
  const found = stored(ctx).find((one) => one.hash === hash);
  return found && (await certificateOf(ctx, found.agent)).id === found.certificate ? found.agent : undefined;
}
