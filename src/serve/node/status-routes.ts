import * as v from "valibot";
import { headQuery } from "../../ledger/queries/log.js";
import { denied } from "../../platform/errors.js";
import { formatTime } from "../../platform/time.js";
import { VERSION } from "../../platform/version.js";
import { CountSchema } from "../../protocol/amount.js";
import { toHex } from "../../protocol/bytes.js";
import { parseVerifierKey, verifyCheckpoint } from "../../protocol/checkpoint.js";
import { sendText } from "../http/app.js";
import { type NodeHost, route } from "./host.js";

/** The services of the original's gateway, all of which a node is. */
export const SERVICES = ["knirvroot", "knirvchain", "knirvgraph", "knirvnexus"] as const;

export function isHealthy({ ledger }: NodeHost): Promise<boolean> {
  return ledger.read(headQuery, {}).then(
    () => true,
    () => false,
  );
}

const OkSchema = v.object({ status: v.literal("ok") });

export const STATUS_ROUTES = [
  route({
    method: "GET",
    path: "/ping",
    summary: "Answers while the process runs",
    scope: undefined,
    result: OkSchema,
    handle: () => ({ status: "ok" }),
  }),
  route({
    method: "GET",
    path: "/health",
    summary: "Answers while the ledger can be read",
    scope: undefined,
    result: OkSchema,
    handle: ({ ledger }) => ledger.read(headQuery, {}).then(() => ({ status: "ok" })),
  }),
  route({
    method: "GET",
    path: "/info",
    summary: "The chain, its verifier key and its fee",
    scope: "read",
    result: v.object({
      chain_id: v.string(),
      version: v.string(),
      verifier_key: v.string(),
      operator: v.string(),
      fee: CountSchema,
    }),
    handle: ({ ledger: { genesis } }) => ({
      chain_id: genesis.chainId,
      version: VERSION,
      verifier_key: genesis.verifierKey,
      operator: genesis.operator,
      fee: genesis.fee,
    }),
  }),
  route({
    method: "GET",
    path: "/chain/head",
    summary: "The newest block, whose hash is the root of the log",
    scope: "read",
    result: v.object({ chain_id: v.string(), height: CountSchema, block_hash: v.string(), timestamp: CountSchema }),
    async handle({ ledger }) {
      const { height, time, checkpoint } = await ledger.read(headQuery, {});
      const { root } = verifyCheckpoint(checkpoint, parseVerifierKey(ledger.genesis.verifierKey));
      return {
        chain_id: ledger.genesis.chainId,
        height,
        block_hash: `0x${toHex(root)}`,
        timestamp: Math.floor(time / 1000),
      };
    },
  }),
  route({
    method: "GET",
    path: "/v1/status",
    summary: "Whether this node is a follower, and whether its faucet is on",
    scope: "read",
    result: v.object({ version: v.string(), follower: v.boolean(), faucet: v.boolean() }),
    handle: ({ follower, faucet }) => ({ version: VERSION, follower, faucet }),
  }),
  route({
    method: "GET",
    path: "/metrics",
    summary: "Metrics for Prometheus",
    scope: "metrics",
    sends: "text/plain",
    async handle({ ledger, metrics, streams }, { response }) {
      const { height, size, time } = await ledger.read(headQuery, {});
      const text = metrics.render([
        ["knirv_chain_height", "The height of the newest block.", height],
        ["knirv_log_entries", "Entries in the log.", size],
        ["knirv_last_block_timestamp_seconds", "The time of the newest block.", time / 1000],
        ["knirv_event_streams", "Open event streams.", streams.count()],
      ]);
      sendText(response, "text/plain; version=0.0.4; charset=utf-8", text);
    },
  }),
];

const UserSchema = v.object({ username: v.string(), scopes: v.array(v.string()) });

export const GATEWAY_ROUTES = [
  route({
    method: "GET",
    path: "/gateway/health",
    summary: "The health of each service",
    scope: undefined,
    result: v.object({ status: v.string(), timestamp: CountSchema, services: v.record(v.string(), v.boolean()) }),
    async handle(host) {
      const healthy = await isHealthy(host);
      const services = Object.fromEntries(SERVICES.map((name) => [name, healthy]));
      return { status: healthy ? "healthy" : "unhealthy", timestamp: Math.floor(host.ctx.now() / 1000), services };
    },
  }),
  route({
    method: "GET",
    path: "/gateway/services",
    summary: "The service registry",
    scope: "read",
    result: v.record(
      v.string(),
      v.object({
        name: v.string(),
        url: v.string(),
        health_path: v.string(),
        is_healthy: v.boolean(),
        last_check: v.string(),
      }),
    ),
    async handle(host, { request: { socket, headers } }) {
      const origin = `${"encrypted" in socket || headers["x-forwarded-proto"] === "https" ? "https" : "http"}://${headers.host}`;
      const facts = {
        health_path: "/health",
        is_healthy: await isHealthy(host),
        last_check: formatTime(host.ctx.now()),
      };
      return Object.fromEntries(SERVICES.map((name) => [name, { name, url: `${origin}/${name}`, ...facts }]));
    },
  }),
  route({
    method: "GET",
    path: "/gateway/metrics",
    summary: "How many requests this process has answered",
    scope: "read",
    result: v.object({ total_requests: CountSchema, successful_requests: CountSchema, failed_requests: CountSchema }),
    handle: ({ metrics }) => metrics.totals(),
  }),
  route({
    method: "POST",
    path: "/auth/login",
    summary: "Starts a session, given a token's name as the username and the token as the password",
    scope: undefined,
    input: v.object({ username: v.string(), password: v.string() }),
    result: v.object({ token: v.string(), user: UserSchema }),
    async handle({ tokens }, { input: { username, password } }) {
      const session = await tokens.startSession(username, password);
      if (session) return { token: session.token, user: { username, scopes: session.scopes } };
      throw denied("token_required", "The username or the password is wrong.", "Give a token's name, and the token.");
    },
  }),
  route({
    method: "POST",
    path: "/auth/logout",
    summary: "Ends the caller's session. A token that the operator made stays valid",
    scope: undefined,
    result: OkSchema,
    async handle({ tokens }, { caller: { token, bearer } }) {
      if (bearer && token !== undefined) await tokens.endSession(token);
      return { status: "ok" };
    },
  }),
  route({
    method: "GET",
    path: "/auth/validate",
    summary: "Whether the caller's token is valid, and what it may do",
    scope: undefined,
    result: v.object({ valid: v.boolean(), name: v.optional(v.string()), scopes: v.optional(v.array(v.string())) }),
    handle: (_host, { caller: { bearer } }) => ({
      valid: bearer !== undefined,
      name: bearer?.name,
      scopes: bearer?.scopes,
    }),
  }),
];
