import type { Ledger } from "../../ledger/ledger.js";
import { accountQuery } from "../../ledger/queries/accounts.js";
import { capabilityQuery } from "../../ledger/queries/capabilities.js";
import { headQuery } from "../../ledger/queries/log.js";
import type { Query } from "../../ledger/queries/query.js";
import type { Context } from "../../platform/context.js";
import { codeOf } from "../../platform/errors.js";
import { COMPLETE } from "../../protocol/record.js";
import { decodeTransaction } from "../../protocol/transaction.js";
import type { Service } from "../http/service.js";
import { type CheckedNode, createLightClient } from "../light/client.js";
import { proveCapability } from "../light/descriptor.js";
import type { Chain } from "../light/head.js";
import { deliverCompletion, flushOutbox } from "./outbox.js";
import { ask } from "./query.js";
import { nodeStore } from "./store.js";
import { deliver, requestGrant } from "./submit.js";

/** How often a process that stays open tries its kept completions. */
const RESEND_MS = 20_000;
const MAX_PROMISES = 10_000;

export interface LedgerOptions {
  /** It passes on the transactions of others, who keep their own completions. */
  relay?: boolean;
}

/** A knirv node as a `Ledger`, for one command. Connections, breakers and pins outlive it, so it has nothing to close. */
export function nodeLedger(ctx: Context, service: Service, chain: Chain, { relay }: LedgerOptions): Ledger {
  const live = createLightClient(ctx, service, chain);
  const steady = live.uninterrupted();
  /** By `address sequence`: the height of the log before the node named that sequence as the next. */
  const promises = new Map<string, number>();
  let flushed: Promise<void> | undefined = relay ? Promise.resolve() : undefined;

  const CHECKED: Record<string, (node: CheckedNode, params: never) => Promise<unknown>> = {
    async [headQuery.name]({ head: { height, time, size, checkpoint } }: CheckedNode) {
      return { height, time, size, checkpoint };
    },
    async [capabilityQuery.name](node: CheckedNode, wanted: Parameters<typeof capabilityQuery.run>[1]) {
      const capability = await ask(node, capabilityQuery, wanted);
      if (capability) await proveCapability(node, chain.genesis.chainId, wanted, capability);
      return capability;
    },
    async [accountQuery.name](node: CheckedNode, params: Parameters<typeof accountQuery.run>[1]) {
      const account = await ask(node, accountQuery, params);
      const key = `${params.address} ${account.sequence}`;
      promises.set(key, node.head.height);
      if (promises.size > MAX_PROMISES) promises.delete(promises.keys().next().value ?? key);
      return account;
    },
  };

  /** Kept completions go first once the node is known to answer, so that what is read next reflects them. */
  async function ready(): Promise<typeof live> {
    // What starts after an interruption is its clean-up.
    const client = ctx.signal.aborted ? steady : live;
    if (!flushed) await client.run(async () => undefined);
    await (flushed ??= flushOutbox(client));
    return client;
  }

  const keepTrying = (): Promise<unknown> =>
    ctx.resources.use(
      `outbox:${chain.key.text}`,
      () => setInterval(() => void flushOutbox(steady).catch(() => undefined), RESEND_MS).unref(),
      clearInterval,
    );

  return {
    genesis: chain.genesis,
    location: service.urls.join(", "),
    store: nodeStore(ctx, service),
    async read<Params, Result>(query: Query<Params, Result>, params: Params) {
      const checked = CHECKED[query.name] as ((node: CheckedNode, params: Params) => Promise<Result>) | undefined;
      const fresh = query.name === headQuery.name && flushed !== undefined;
      return (await ready()).run((node) => checked?.(node, params) ?? ask(node, query, params), { fresh });
    },
    async submit(raw) {
      const tx = decodeTransaction(raw);
      if (relay || tx.action.type !== COMPLETE) {
        const promisedAt = relay ? undefined : promises.get(`${tx.action.sender} ${tx.sequence}`);
        return deliver(await ready(), tx, { promisedAt });
      }
      return deliverCompletion(live, tx).catch(async (error: unknown) => {
        if (codeOf(error) === "completion_queued") await keepTrying();
        throw error;
      });
    },
    async *follow(options) {
      yield* (await import("./follow.js")).followRemote(await ready(), service, options);
    },
    faucet: async (address, amount) => requestGrant(await ready(), address, amount),
    verify: async (options = {}) => (await import("./verify.js")).verifyRemote(await ready(), options),
    close: () => Promise.resolve(),
  };
}
