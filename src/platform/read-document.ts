import type { Json } from "./json.js";
import { parseJson } from "./parse-json.js";
import { readText } from "./read-file.js";

/** A user's JSON file, however it was saved. */
export function readJson(path: string): Json {
  return parseJson(readText(path), path);
}

/** A user's JSON or YAML file. The name decides which; without a telling name, the first character does. */
export async function readDocument(path: string): Promise<Json> {
  const text = readText(path);
  const isJson = /\.json[c5]?$/i.test(path) || (!/\.ya?ml$/i.test(path) && /^\s*[{[/]/.test(text));
  if (isJson) return parseJson(text, path);
  const { parseYaml } = await import("./parse-yaml.js");
  return parseYaml(text, path);
}
