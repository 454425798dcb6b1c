import type { Query } from "../../ledger/queries/query.js";
import { parseAnswer } from "../http/answer.js";
import type { Endpoint } from "../http/failover.js";
import type { Request } from "../http/request.js";

export function queryRequest<Params>({ name }: Query<Params>, params: Params): Request {
  return { path: `/v1/query/${name}`, json: params };
}

/** What one endpoint says, in the right shape but otherwise unchecked. */
export async function ask<Params, Result>(
  endpoint: Endpoint,
  query: Query<Params, Result>,
  params: Params,
): Promise<Result> {
  return parseAnswer(await endpoint.send(queryRequest(query, params)), query.result);
}
