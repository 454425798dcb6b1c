import type { JsonObject } from "../../platform/json.js";
import { type Limits, tooMuchOutput } from "../../plugins/sandbox.js";
import type { MemoryOperation } from "../../protocol/memory.js";
import { searchPrefixes } from "../../protocol/words.js";
import type { Graph } from "./database.js";

/** How much more a word counts in a name than in an observation. */
const NAME_WEIGHT = 10;

export interface EntityRow {
  id: number;
  name: string;
  type: string;
}

export function findEntity(graph: Graph, name: string): EntityRow | undefined {
  return graph.rows<EntityRow>("SELECT * FROM entities WHERE name = ?", name)[0];
}

export function observationsOf(graph: Graph, id: number): string[] {
  const rows = graph.rows<{ content: string }>("SELECT content FROM observations WHERE entity = ? ORDER BY id", id);
  return rows.map(({ content }) => content);
}

/** The entities, and every relation that starts or ends at one of them. */
function subgraph(graph: Graph, rows: readonly EntityRow[], limits: Limits): JsonObject {
  let size = 0;
  function counted<Part>(part: Part): Part {
    if ((size += Buffer.byteLength(JSON.stringify(part))) > limits.outputBytes) throw tooMuchOutput(limits);
    return part;
  }
  const relations = new Map<string, JsonObject>();
  const entities = rows.map(({ id, name, type }) => {
    const touching = graph.rows<JsonObject>(
      `SELECT a.name AS "from", b.name AS "to", r.type AS relationType FROM relations r
         JOIN entities a ON a.id = source JOIN entities b ON b.id = target
       WHERE source = ? OR target = ? ORDER BY 1, 2, 3`,
      id,
      id,
    );
    for (const relation of touching) {
      const key = JSON.stringify(relation);
      if (!relations.has(key)) relations.set(key, counted({ ...relation }));
    }
    return counted({ name, entityType: type, observations: observationsOf(graph, id) });
  });
  return { entities, relations: [...relations.values()] };
}

/** The named entities, or else a page of all in the order of their names. */
export function readGraph(
  graph: Graph,
  { names, after = "", limit }: MemoryOperation<"read">,
  limits: Limits,
): JsonObject {
  if (names.length > 0)
    return subgraph(
      graph,
      [...new Set(names)].flatMap((name) => findEntity(graph, name) ?? []),
      limits,
    );
  const rows = graph.rows<EntityRow>("SELECT * FROM entities WHERE name > ? ORDER BY name LIMIT ?", after, limit + 1);
  const next = rows.length > limit ? rows[limit - 1]?.name : undefined;
  return { ...subgraph(graph, rows.slice(0, limit), limits), ...(next !== undefined && { next }) };
}

/** Entities that have every word, best first. A word holds no quote, so none of it is query syntax. */
export function searchGraph(graph: Graph, { query, limit }: MemoryOperation<"search">, limits: Limits): JsonObject {
  const words = searchPrefixes(query).map((word) => `"${word}"*`);
  const statement = `SELECT e.* FROM words JOIN entities e ON e.id = words.rowid
    WHERE words MATCH ? ORDER BY bm25(words, ${NAME_WEIGHT}, 1), e.name LIMIT ?`;
  return subgraph(graph, words.length > 0 ? graph.rows<EntityRow>(statement, words.join(" "), limit) : [], limits);
}
