import * as v from "valibot";
import { invalid, type KnirvError } from "../platform/errors.js";
import type { Json, JsonObject } from "../platform/json.js";
import { parseShape } from "../platform/shape.js";
import { didYouMean } from "../platform/suggest.js";
import { type Condition, MAX_CONDITION_LENGTH, parseCondition } from "./condition.js";
import { LabelSchema } from "./descriptor.js";
import { JsonObjectSchema, omittable, textSchema } from "./payload.js";
import { type Path, pathsIn } from "./placeholders.js";

const MAX_STEPS = 100;
const MAX_PARAMETERS = 100;

/** JSON Schema's name for each type, Go's spellings included. */
const PARAMETER_TYPES: Record<string, string | undefined> = {
  int: "integer",
  float: "number",
  bool: "boolean",
  list: "array",
  map: "object",
  any: undefined,
  ...Object.fromEntries(["string", "integer", "number", "boolean", "array", "object"].map((type) => [type, type])),
};

const JsonSchema: v.GenericSchema<unknown, Json> = v.custom<Json>(() => true);
const note = omittable(textSchema(2048));

const ParameterSchema = v.strictObject({
  name: v.pipe(LabelSchema, v.regex(/^[^\s.[\]{}]+$/, "must have no space, dot or bracket")),
  description: note,
  type: omittable(v.picklist(Object.keys(PARAMETER_TYPES))),
  required: omittable(v.boolean()),
  default: v.optional(JsonSchema),
  enum: omittable(v.array(JsonSchema)),
});

const StepSchema = v.strictObject({
  name: LabelSchema,
  description: note,
  /** A label for people. What a step does follows from the capability that it names. */
  type: omittable(LabelSchema),
  /** A capability's id, name or URI, with an optional `@version`. */
  action: textSchema(1024),
  parameters: omittable(v.union([JsonObjectSchema, v.string()], "must be an object")),
  condition: omittable(
    v.pipe(v.union([v.string(), v.boolean()]), v.transform(String), textSchema(MAX_CONDITION_LENGTH)),
  ),
  on_success: omittable(LabelSchema),
  on_failure: omittable(LabelSchema),
});

const DefinitionSchema = v.strictObject({
  parameters: v.nullish(v.pipe(v.array(ParameterSchema), v.maxLength(MAX_PARAMETERS)), []),
  steps: v.pipe(v.array(StepSchema), v.minLength(1, "must have a step"), v.maxLength(MAX_STEPS)),
  /** The procedure's output, filled in like a step's parameters. Without it, that of the last step that succeeded. */
  output: v.optional(JsonSchema),
});

export type Definition = v.InferOutput<typeof DefinitionSchema>;

/** The index of a step, or how the run ends. */
export type Target = number | "end" | "fail";

export type Step = Definition["steps"][number] & {
  test: Condition | undefined;
  next: Record<"success" | "failure" | "skipped", Target>;
};

export interface Procedure {
  definition: Definition;
  steps: Step[];
}

export function badProcedure(source: string, problem: string, hint: string): KnirvError {
  return invalid("bad_procedure", `${source}: ${problem}.`, hint);
}

export function inputSchemaOf({ parameters }: Definition): JsonObject {
  const properties = parameters.map(({ name, type = "any", required: _required, ...facts }) => {
    return [name, { type: PARAMETER_TYPES[type], ...facts, default: facts.default ?? undefined }] as const;
  });
  const required = parameters.filter((one) => one.required && (one.default ?? null) === null).map(({ name }) => name);
  const schema = { type: "object", properties: Object.fromEntries(properties), required, additionalProperties: false };
  return JSON.parse(JSON.stringify(schema)) as JsonObject;
}

/** A path with its root spelt out: `{{text}}` and `{{parameters.text}}` both mean `{{params.text}}`. */
export function fullPath(path: Path): Path {
  const [root = "", ...rest] = path;
  if (rest.length > 0 && ["params", "parameters"].includes(root)) return ["params", ...rest];
  return rest.length > 0 && root === "steps" ? path : ["params", ...path];
}

function linkSteps({ steps }: Definition, source: string): Step[] {
  const names = steps.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) throw badProcedure(source, `two steps are called "${repeated}"`, "Rename one.");
  const handlers = new Set(steps.map((step) => step.on_failure));

  return steps.map((step, index) => {
    const following = names.findIndex((name, at) => at > index && !handlers.has(name));
    const onward = following < 0 ? "end" : following;
    function targetOf(branch: "on_success" | "on_failure", usual: Target): Target {
      const word = step[branch];
      if (word === undefined) return usual;
      if (names.includes(word)) return names.indexOf(word);
      if (word === "continue" || word === "next") return onward;
      if (word === "stop") return branch === "on_success" ? "end" : "fail";
      if (word === "end" || word === "fail" || word === "abort") return word === "end" ? word : "fail";
      const hint = didYouMean(word, names, "Name a step, or write continue, end or fail.");
      throw badProcedure(source, `the ${branch} of "${step.name}" is "${word}", which is not a step`, hint);
    }
    const next = {
      success: targetOf("on_success", onward),
      failure: targetOf("on_failure", "fail"),
      skipped: onward,
    } as const;
    return { ...step, test: step.condition === undefined ? undefined : parseCondition(step.condition), next };
  });
}

/** For each step, the names of those that can run after it. A cycle is refused. */
function laterSteps(steps: readonly Step[], source: string): Map<Step, Set<string>> {
  const later = new Map<Step, Set<string>>();
  function visit(step: Step, trail: readonly string[]): Set<string> {
    if (trail.includes(step.name)) {
      const cycle = [...trail.slice(trail.indexOf(step.name)), step.name].join(" → ");
      throw invalid("procedure_cycle", `${source}: its steps form a cycle: ${cycle}.`, "Let each branch lead onward.");
    }
    const known = later.get(step);
    if (known) return known;
    const targets = [step.next.success, step.next.failure, ...(step.test ? [step.next.skipped] : [])];
    const successors = targets.flatMap((target) => (typeof target === "number" ? (steps[target] ?? []) : []));
    const names = new Set(successors.flatMap((next) => [next.name, ...visit(next, [...trail, step.name])]));
    later.set(step, names);
    return names;
  }
  for (const step of steps) visit(step, []);
  return later;
}

function checkPaths({ definition, steps }: Procedure, source: string): void {
  const later = laterSteps(steps, source);
  const parameters = definition.parameters.map(({ name }) => name);
  const repeated = parameters.find((name, index) => parameters.indexOf(name) !== index);
  if (repeated !== undefined) throw badProcedure(source, `two parameters are called "${repeated}"`, "Rename one.");

  function check(reader: string, paths: readonly Path[], earlier: readonly string[]): void {
    for (const path of paths) {
      const [root, name = "", part = ""] = fullPath(path);
      const refuse = (problem: string, hint: string): KnirvError =>
        badProcedure(source, `${reader} reads ${path.join(".")}, but ${problem}`, hint);
      if (root === "params" && !parameters.includes(name)) {
        const hint = didYouMean(name, parameters, "Declare it, or read a step's result as steps.<name>.output.");
        throw refuse(`there is no parameter "${name}"`, hint);
      }
      if (root === "steps" && !earlier.includes(name))
        throw refuse(`no step "${name}" runs before it`, didYouMean(name, earlier, "Read only earlier steps."));
      if (root === "steps" && !["output", "status", "error", "recordId"].includes(part))
        throw refuse("a step has only output, status, error and recordId", `Try steps.${name}.output.${part}`);
    }
  }
  for (const { name, parameters: input, test } of steps) {
    const earlier = steps.filter((other) => later.get(other)?.has(name)).map((other) => other.name);
    check(`"${name}"`, [...pathsIn(input), ...(test?.paths ?? [])], earlier);
  }
  check(
    "its output",
    pathsIn(definition.output),
    steps.map(({ name }) => name),
  );
}

/** Refuses all that can be known to be wrong without a ledger. `source` names the file or the capability. */
export function parseProcedure(json: unknown, source: string): Procedure {
  const hint = "Correct the procedure; docs/capabilities.md lists its fields.";
  const definition = parseShape(DefinitionSchema, json, (problem) => badProcedure(source, problem, hint));
  const procedure = { definition, steps: linkSteps(definition, source) };
  checkPaths(procedure, source);
  return procedure;
}
