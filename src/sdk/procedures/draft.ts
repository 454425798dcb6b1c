import type { Context } from "../../platform/context.js";
import type { Json } from "../../platform/json.js";
import { PROCEDURE_FORMAT, slugOf } from "../../protocol/descriptor.js";
import { inputSchemaOf, parseProcedure } from "../../protocol/procedure.js";
import { findCapability } from "../capabilities/find.js";
import type { Draft } from "../capabilities/publish.js";
import { planProcedure, procedureCycle } from "./plan.js";

/**
 * Each step is pinned to a full id and to the version that is the latest now, so that nobody else can change what
 * this version does or costs. An author who wants the newest at each run writes `@latest`.
 */
export async function draftProcedure(
  ctx: Context,
  draft: Draft & { id: string },
  json: unknown,
  source: string,
): Promise<Draft> {
  const { definition } = parseProcedure(json, source);
  for (const step of definition.steps) {
    const named = step.action.replace(/@.*/, "");
    const { descriptor } = await findCapability(ctx, step.action).catch((error: unknown) => {
      throw named === draft.id || slugOf(named) === slugOf(draft.name) ? procedureCycle([draft.id, draft.id]) : error;
    });
    step.action = `${descriptor.id}@${step.action.endsWith("@latest") ? "latest" : descriptor.version}`;
  }
  const customMetadata = { ...draft.customMetadata, procedure: JSON.parse(JSON.stringify(definition)) as Json };
  await planProcedure(ctx, { id: draft.id, customMetadata });
  const inputSchemaJSON = JSON.stringify(inputSchemaOf(definition));
  return { ...draft, executionPointer: PROCEDURE_FORMAT, inputSchemaJSON, customMetadata };
}
