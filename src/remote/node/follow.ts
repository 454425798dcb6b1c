import * as v from "valibot";
import type { FollowOptions } from "../../ledger/ledger.js";
import type { LoggedEntry } from "../../ledger/queries/log.js";
import { isObject } from "../../platform/json.js";
import { parseShape } from "../../platform/shape.js";
import { CountSchema } from "../../protocol/amount.js";
import { Base64Schema } from "../../protocol/bytes.js";
import { TimeSchema } from "../../protocol/entry.js";
import { hashTransaction } from "../../protocol/hash.js";
import { decodeTransaction, verifyTransaction } from "../../protocol/transaction.js";
import { parseMessage, reconnecting } from "../events/reconnect.js";
import { badAnswer } from "../http/answer.js";
import type { Service } from "../http/service.js";
import { unproven } from "../light/alarms.js";
import type { LightClient } from "../light/client.js";

/** All else in an event is read again from its signed bytes. */
const EventSchema = v.object({
  index: CountSchema,
  height: CountSchema,
  time: v.pipe(v.string(), v.transform(Date.parse), TimeSchema),
  raw: Base64Schema,
});

/** It asks for every event, whatever its reader wants, so that a missing index shows. */
export async function* followRemote(
  client: LightClient,
  service: Service,
  { after, signal, transport = "sse" }: FollowOptions,
): AsyncGenerator<LoggedEntry> {
  let last = after;
  const messages = reconnecting(client.ctx, signal, async () => {
    const url = await client.run(async (node) => node.url, { fresh: true });
    return { service, url, path: `/v1/events?after=${last}`, transport };
  });
  for await (const { url, text } of messages) {
    const message = parseMessage(text);
    if (isObject(message) && message.type === "heartbeat") continue;
    const event = parseShape(EventSchema, message, (problem) => badAnswer(url, `in an event, ${problem}`));
    if (event.index <= last) continue;
    if (event.index !== last + 1) throw badAnswer(url, `its events skip from ${last} to ${event.index}`);
    try {
      verifyTransaction(decodeTransaction(event.raw), client.chain.genesis.chainId);
    } catch {
      throw unproven(url, `event ${event.index} is a signed transaction`);
    }
    last = event.index;
    yield { ...event, hash: hashTransaction(event.raw) };
  }
}
