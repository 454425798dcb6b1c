import { invalid, notFound } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { MAX_ITEMS, type MemoryOperation } from "../../protocol/memory.js";
import { indexWords } from "../../protocol/words.js";
import type { Graph } from "./database.js";
import { type EntityRow, findEntity, observationsOf } from "./read.js";

const DEFAULT_ENTITY_TYPE = "thing";

function reindex(graph: Graph, { id, name, type }: EntityRow): void {
  const facts = observationsOf(graph, id);
  if (facts.length > MAX_ITEMS) {
    const message = `"${name}" would have more than ${MAX_ITEMS} observations.`;
    throw invalid("too_many_observations", message, "Delete some, or split the entity.");
  }
  const [ownWords = "", otherWords = ""] = [name, [type, ...facts].join(" ")].map((text) => indexWords(text).join(" "));
  graph.change(
    "INSERT OR REPLACE INTO words (rowid, name, rest) VALUES (CAST(? AS INTEGER), ?, ?)",
    id,
    ownWords,
    otherWords,
  );
}

/** Adds what is new, and counts it. Writing the same thing again changes nothing. */
export function writeGraph(graph: Graph, request: MemoryOperation<"write">): JsonObject {
  const added = { entities: 0, relations: 0, observations: 0 };
  const touched = new Map<number, EntityRow>();

  function existing(name: string): EntityRow {
    const entity = findEntity(graph, name);
    if (entity) return entity;
    throw notFound("entity_not_found", `There is no entity "${name}", so nothing was written.`, "Write it first.");
  }

  function observe(name: string, contents: readonly string[]): void {
    const entity = existing(name);
    touched.set(entity.id, entity);
    for (const content of contents)
      added.observations += graph.change(
        "INSERT OR IGNORE INTO observations (entity, content) VALUES (?, ?)",
        entity.id,
        content,
      );
  }

  for (const { name, entityType, observations } of request.entities) {
    added.entities += graph.change(
      "INSERT OR IGNORE INTO entities (name, type) VALUES (?, ?)",
      name,
      DEFAULT_ENTITY_TYPE,
    );
    if (entityType !== undefined) graph.change("UPDATE entities SET type = ? WHERE name = ?", entityType, name);
    observe(name, observations);
  }
  for (const { entityName, contents } of request.observations) observe(entityName, contents);
  for (const { from, to, relationType } of request.relations)
    added.relations += graph.change(
      "INSERT OR IGNORE INTO relations VALUES (?, ?, ?)",
      existing(from).id,
      existing(to).id,
      relationType,
    );
  for (const entity of touched.values()) reindex(graph, entity);
  return { added };
}

/** An entity takes its observations and relations with it. What is not there is not an error. */
export function deleteFromGraph(graph: Graph, request: MemoryOperation<"delete">): JsonObject {
  const deleted = { entities: 0, relations: 0, observations: 0 };
  const idOf = (name: string): number => findEntity(graph, name)?.id ?? -1;
  for (const { from, to, relationType } of request.relations) {
    const statement = "DELETE FROM relations WHERE source = ? AND target = ? AND type = ?";
    deleted.relations += graph.change(statement, idOf(from), idOf(to), relationType);
  }
  for (const { entityName, contents } of request.observations) {
    const entity = findEntity(graph, entityName);
    if (!entity) continue;
    for (const content of contents)
      deleted.observations += graph.change(
        "DELETE FROM observations WHERE entity = ? AND content = ?",
        entity.id,
        content,
      );
    reindex(graph, entity);
  }
  for (const name of request.names) {
    graph.change("DELETE FROM words WHERE rowid = CAST(? AS INTEGER)", idOf(name));
    deleted.entities += graph.change("DELETE FROM entities WHERE name = ?", name);
  }
  return { deleted };
}
