import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import type { Json } from "../../platform/json.js";
import { parseShape } from "../../platform/shape.js";
import { openPlugin } from "../../plugins/plugin.js";
import { utf8 } from "../../protocol/bytes.js";
import { MANIFEST_FILE } from "../../protocol/manifest.js";
import { TestCasesSchema } from "../../protocol/validation.js";
import { runCases } from "../validation/cases.js";
import { converse, wrongReply } from "./converse.js";
import {
  asFile,
  checkPaths,
  type Generated,
  type GenerateRequest,
  NameSchema,
  requireEmptyFolder,
  requireExpectations,
  requirePasses,
  TESTS_FILE,
  writeGenerated,
} from "./generated.js";

const INSTRUCTIONS = `Write a knirv plugin that does what the user describes. Reply with one JSON object and nothing else:
{"manifest": {"name": "<lower-case-with-dashes>", "version": "1.0.0", "description": "…", "runtime": "js", "main": "index.js",
              "inputSchema": <JSON Schema of an object>, "outputSchema": <JSON Schema>},
 "files": {"index.js": "<code>"},
 "tests": [{"name": "…", "input": {…}, "output": <the exact result>}, …]}
index.js is an ES module whose default export takes the input and returns the output, as JSON values. It throws on input
that it cannot handle. It runs in QuickJS, with no Node modules, npm packages, network, files or permissions, and may
import the plugin's other files by relative paths. Give three or more tests, edge cases among them. They will be run.`;

const ReplySchema = v.object({
  manifest: v.looseObject({ name: NameSchema, runtime: v.literal("js") }),
  files: v.record(v.string(), v.string()),
  tests: TestCasesSchema,
});

async function tested(
  ctx: Context,
  reply: Json,
): Promise<{ name: string; tests: number; contents: Map<string, string> }> {
  const { manifest, files, tests } = parseShape(ReplySchema, reply, (problem) =>
    wrongReply(`In the reply, ${problem}.`),
  );
  requireExpectations(tests);
  const entries: [string, string][] = [
    ...Object.entries(files),
    [MANIFEST_FILE, asFile(manifest)],
    [TESTS_FILE, asFile(tests)],
  ];
  checkPaths(entries.map(([path]) => path));
  const plugin = openPlugin(
    new Map(entries.map(([path, text]) => [path, { content: utf8(text), executable: false }])),
    "The plugin",
  );
  // Its tests run with none, so what it would do with one was never seen.
  if (Object.values(plugin.manifest.permissions).flat().length > 0)
    throw wrongReply("The manifest may ask for no permissions.");
  requirePasses(await runCases(ctx, plugin, tests, {}));
  return { name: manifest.name, tests: tests.length, contents: new Map(entries) };
}

/** Writes a plugin only once it passes its own test cases in the sandbox. It registers nothing. */
export async function generatePlugin(
  ctx: Context,
  { description, output, ...choices }: GenerateRequest,
): Promise<Generated> {
  if (output !== undefined) requireEmptyFolder(ctx, output);
  const conversation = { ...choices, system: () => INSTRUCTIONS, request: description, maxTokens: 8192 };
  const { contents, ...result } = await converse(ctx, { ...conversation, accept: (reply) => tested(ctx, reply) });
  return { ...result, ...writeGenerated(ctx, result.name, output, contents) };
}
