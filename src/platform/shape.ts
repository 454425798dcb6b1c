import * as v from "valibot";
import { invalid, type KnirvError } from "./errors.js";

/** One issue in a person's words: the field, then what is wrong with it. */
function describeIssue(issue: v.BaseIssue<unknown>): string {
  const path = v.getDotPath(issue);
  const subject = path === null ? "it" : `"${path}"`;
  if (issue.kind === "schema" && issue.expected === "never") return `${subject} is not a known field`;
  if (issue.kind === "schema" && issue.input === undefined) return `${subject} is missing`;
  if (!issue.message.startsWith("Invalid ")) return `${subject} ${issue.message}`;
  const received = issue.received.length > 60 ? `${issue.received.slice(0, 60)}…` : issue.received;
  const measure = issue.type.endsWith("length") ? "have a length" : "be";
  return issue.expected === null
    ? `${subject} is not a valid ${issue.type.replaceAll("_", " ")}`
    : `${subject} must ${measure} ${issue.expected}, not ${received}`;
}

/**
 * Parses outside data against a schema, or throws what `reject` makes of the first problem.
 * A schema's own messages continue a sentence: "must be a whole number".
 */
export function parseShape<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  reject: (problem: string) => KnirvError,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  throw reject(describeIssue(result.issues[0]));
}

/** The usual rejection for a file or another named source. */
export function rejectIn(source: string, code: string, hint: string): (problem: string) => KnirvError {
  return (problem) => invalid(code, `${source}: ${problem}.`, hint);
}
