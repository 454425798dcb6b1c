import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { isObject } from "../../platform/json.js";
import { parseAnswer } from "../http/answer.js";
import { withFailover } from "../http/failover.js";
import type { Service } from "../http/service.js";

/** A node of the original, at its own URL or under its gateway's `prefix`. */
export interface OriginalNode {
  ctx: Context;
  service: Service;
  prefix: string;
}

export type Parameters = Record<string, string | undefined>;

export function withQuery(path: string, parameters: Parameters): string {
  const given = Object.entries(parameters).filter((pair): pair is [string, string] => pair[1] !== undefined);
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

/** The answer of a route, or `undefined` where this version of the node lacks the route or the thing. */
export async function getJson<Schema extends v.GenericSchema>(
  { ctx, service, prefix }: OriginalNode,
  path: string,
  schema: Schema,
): Promise<v.InferOutput<Schema> | undefined> {
  const answer = await withFailover(ctx, service, (endpoint) => endpoint.send({ path: prefix + path }));
  return [404, 405].includes(answer.status) ? undefined : parseAnswer(answer, schema);
}

/** A list, bare or under `key`. Go writes an empty one as null. */
export function listSchema(key: string): v.GenericSchema<unknown, unknown[]> {
  const unwrap = v.transform((value: unknown) => (isObject(value) && key in value ? value[key] : value));
  return v.pipe(v.unknown(), unwrap, v.nullable(v.array(v.unknown()), []));
}

/** Unix seconds from seconds, milliseconds or RFC 3339. Go's zero time, and anything else, is 0. */
export function secondsOf(time: unknown): number {
  const milliseconds = typeof time === "number" ? (time < 1e11 ? time * 1000 : time) : Date.parse(String(time));
  return milliseconds > 0 && milliseconds <= 8.64e15 ? Math.floor(milliseconds / 1000) : 0;
}

/** The original checks less than we do, so one item that cannot be read must not hide the rest. */
export function readable<Item>(ctx: Context, items: unknown[], read: (item: unknown) => Item | undefined): Item[] {
  const all = items.map(read).filter((item) => item !== undefined);
  const left = items.length - all.length;
  if (left > 0) ctx.ui.warn(`${left} of the node's ${items.length} items cannot be read, and are left out.`);
  return all;
}
