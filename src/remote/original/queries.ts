import * as v from "valibot";
import { accountQuery } from "../../ledger/queries/accounts.js";
import { capabilitiesQuery, capabilityQuery, matchesQuery, versionsQuery } from "../../ledger/queries/capabilities.js";
import type { Query } from "../../ledger/queries/query.js";
import { recordQuery, recordsQuery } from "../../ledger/queries/records.js";
import { failed, type KnirvError } from "../../platform/errors.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { allCapabilities, matchingIds, oneCapability } from "./capabilities.js";
import { matchingRecords, oneRecord } from "./records.js";
import { getJson, type OriginalNode, withQuery } from "./routes.js";

type Answerer = (node: OriginalNode, params: unknown) => Promise<unknown>;

/** `lack` completes "… is a node of the original, which …". */
export function unsupported({ service }: OriginalNode, lack: string): KnirvError {
  const message = `${service.urls.join(", ")} is a node of the original KNIRV, which ${lack}.`;
  return failed("unsupported_by_node", message, "Use a knirv node for this, or the local network: --profile local");
}

function answers<Params, Result>(
  query: Query<Params, Result>,
  answer: (node: OriginalNode, params: Params) => Promise<NoInfer<Result>>,
): [string, Answerer] {
  return [query.name, answer as Answerer];
}

const BalanceSchema = v.object({ balance: AmountSchema });
const SequenceSchema = v.object({ sequence: v.nullish(CountSchema, 0), next_sequence: v.nullish(CountSchema) });

const ANSWERS = new Map([
  answers(accountQuery, async (node, { address }) => {
    const [funds, info] = await Promise.all([
      getJson(node, withQuery("/accounts/balance", { address }), BalanceSchema),
      getJson(node, withQuery("/accounts/info", { address }), SequenceSchema),
    ]);
    if (!funds) throw unsupported(node, `gives no balance for ${address}`);
    return { address, balance: funds.balance, sequence: info?.next_sequence ?? info?.sequence ?? 0 };
  }),
  answers(capabilityQuery, async (node, { id, version }) => {
    const found = await oneCapability(node, id);
    return version === undefined || version === found?.descriptor.version ? found : null;
  }),
  answers(versionsQuery, async (node, { id }) => {
    const found = await oneCapability(node, id);
    return found ? [{ version: found.descriptor.version, price: found.descriptor.gasFeeNRN }] : [];
  }),
  answers(matchesQuery, (node, { reference }) => matchingIds(node, reference)),
  answers(capabilitiesQuery, async (node, { type, resourceType, owner, after = "", limit }) => {
    const matches = (await allCapabilities(node)).filter(
      ({ descriptor: one }) =>
        one.capabilityType === (type ?? one.capabilityType) &&
        one.resourceType === (resourceType ?? one.resourceType) &&
        one.owner === (owner ?? one.owner) &&
        one.id > after,
    );
    return matches.slice(0, limit);
  }),
  answers(recordQuery, (node, { id }) => oneRecord(node, id)),
  answers(recordsQuery, async (node, { before, limit, ...filter }) => {
    const records = await matchingRecords(node, filter);
    if (!records) throw unsupported(node, "in this version lists no records");
    const start = records.findIndex(({ id }) => id === before) + 1;
    return before !== undefined && start === 0 ? [] : records.slice(start, start + limit);
  }),
]);

/** Answers those of our queries that the original's routes can. */
export async function readOriginal<Params, Result>(
  node: OriginalNode,
  query: Query<Params, Result>,
  params: Params,
): Promise<Result> {
  const answer = ANSWERS.get(query.name);
  if (answer) return (await answer(node, params)) as Result;
  throw unsupported(
    node,
    `gives no proofs and cannot answer this: ${query.summary.replace(/^./, (first) => first.toLowerCase())}`,
  );
}
