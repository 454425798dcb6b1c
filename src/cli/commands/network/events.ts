import { invalid } from "../../../platform/errors.js";
import type { LedgerEvent } from "../../../sdk/events/filter.js";
import { subscribeEvents } from "../../../sdk/events/subscribe.js";
import { command, type Output } from "../../command.js";
import { parseCount, parsePositive } from "../../options.js";
import { safeJson, safeLine } from "../../output/safe-text.js";

function lineOf({ index, time, type, from, to, value, txHash }: LedgerEvent): string {
  const payment = value === "0" ? "" : `  ${value} NRN`;
  return `${index}  ${time}  ${type.replace(/_txn$/, "")}  ${from}${to ? ` -> ${to}` : ""}${payment}  ${txHash}`;
}

async function print<Item>(
  out: Output,
  items: AsyncIterable<Item>,
  show: (item: Item) => string,
  count = Infinity,
): Promise<undefined> {
  for await (const item of items) {
    await out.write(out.terminal ? `${safeLine(show(item))}\n` : safeJson(item, 0));
    if (--count === 0) break;
  }
  return undefined;
}

export default command({
  details:
    "There is one event for each accepted transaction, from any process, in order and with no gap or repeat, even " +
    "across an outage. In a pipe, or with --json, each is one line of JSON. It runs until it is interrupted.",
  options: {
    type: { help: "Only these transactions, such as transfer or capability", value: "type", multiple: true },
    after: {
      help: "Start after the event with this index; 0 replays all (default: only new ones)",
      value: "index",
      parse: parseCount,
    },
    count: { help: "Stop after this many events", value: "n", aliases: ["limit"], parse: parsePositive },
    transport: { help: "How to listen to a node (default: sse)", value: "kind", choices: ["sse", "websocket"] },
    service: {
      help: "Show a gateway's own messages about this service, such as knirvroot",
      value: "name",
      multiple: true,
    },
  },
  examples: ["knirv events", "knirv events --type transfer --after 0 --count 10 --json"],
  async run({ ctx, out, options: { type, after, count, transport, service } }) {
    if (service.length > 0) {
      if (type.length > 0 || after !== undefined || transport === "sse") {
        throw invalid("bad_option", "A gateway's messages come over a WebSocket, unfiltered.", "Give --service alone.");
      }
      const { watchGateway } = await import("../../../sdk/events/gateway.js");
      return print(out, watchGateway(ctx, service), (message) => JSON.stringify(message), count);
    }
    const events = await subscribeEvents(ctx, { types: type.flatMap((one) => one.split(",")), after, transport });
    if (after === undefined) ctx.ui.notice("Waiting for events.");
    return print(out, events, lineOf, count);
  },
});
