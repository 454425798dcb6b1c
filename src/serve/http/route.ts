import type { IncomingMessage, ServerResponse } from "node:http";
import type * as v from "valibot";
import type { Caller } from "./gate.js";

export interface Call<Input = unknown> {
  input: Input;
  caller: Caller;
  request: IncomingMessage;
  /** For headers, or for the whole answer of a route that `sends` its own. */
  response: ServerResponse;
}

/** One route of a server, whose handlers share a `Host`. The same schemas check requests and make the OpenAPI document. */
export interface Route<Host, Input = unknown> {
  method: "GET" | "POST" | "PUT";
  /** `:name` is a parameter. */
  path: string;
  summary: string;
  /** What a token must allow. `undefined` lets anyone call. */
  scope: string | undefined;
  /** A POST's JSON body. For other methods, an object of the query's and the path's parameters. */
  input?: v.GenericSchema<unknown, Input>;
  result?: v.GenericSchema;
  /** 200 unless given. */
  status?: 201;
  /** The largest JSON body, if not the usual. */
  maxBytes?: number;
  /** The media type of a body that the handler reads itself. */
  takes?: string;
  /** The media type of an answer that the handler writes itself. */
  sends?: string;
  /** It passes on the ledger's verdict on a transaction, whose refusals have statuses of their own. */
  submits?: true;
  /** Returns the answer, which is sent as wire JSON. */
  handle(host: Host, call: Call<Input>): unknown;
}

/** Returns the function that defines a server's routes, typing each handler's input by its schema. */
export function routesOf<Host>(): <Input>(route: Route<Host, Input>) => Route<Host> {
  return (route) => route as Route<Host>;
}
