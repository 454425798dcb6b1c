import type { Reader } from "../store/database.js";
import { type Condition, whereClause } from "../store/select.js";

/** How many of a filter's newest matches are looked at, to judge how common they are. */
const SAMPLE = 200;

type Wanted = Record<"capability" | "initiator" | "type" | "status", string | undefined>;

/**
 * The conditions of a newest-first walk of `records`. Each column has an index, and an engine without statistics may
 * walk that of `status = success` to find a quiet capability's records. So only the sparsest filter is offered its
 * index: the one whose sample reaches furthest back in the log.
 */
export async function sparsestFirst(sql: Reader, wanted: Wanted, range: readonly Condition[]): Promise<Condition[]> {
  const given = Object.entries(wanted).filter(([, value]) => value !== undefined);
  let [sparsest, furthest] = [given[0]?.[0], Infinity];
  for (const [column, value] of given.length > 1 ? given : []) {
    const { clause, values } = whereClause([[`${column} = ?`, value], ...range]);
    const [row] = await sql.all(`SELECT idx FROM records${clause} ORDER BY idx DESC LIMIT 1 OFFSET ${SAMPLE}`, values);
    const reach = Number(row?.idx ?? -1);
    if (reach < furthest) [sparsest, furthest] = [column, reach];
  }
  return [
    ...given.map(([column, value]): Condition => [`${column}${column === sparsest ? "" : " || ''"} = ?`, value]),
    ...range,
  ];
}
