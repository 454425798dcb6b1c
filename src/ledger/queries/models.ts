import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { CountSchema } from "../../protocol/amount.js";
import { TimeSchema } from "../../protocol/entry.js";
import { type TxHash, TxHashSchema } from "../../protocol/hash.js";
import { MODEL_STATUSES, ModelSchema } from "../../protocol/model.js";
import { textSchema } from "../../protocol/payload.js";
import type { Reader } from "../store/database.js";
import { models, modelTags, modelVersions } from "../store/graph-tables.js";
import { select, selectByKey } from "../store/select.js";
import { HeavyLimitSchema } from "./problems.js";
import { query } from "./query.js";

const Text = textSchema(1024);

const ModelVersionSchema = v.object({
  id: TxHashSchema,
  idx: CountSchema,
  time: TimeSchema,
  author: AddressSchema,
  owner: AddressSchema,
  status: v.picklist(MODEL_STATUSES),
  latest: v.boolean(),
  model: ModelSchema,
});

export type ModelVersion = v.InferOutput<typeof ModelVersionSchema>;

async function load(sql: Reader, ids: readonly (TxHash | undefined)[]): Promise<ModelVersion[]> {
  const loaded: ModelVersion[] = [];
  for (const id of ids) {
    const row = id && (await selectByKey(sql, modelVersions, { id }));
    const head = row && (await selectByKey(sql, models, row));
    if (row && head) loaded.push({ ...row, owner: head.owner, latest: head.latest === id });
  }
  return loaded;
}

export const modelQuery = query({
  name: "model",
  summary: "One version of a model: the latest, one by its number, or a proposal by its id",
  params: v.union([v.object({ id: TxHashSchema }), v.object({ name: Text, version: v.optional(Text) })]),
  result: v.nullable(ModelVersionSchema),
  async run(sql, params) {
    if ("id" in params) return (await load(sql, [params.id]))[0] ?? null;
    const { name, version } = params;
    const id =
      version === undefined
        ? (await selectByKey(sql, models, { name }))?.latest
        : (await selectByKey(sql, modelTags, { name, version }))?.id;
    return (await load(sql, [id]))[0] ?? null;
  },
});

export const modelsQuery = query({
  name: "models",
  summary: "Models at their latest versions, in the order of their names",
  params: v.object({ after: v.optional(Text), limit: HeavyLimitSchema }),
  result: v.array(ModelVersionSchema),
  async run(sql, { after, limit }) {
    const rows = await select(sql, models, { where: [["name > ?", after]], orderBy: "name", limit });
    return load(
      sql,
      rows.map(({ latest }) => latest),
    );
  },
});

export const modelVersionsQuery = query({
  name: "model-versions",
  summary: "A model's versions and proposals, newest first",
  params: v.object({ name: Text, before: v.optional(CountSchema), limit: HeavyLimitSchema }),
  result: v.array(ModelVersionSchema),
  async run(sql, { name, before, limit }) {
    const rows = await select(sql, modelVersions, {
      where: [
        ["name = ?", name],
        ["idx < ?", before],
      ],
      orderBy: "idx DESC",
      limit,
    });
    return load(
      sql,
      rows.map(({ id }) => id),
    );
  },
});
