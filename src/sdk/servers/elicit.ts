import { checkPage, openPage } from "../../mcp/oauth/browser.js";
import type { Context, Prompts } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { getKey, isObject, type Json, type JsonObject, objectsOf, textOf } from "../../platform/json.js";
import { schemaProblem } from "../../protocol/json-schema.js";
import { buildInput, usageOf, withDefaults } from "../calls/input.js";

const SKIP = "(leave it out)";

/** The values that a field allows, by the words that a person sees. */
function choicesOf(field: Json | undefined): Map<string, Json> {
  const [values, names] = [[getKey(field, "enum") ?? []].flat(), [getKey(field, "enumNames") ?? []].flat()];
  const titled = [...objectsOf(field, "oneOf"), ...objectsOf(field, "anyOf")];
  const pairs = [
    ...values.map((value, index) => [names[index] ?? value, value]),
    ...titled.map((one) => [one.title ?? one.const, one.const]),
  ];
  return new Map(
    pairs.map(([label, value = null]) => [typeof label === "string" ? label : JSON.stringify(label), value]),
  );
}

async function askField(
  prompts: Prompts,
  name: string,
  field: JsonObject,
  required: boolean,
): Promise<Json | undefined> {
  const label = [textOf(field, "title") ?? name, textOf(field, "description")].filter(Boolean).join(": ");
  const choices =
    field.type === "boolean"
      ? new Map<string, Json>([
          ["yes", true],
          ["no", false],
        ])
      : choicesOf(field);
  if (choices.size > 0) {
    const isDefault = (key: string): number => Number(choices.get(key) === field.default);
    const labels = [...choices.keys()].toSorted((first, second) => isDefault(second) - isDefault(first));
    return choices.get(await prompts.choose(label, required ? labels : [...labels, SKIP]));
  }
  const initial = field.default === undefined ? undefined : [field.default].flat().map(String).join(", ");
  const several = field.type === "array" ? choicesOf(field.items) : undefined;
  const text = await prompts.text(
    several ? `${label} (with commas: ${[...several.keys()].join(", ")})` : label,
    initial,
  );
  if (text === "") return undefined;
  if (several) return text.split(",").map((word) => several.get(word.trim()) ?? word.trim());
  return getKey(buildInput({ assignments: [`value=${text}`] }, { properties: { value: field } }), "value");
}

async function fillForm({ ui }: Context, prompts: Prompts, schema: JsonObject): Promise<JsonObject> {
  const answers: [string, Json][] = [];
  for (const [name, field] of Object.entries(isObject(schema.properties) ? schema.properties : {})) {
    const required = [schema.required].flat().includes(name);
    while (isObject(field)) {
      const value = await askField(prompts, name, field, required);
      const problem = value === undefined ? (required ? "it is required" : undefined) : schemaProblem(field, value);
      if (problem === undefined && value !== undefined) answers.push([name, value]);
      if (problem === undefined) break;
      ui.warn(`${name}: ${problem}.`);
    }
  }
  return Object.fromEntries(answers);
}

/** Answers a server's request for input: from `given`, or else by asking the user. With neither, it is declined. */
export async function elicit(ctx: Context, server: string, params: JsonObject, given?: Json): Promise<JsonObject> {
  const { prompts } = ctx.ui;
  const schema = isObject(params.requestedSchema) ? params.requestedSchema : {};
  const page = params.mode === "url" ? checkPage(server, textOf(params, "url") ?? "") : undefined;
  ctx.ui.notice(`${server} asks: ${textOf(params, "message") ?? ""}${page ? `\n${page.href}` : ""}`);
  if (given !== undefined && !page) {
    const fields = Object.keys(isObject(schema.properties) ? schema.properties : {});
    const asked = isObject(given)
      ? Object.fromEntries(Object.entries(given).filter(([key]) => fields.includes(key)))
      : given;
    const content = withDefaults(asked, schema);
    const problem = schemaProblem(schema, content);
    if (problem === undefined) return { action: "accept", content };
    throw invalid("bad_input", `--answers does not fit what ${server} asks: ${problem}.`, usageOf(schema));
  }
  if (!prompts) {
    ctx.ui.warn(`There is no terminal, so that was declined. ${page ? "" : "Give the answer with --answers '{…}'."}`);
    return { action: "decline" };
  }
  if (!(await prompts.confirm(page ? `Open this page on ${page.host}?` : "Answer it?"))) return { action: "decline" };
  if (!page) return { action: "accept", content: await fillForm(ctx, prompts, schema) };
  openPage(ctx, page);
  return { action: "accept" };
}
