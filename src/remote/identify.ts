import * as v from "valibot";
import { entryQuery, headQuery } from "../ledger/queries/log.js";
import type { Context } from "../platform/context.js";
import { unreachable } from "../platform/errors.js";
import { parseVerifierKey, verifyCheckpoint } from "../protocol/checkpoint.js";
import { decodeGenesis } from "../protocol/genesis.js";
import { describeAnswer, isOk, jsonOf, refusalOf } from "./http/answer.js";
import { type Endpoint, withFailover } from "./http/failover.js";
import type { Service } from "./http/service.js";
import { keyChanged, proofsWithdrawn, unproven } from "./light/alarms.js";
import { proveEntry } from "./light/client.js";
import { type Chain, syncHead } from "./light/head.js";
import { readPins } from "./light/pins.js";
import { ask, queryRequest } from "./node/query.js";

/** Where the original's node is: at the URL itself, or behind either layout of its gateway. */
const PREFIXES = ["", "/knirvroot", "/api/chain"];

const InfoSchema = v.object({ chain_id: v.pipe(v.string(), v.regex(/^[!-~]{1,128}$/)) });

/** A node, and the key that it must have if the user gave one. */
export interface NodeService extends Service {
  key?: string | undefined;
}

export type Identity = ({ kind: "knirv" } & Chain) | { kind: "original"; chainId: string; prefix: string };

/** The key that the node must have: the one given, or else the one pinned for any of its URLs. */
export function expectedKey(ctx: Context, service: NodeService): string | undefined {
  const { endpoints } = readPins(ctx);
  return service.key ?? service.urls.map((url) => endpoints[url]?.key).find((key) => key !== undefined);
}

function chainOf(raw: Uint8Array): Chain {
  const genesis = decodeGenesis(raw);
  return { genesis, key: parseVerifierKey(genesis.verifierKey) };
}

async function meetChain(ctx: Context, endpoint: Endpoint, expected: string | undefined): Promise<Chain> {
  const first = await ask(endpoint, entryQuery, { index: 0 });
  if (first?.index !== 0) throw unproven(endpoint.url, "its log has a first entry");
  const chain = chainOf(first.raw);
  if (expected !== undefined && chain.key.text !== expected) throw keyChanged(endpoint.url, expected);
  if (chain.genesis.chainId !== chain.key.name) throw unproven(endpoint.url, "its key is for its chain");
  await proveEntry(endpoint, first, verifyCheckpoint((await ask(endpoint, headQuery, {})).checkpoint, chain.key));
  const known = readPins(ctx).chains[chain.key.text] !== undefined;
  await syncHead(ctx, endpoint, chain);
  if (!known && expected === undefined) ctx.ui.notice(`Pinned the key of ${endpoint.url}: ${chain.key.text}`);
  return chain;
}

export async function meet(ctx: Context, endpoint: Endpoint, expected: string | undefined): Promise<Identity> {
  const probe = await endpoint.send(queryRequest(headQuery, {}));
  if (isOk(probe) && v.is(headQuery.result, jsonOf(probe))) {
    return { kind: "knirv", ...(await meetChain(ctx, endpoint, expected)) };
  }
  const answers = [probe];
  for (const prefix of PREFIXES) {
    const answer = await endpoint.send({ path: `${prefix}/info` });
    const info = isOk(answer) && v.safeParse(InfoSchema, jsonOf(answer));
    answers.push(answer);
    if (!info || !info.success) continue;
    // A knirv node serves this route too, and a token that it refused must not turn its proofs off.
    if ([401, 403].includes(probe.status) && v.is(v.object({ error: v.object({ kind: v.string() }) }), jsonOf(probe)))
      break;
    if (expected !== undefined) throw proofsWithdrawn(endpoint.url);
    return { kind: "original", chainId: info.output.chain_id, prefix };
  }
  const telling = answers.find(({ status }) => status >= 300 && ![400, 404, 405].includes(status));
  if (telling) throw refusalOf(telling);
  const message = `${endpoint.url} is not a KNIRV node or gateway.${isOk(probe) ? "" : ` ${describeAnswer(probe)}`}`;
  throw unreachable("not_a_node", message, "Check the URL. To run a node: knirv node start");
}

/** What kind of node this is, and of which chain. For a chain that is pinned, that takes no request. */
export async function identify(ctx: Context, service: NodeService): Promise<Identity> {
  const expected = expectedKey(ctx, service);
  const pinned = expected === undefined ? undefined : readPins(ctx).chains[expected];
  if (pinned) return { kind: "knirv", ...chainOf(Buffer.from(pinned.genesis, "base64")) };
  return withFailover(ctx, service, (endpoint) => meet(ctx, endpoint, expected));
}
