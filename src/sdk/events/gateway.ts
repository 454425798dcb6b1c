import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { type JsonObject, nestsDeeperThan } from "../../platform/json.js";
import { MAX_DEPTH } from "../../platform/limits.js";
import { parseMessage, reconnecting } from "../../remote/events/reconnect.js";
import { ErrorBodySchema, isOk, refusalOf } from "../../remote/http/answer.js";
import { withFailover } from "../../remote/http/failover.js";
import { serviceOf } from "../network/services.js";

export type GatewayMessage = JsonObject & { type: string };

const MessageSchema = v.looseObject({ type: v.string() });

/** What a gateway pushes about `services`, such as `health_change`. It has no ids, so a reconnection may miss some. */
export async function* watchGateway(ctx: Context, services: readonly string[]): AsyncGenerator<GatewayMessage> {
  const service = serviceOf(ctx, "gateway");
  const greetings = services.map((name) => ({ type: "subscribe", service: name }));
  const messages = reconnecting(ctx, ctx.signal, async () => {
    const answer = await withFailover(ctx, service, (endpoint) => endpoint.send({ path: "/gateway/services" }));
    if (!isOk(answer)) throw refusalOf(answer);
    return { service, url: answer.url, path: "/gateway/ws", transport: "websocket", greetings, hasHeartbeat: false };
  });
  for await (const { text } of messages) {
    const message = parseMessage(text);
    if (!v.is(MessageSchema, message) || nestsDeeperThan(message, MAX_DEPTH + 2)) continue;
    if (v.is(ErrorBodySchema, message)) throw invalid("refused", message.error.message, "Check the service's name.");
    if (message.type !== "heartbeat") yield message as GatewayMessage;
  }
}
