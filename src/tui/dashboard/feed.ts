import type { Context } from "../../platform/context.js";
import { listRecords } from "../../sdk/audit/records.js";

export interface FeedItem {
  time: number;
  type: string;
  about: string;
}

const MAX_ITEMS = 100;

export interface Feed {
  /** Newest first. */
  items(): readonly FeedItem[];
  add(item: FeedItem): void;
  catchUp(): Promise<void>;
}

export function createFeed(ctx: Context, nameOf: (address: string) => string): Feed {
  let [seen, recorded]: [FeedItem[], FeedItem[]] = [[], []];
  return {
    items: () => [...seen, ...recorded].toSorted((a, b) => b.time - a.time),
    add: (item) => void (seen = [item, ...seen].slice(0, MAX_ITEMS)),
    async catchUp() {
      recorded = (await listRecords(ctx, { limit: MAX_ITEMS })).map((record) => ({
        time: record.timestamp * 1000,
        type: record.interactionType.toLowerCase(),
        about: `${record.capabilityID} by ${nameOf(record.initiator)}`,
      }));
    },
  };
}
