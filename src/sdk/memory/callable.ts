import { join } from "node:path";
import type { Context } from "../../platform/context.js";
import { denied, invalid } from "../../platform/errors.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import {
  listedTypes,
  MEMORY_INPUT_SCHEMA,
  memoryAccessOf,
  type MemoryOperation,
  parseMemoryRequest,
} from "../../protocol/memory.js";
import type { Callable } from "../calls/callable.js";
import { payerOf } from "../sender.js";
import { deleteFromGraph, writeGraph } from "./change.js";
import { withGraph } from "./database.js";
import { memoryFolder } from "./folder.js";
import { readGraph, searchGraph } from "./read.js";

function checkTypes({ id, graphSchema }: Descriptor, { entities, relations }: MemoryOperation<"write">): void {
  const used = {
    entityTypes: entities.map(({ entityType }) => entityType),
    relationTypes: relations.map(({ relationType }) => relationType),
  };
  for (const key of ["entityTypes", "relationTypes"] as const) {
    const allowed = listedTypes(graphSchema, key);
    const stray = used[key].find((type) => type !== undefined && allowed?.includes(type) === false);
    if (stray !== undefined)
      throw invalid("bad_input", `"${stray}" is not one of the ${key} of ${id}.`, `They are: ${allowed?.join(", ")}.`);
  }
}

export async function memoryCallable(ctx: Context, descriptor: Descriptor): Promise<Callable> {
  const access = memoryAccessOf(descriptor);
  const folder = await memoryFolder(ctx, descriptor);
  return {
    inputSchema: MEMORY_INPUT_SCHEMA,
    async prepare(input) {
      const request = parseMemoryRequest(input);
      if (request.operation === "write") checkTypes(descriptor, request);
      const changes = request.operation === "write" || request.operation === "delete";
      return {
        interaction: changes ? "MEMORY_WRITE" : "MEMORY_READ",
        async run({ limits, caller: given }) {
          // An agent uses its issuer's graph, which so outlives the agent's key.
          const caller = given ?? (await payerOf(ctx));
          if (changes && access === "published" && caller !== descriptor.owner) {
            const message = `Only its owner, ${descriptor.owner}, can change ${descriptor.id}.`;
            throw denied("not_owner", message, "Read or search it instead.");
          }
          const path = join(folder, `${access === "private" ? caller : "shared"}.db`);
          return withGraph(ctx, path, request.operation === "search" ? "read" : request.operation, (graph) => {
            if (request.operation === "write") return writeGraph(graph, request);
            if (request.operation === "delete") return deleteFromGraph(graph, request);
            return request.operation === "read"
              ? readGraph(graph, request, limits)
              : searchGraph(graph, request, limits);
          });
        },
      };
    },
  };
}
