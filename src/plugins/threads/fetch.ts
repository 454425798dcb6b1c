import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { messageOf } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { guardedFetch, readBody } from "../fetch/guarded.js";
import type { Limits } from "../sandbox.js";
import type { HttpMessage } from "./messages.js";

const MAX_RESPONSE_BYTES = 32 * MIB;
/** With these, a request to a granted host could be routed to another. */
const ROUTING_HEADERS = /^(host|proxy-.*)$/i;

const HeadSchema = v.object({
  url: v.string(),
  method: v.string(),
  headers: v.array(v.tuple([v.string(), v.string()])),
  redirect: v.picklist(["follow", "manual"]),
});

/** Makes a plugin's request. A refusal or a failure is an answer too, which the plugin may catch. */
export async function fetchForPlugin(
  ctx: Context,
  { id, head, body }: HttpMessage,
  { hosts, limits, signal }: { hosts: readonly string[]; limits: Limits; signal: AbortSignal },
): Promise<HttpMessage> {
  try {
    const request = v.parse(HeadSchema, JSON.parse(head));
    const sent = request.headers.filter(([name]) => !ROUTING_HEADERS.test(name));
    const response = await guardedFetch(ctx, request.url, {
      ...request,
      headers: sent,
      body,
      signal,
      hosts,
      trusted: false,
    });
    const { status, statusText, url, headers } = response;
    const content = await readBody(response, Math.min(MAX_RESPONSE_BYTES, limits.memoryBytes / 4));
    return {
      id,
      head: JSON.stringify({ status, statusText, url, headers: [...headers] }),
      body: new Uint8Array(content),
    };
  } catch (error) {
    return { id, head: JSON.stringify({ error: messageOf(error) }), body: undefined };
  }
}
