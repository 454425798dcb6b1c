import { blocksQuery, headQuery } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import { getKey } from "../../platform/json.js";
import { ledgerOf } from "../../sdk/ledger.js";
import { describeEntry, type TransactionInfo } from "../../sdk/node/lookup.js";

export interface FeedItem {
  time: number;
  type: string;
  about: string;
}

const MAX_ITEMS = 100;
/** Where the payloads of the various transactions say what they are about. */
const SUBJECT_KEYS = ["capabilityID", "capability", "name", "errorType", "status"];

export interface Feed {
  /** Newest first. */
  items(): readonly FeedItem[];
  add(item: FeedItem): void;
  /** Adds the ledger's new transactions. After a burst, it skips to the newest. */
  catchUp(): Promise<void>;
}

export function createFeed(ctx: Context, nameOf: (address: string) => string): Feed {
  let items: FeedItem[] = [];
  let height = 0;
  const add = (item: FeedItem): void => void (items = [item, ...items].slice(0, MAX_ITEMS));

  function itemOf({ time, type, from = "", to, value = "0", payload }: TransactionInfo): FeedItem {
    const fields = getKey(payload, "contextRecord") ?? payload;
    const subject = SUBJECT_KEYS.map((key) => getKey(fields, key)).find((one) => typeof one === "string");
    const parts = [to ? `${nameOf(from)} → ${nameOf(to)}` : nameOf(from), subject, value !== "0" && `${value} NRN`];
    return { time: Date.parse(time), type: type.replace(/_txn$/, ""), about: parts.filter(Boolean).join(" · ") };
  }

  return {
    items: () => items,
    add,
    async catchUp() {
      const ledger = await ledgerOf(ctx);
      const newest = (await ledger.read(headQuery, {})).height;
      height = Math.max(height, newest - MAX_ITEMS);
      while (height < newest) {
        const blocks = await ledger.read(blocksQuery, { from: height + 1, limit: MAX_ITEMS });
        for (const entry of blocks.flatMap(({ entries }) => entries).slice(-MAX_ITEMS))
          add(itemOf(describeEntry(entry)));
        height = Math.max(height + 1, blocks.at(-1)?.height ?? newest);
      }
    },
  };
}
