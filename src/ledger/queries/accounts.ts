import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { TimeSchema } from "../../protocol/entry.js";
import { TxHashSchema } from "../../protocol/hash.js";
import { select, selectByKey } from "../store/select.js";
import { accounts, entries, movements } from "../store/tables.js";
import { missingRow } from "../store/tree.js";
import { LimitSchema, query } from "./query.js";

export const accountQuery = query({
  name: "account",
  summary: "An account's balance and next sequence",
  params: v.object({ address: AddressSchema }),
  result: v.object({ address: AddressSchema, balance: AmountSchema, sequence: CountSchema }),
  run: async (sql, { address }) =>
    (await selectByKey(sql, accounts, { address })) ?? { address, balance: 0n, sequence: 0 },
});

const MovementSchema = v.object({
  idx: CountSchema,
  step: CountSchema,
  txHash: TxHashSchema,
  time: TimeSchema,
  reason: v.string(),
  delta: v.pipe(
    v.number(),
    v.safeInteger(),
    v.transform((units) => BigInt(units)),
  ),
  balance: AmountSchema,
  counterparty: v.optional(AddressSchema),
});

export type Movement = v.InferOutput<typeof MovementSchema>;

export const historyQuery = query({
  name: "history",
  summary: "The changes of an account's balance, newest first",
  params: v.object({
    address: AddressSchema,
    before: v.optional(v.object({ idx: CountSchema, step: CountSchema })),
    limit: LimitSchema,
  }),
  result: v.array(MovementSchema),
  async run(sql, { address, before, limit }) {
    const rows = await select(sql, movements, {
      where: [
        ["address = ?", address],
        ["(idx, step) < (?, ?)", before?.idx, before?.step],
      ],
      orderBy: "idx DESC, step DESC",
      limit,
    });
    const history: Movement[] = [];
    for (const { address: _address, ...row } of rows) {
      const entry = await selectByKey(sql, entries, row);
      if (!entry) throw missingRow(`entry ${row.idx}`);
      history.push({ ...row, txHash: entry.hash, time: entry.time });
    }
    return history;
  },
});
