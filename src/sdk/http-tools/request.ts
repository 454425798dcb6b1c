import { invalid } from "../../platform/errors.js";
import { isObject, type Json } from "../../platform/json.js";
import { VERSION } from "../../platform/version.js";
import { type HttpTool, sourceOf } from "../../protocol/http-tool.js";
import { fill, lookUp, pathsIn, type Resolve, textOf } from "../../protocol/placeholders.js";

export interface HttpRequest {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body: string | undefined;
}

function badInput(problem: string): Error {
  return invalid("bad_input", `The input cannot be sent: ${problem}.`, "Give another value.");
}

function urlOf({ origin, path }: HttpTool, resolve: Resolve): URL {
  const filled = textOf(
    fill(path, (name) => {
      const value = resolve(name, "text");
      if (value === undefined) throw badInput(`the URL needs "${name.join(".")}"`);
      return encodeURIComponent(textOf(value).toWellFormed());
    }),
  );
  // No escape keeps a URL parser from reading these as "go up".
  if (/\/\.\.?(\/|$)/.test(filled.replace(/\?.*/s, ""))) throw badInput('a part of the path would be "." or ".."');
  return new URL(origin + filled);
}

/** The input's fields that no placeholder takes. */
function unusedFields({ path, headers, query = {} }: HttpTool, input: Json): Json {
  if (!isObject(input)) return input;
  const used = new Set(
    pathsIn([path, headers, query])
      .map(sourceOf)
      .map((source) => "input" in source && source.input[0]),
  );
  return Object.fromEntries(Object.entries(input).filter(([key]) => !used.has(key)));
}

/** Each value is escaped for the place where it goes, so it can add no path, parameter or header. */
export function buildRequest(tool: HttpTool, input: Json, secrets: ReadonlyMap<string, string>): HttpRequest {
  const resolve: Resolve = (path) => {
    const source = sourceOf(path);
    return "secret" in source ? secrets.get(source.secret) : lookUp(input, source.input);
  };
  const entriesOf = (value: Json | undefined): [string, Json][] => (isObject(value) ? Object.entries(value) : []);
  const rest = unusedFields(tool, input);
  const hasBody = tool.body !== undefined || !["GET", "DELETE"].includes(tool.method);

  const url = urlOf(tool, resolve);
  // What the author wrote in the URL is not for a caller to give a second time.
  const spare = hasBody ? [] : entriesOf(rest).filter(([name]) => !url.searchParams.has(name));
  for (const [name, value] of tool.query ? entriesOf(fill(tool.query, resolve)) : spare)
    for (const item of [value].flat()) url.searchParams.append(name, textOf(item));

  const headers: Record<string, string> = { accept: "application/json, */*;q=0.5", "user-agent": `knirv/${VERSION}` };
  if (hasBody) headers["content-type"] = "application/json";
  for (const [name, value] of entriesOf(fill(tool.headers, resolve))) {
    if (/[^\t\x20-\x7E]/.test(textOf(value))) throw badInput(`the header ${name} can hold only one line of ASCII`);
    headers[name.toLowerCase()] = textOf(value);
  }
  if (!hasBody) return { url, method: tool.method, headers, body: undefined };

  const data = tool.body === undefined ? rest : (fill(tool.body, resolve) ?? null);
  const type = headers["content-type"] ?? "";
  const form = (): string =>
    new URLSearchParams(entriesOf(data).map(([name, value]): [string, string] => [name, textOf(value)])).toString();
  const body = /json/i.test(type) ? JSON.stringify(data) : /x-www-form-urlencoded/i.test(type) ? form() : textOf(data);
  return { url, method: tool.method, headers, body };
}
