import { entryQuery, inclusionQuery, type LoggedEntry } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import { hashEntry } from "../../protocol/entry.js";
import { hashTransaction, type TxHash } from "../../protocol/hash.js";
import { checkInclusion, type TreeHead } from "../../protocol/merkle.js";
import { type Endpoint, pause, withFailover } from "../http/failover.js";
import { Outage } from "../http/outage.js";
import type { Service } from "../http/service.js";
import { ask } from "../node/query.js";
import { unproven } from "./alarms.js";
import { type Chain, type Head, isReplica, POLL_MS } from "./head.js";
import { syncInTurn } from "./turns.js";

/** How long one check of an endpoint's head covers the reads that follow it. */
const HEAD_LIFE_MS = 5000;

/** An endpoint whose history has been checked against the pins. */
export interface CheckedNode extends Endpoint {
  /** As it was before the task began. */
  head: Head;
  /** Checks its newest head. */
  sync(): Promise<Head>;
  /** The entry of a transaction, proved to be in the log, or `null` if the node says that there is none. */
  find(hash: TxHash): Promise<LoggedEntry | null>;
  /** Polls `look` while a replica catches up. A node that orders the log itself has no such excuse. */
  expect<T>(claim: string, look: () => Promise<T | null>): Promise<T>;
}

export interface LightClient {
  ctx: Context;
  chain: Chain;
  /** `withFailover`, on checked endpoints only. `fresh` checks the head even if that was done a moment ago. */
  run<T>(task: (node: CheckedNode) => Promise<T>, options?: { insist?: boolean; fresh?: boolean }): Promise<T>;
  /** The same client, for work that an interruption must not cut off. */
  uninterrupted(): LightClient;
}

type Checks = Map<string, { head: Promise<Head>; at: number; warned: boolean }>;

export async function proveEntry(endpoint: Endpoint, entry: LoggedEntry, head: TreeHead): Promise<void> {
  const { index } = entry;
  const proof = index < head.size && (await ask(endpoint, inclusionQuery, { index, size: head.size }));
  if (proof && checkInclusion({ index, hash: hashEntry(entry) }, proof, head)) return;
  throw unproven(endpoint.url, `${entry.hash} is entry ${index} of its log`);
}

function nodeBehind(url: string, lacks: string): Outage {
  const facts = { delivered: false, trips: false, hint: "Try again soon, or use the node that it follows." };
  return new Outage("node_behind", `The replica ${url} ${lacks}.`, facts);
}

export function createLightClient(
  ctx: Context,
  service: Service,
  chain: Chain,
  checks: Checks = new Map(),
): LightClient {
  function sync(endpoint: Endpoint): Promise<Head> {
    const head = syncInTurn(ctx, endpoint, chain);
    checks.set(endpoint.url, { head, at: performance.now(), warned: checks.get(endpoint.url)?.warned ?? false });
    head.catch(() => checks.delete(endpoint.url));
    return head;
  }

  async function check(endpoint: Endpoint, fresh: boolean): Promise<Head> {
    const known = checks.get(endpoint.url);
    const recent = known && !fresh && performance.now() - known.at < HEAD_LIFE_MS;
    // A check that another task began may end in that task's own interruption.
    const head = await (recent ? known.head.catch(() => sync(endpoint)) : sync(endpoint));
    if (head.behind === 0) return head;
    const behind = nodeBehind(endpoint.url, `is behind, by ${head.behind} of the entries that you have seen`);
    if (!endpoint.last) throw behind;
    const latest = checks.get(endpoint.url);
    if (!latest?.warned) ctx.ui.warn(`${behind.message} Its answers may be out of date.`);
    if (latest) latest.warned = true;
    return head;
  }

  function checkedNode(endpoint: Endpoint, head: Head): CheckedNode {
    return {
      ...endpoint,
      head,
      sync: () => sync(endpoint),
      async find(hash) {
        const entry = await ask(endpoint, entryQuery, { hash });
        if (!entry) return null;
        if (entry.hash !== hash || hashTransaction(entry.raw) !== hash) {
          throw unproven(endpoint.url, `the bytes that it gave are those of ${hash}`);
        }
        await proveEntry(endpoint, entry, entry.index < head.size ? head : await sync(endpoint));
        return entry;
      },
      async expect(claim, look) {
        const deadline = performance.now() + service.timeoutMs;
        let found = await look();
        if (found === null && !(await isReplica(endpoint))) throw unproven(endpoint.url, claim);
        while (found === null) {
          if (performance.now() > deadline) throw nodeBehind(endpoint.url, `cannot yet show that ${claim}`);
          await pause(ctx, POLL_MS);
          found = await look();
        }
        return found;
      },
    };
  }

  return {
    ctx,
    chain,
    run(task, { insist = false, fresh = false } = {}) {
      const attempt = async (endpoint: Endpoint): Promise<Awaited<ReturnType<typeof task>>> => {
        try {
          return await task(checkedNode(endpoint, await check(endpoint, fresh)));
        } catch (error) {
          // What comes back after an outage may have another history.
          if (error instanceof Outage && error.facts.trips) checks.delete(endpoint.url);
          throw error;
        }
      };
      return withFailover(ctx, service, attempt, { insist });
    },
    uninterrupted: () => createLightClient({ ...ctx, signal: new AbortController().signal }, service, chain, checks),
  };
}
