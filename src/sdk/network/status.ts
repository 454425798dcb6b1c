import * as v from "valibot";
import { headQuery } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import { type ErrorKind, toKnirvError } from "../../platform/errors.js";
import { CountSchema } from "../../protocol/amount.js";
import { isOk, jsonOf, refusalOf } from "../../remote/http/answer.js";
import type { BreakerState } from "../../remote/http/breaker.js";
import type { Endpoint } from "../../remote/http/failover.js";
import type { Service } from "../../remote/http/service.js";
import { isLocalNetwork, ledgerOf } from "../ledger.js";
import { networkName } from "./choice.js";

export interface EndpointStatus {
  service: string;
  url: string;
  /** `denied`: it wants a token. `untrusted`: its key or history is not the pinned one. */
  state: "up" | "down" | "denied" | "untrusted";
  latencyMs?: number;
  breaker: BreakerState;
  chainId?: string;
  height?: number;
  /** Whether a node's answers can be checked. The original's cannot. */
  proofs?: boolean;
  detail?: string;
}

export interface NetworkStatus {
  network: string;
  /** Whether each service has an endpoint that is up, and none is untrusted. */
  healthy: boolean;
  services: EndpointStatus[];
}

type Findings = Partial<EndpointStatus>;

const STATES: Partial<Record<ErrorKind, EndpointStatus["state"]>> = { denied: "denied", unverified: "untrusted" };

async function probeNode(ctx: Context, service: Service, endpoint: Endpoint): Promise<Findings> {
  const [{ expectedKey, meet }, { syncHead }, { keptCompletions }] = await Promise.all([
    import("../../remote/identify.js"),
    import("../../remote/light/head.js"),
    import("../../remote/node/outbox.js"),
  ]);
  const identity = await meet(ctx, endpoint, expectedKey(ctx, service));
  if (identity.kind === "original") {
    const answer = await endpoint.send({ path: `${identity.prefix}/chain/head` });
    const head = v.safeParse(v.object({ height: CountSchema }), jsonOf(answer));
    const detail = "The original's node: it gives no proofs.";
    return { chainId: identity.chainId, ...(head.success && head.output), proofs: false, detail };
  }
  const { height, behind } = await syncHead(ctx, endpoint, identity);
  const kept = keptCompletions(ctx, identity.key.text).length;
  const notes = [behind > 0 && `Entries behind: ${behind}.`, kept > 0 && `Completions waiting to be sent: ${kept}.`];
  const detail = notes.filter(Boolean).join(" ");
  return { chainId: identity.genesis.chainId, height, proofs: true, ...(detail && { detail }) };
}

async function probeService({ name }: Service, endpoint: Endpoint): Promise<Findings> {
  const answer = await endpoint.send({ path: name === "gateway" ? "/gateway/health" : "/health" });
  if (answer.status === 404) return { detail: "It answers, but has no health route." };
  if (!isOk(answer)) throw refusalOf(answer);
  const said = v.safeParse(v.object({ status: v.pipe(v.string(), v.maxLength(64)) }), jsonOf(answer));
  if (!said.success || /^(ok|healthy|up)$/i.test(said.output.status)) return {};
  return {
    state: /^(unhealthy|down|error)$/i.test(said.output.status) ? "down" : "up",
    detail: `It says: ${said.output.status}.`,
  };
}

/** One try, even through an open breaker, which an answer then closes. The latency is that of the quickest request. */
async function probe(ctx: Context, service: Service, url: string): Promise<EndpointStatus> {
  const [{ endpointOf }, { breakerState }] = await Promise.all([
    import("../../remote/http/failover.js"),
    import("../../remote/http/breaker.js"),
  ]);
  const endpoint = endpointOf(ctx, service, url, { insist: true });
  let quickest = Infinity;
  const timed: Endpoint = {
    ...endpoint,
    async send(request) {
      const started = performance.now();
      const answer = await endpoint.send(request);
      quickest = Math.min(quickest, performance.now() - started);
      return answer;
    },
  };
  const looking = service.name === "node" ? probeNode(ctx, service, timed) : probeService(service, timed);
  const findings = await looking.catch((cause: unknown): Findings => {
    const { kind, message } = toKnirvError(cause);
    if (kind === "interrupted") throw cause;
    return { state: STATES[kind] ?? "down", detail: message };
  });
  const latency = quickest < Infinity && { latencyMs: Math.round(quickest * 10) / 10 };
  return { service: service.name, url, state: "up", ...latency, breaker: breakerState(ctx, service, url), ...findings };
}

async function probeLocal(ctx: Context): Promise<EndpointStatus> {
  const ledger = await ledgerOf(ctx);
  const started = performance.now();
  const { height } = await ledger.read(headQuery, {});
  const latencyMs = Math.round((performance.now() - started) * 10) / 10;
  const { location: url, genesis } = ledger;
  return {
    service: "node",
    url,
    state: "up",
    latencyMs,
    breaker: "closed",
    chainId: genesis.chainId,
    height,
    proofs: true,
  };
}

async function probeAll(ctx: Context): Promise<EndpointStatus[]> {
  if (isLocalNetwork(ctx)) return [await probeLocal(ctx)];
  const services = (await import("./services.js")).namedServices(ctx);
  return Promise.all(services.flatMap((service) => service.urls.map((url) => probe(ctx, service, url))));
}

/** Tests every endpoint of the chosen network at once. One that fails is a row, not an error. */
export async function networkStatus(ctx: Context): Promise<NetworkStatus> {
  const services = await probeAll(ctx);
  const isServed = (name: string): boolean => services.some(({ service, state }) => service === name && state === "up");
  const healthy = services.every(({ service, state }) => state !== "untrusted" && isServed(service));
  return { network: networkName(ctx), healthy, services };
}
