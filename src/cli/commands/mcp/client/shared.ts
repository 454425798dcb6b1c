import { SCOPES } from "../../../../mcp/config/scopes.js";
import { invalid } from "../../../../platform/errors.js";
import { parseDuration } from "../../../../platform/time.js";
import type { InputParts } from "../../../../sdk/calls/input.js";
import type { Health } from "../../../../sdk/servers/health.js";
import type { ServerRequest } from "../../../../sdk/servers/use.js";
import type { Argument, Call, Option } from "../../../command.js";
import { DATA, readData } from "../../../options.js";
import type { View } from "../../../output/view.js";

export const SERVER = { help: "A server's name, or its URL", complete: "server" } as const satisfies Argument;
export const SERVER_NAME = { help: "The server's name", complete: "server" } as const satisfies Argument;

export const SCOPE_OPTION = {
  help: "user: everywhere (default); project: shared in .mcp.json; local: yours, in this project",
  value: "scope",
  short: "s",
  choices: SCOPES,
} as const satisfies Option;

export const TIMEOUT_OPTION = {
  help: "Give up after this many seconds (default: 30, and 60 to start)",
  value: "s",
  parse: parseDuration,
} as const satisfies Option;

export const ANSWERS_OPTION = {
  help: "What to answer if the server asks for input",
  value: DATA,
} as const satisfies Option;

type Calling = Call<
  { "key=value": string[] },
  { input: string | undefined; answers: string | undefined; timeout: number | undefined }
>;

/** What a line gives to a tool or a prompt. */
export async function inputOf({ ctx, args, options }: Calling): Promise<InputParts & Omit<ServerRequest, "server">> {
  const input = await readData(ctx, "--input", options.input);
  const answers = await readData(ctx, "--answers", options.answers);
  return { assignments: args["key=value"], input, answers, timeoutMs: options.timeout };
}

/** Splits `key=value`, or with `separators`, `Key: value`. The text is not quoted back, as it can be a secret. */
export function parsePair(text: string, separators = "="): [key: string, value: string] {
  const [, key, separator, value = ""] =
    new RegExp(`^\\s*([^\\s${separators}]+)\\s*([${separators}])(.*)$`, "s").exec(text) ?? [];
  if (key !== undefined) return [key, separator === ":" ? value.trim() : value];
  throw invalid(
    "bad_argument",
    "It needs a name and a value.",
    `Write it like ${separators === "=" ? "KEY=value" : '"Name: value"'}.`,
  );
}

export function serverCard(server: Omit<Health, "status"> & Partial<Health>, title?: string): View {
  const pairs = (values: Record<string, string> = {}, separator: string): string =>
    Object.entries(values)
      .map((pair) => pair.join(separator))
      .join(", ");
  const { name, version } = (server.serverInfo ?? {}) as { name?: string; version?: string };
  return {
    kind: "card",
    title,
    fields: [
      ["Name", server.name],
      ["Status", server.status ?? (server.approved === false ? "needs_approval" : undefined)],
      ["Problem", server.error && `${server.error.message} ${server.error.hint}`],
      ["Scope", server.scope],
      ["Transport", server.transport],
      [server.url === undefined ? "Command" : "URL", server.target],
      ["Folder", server.cwd],
      ["Environment", pairs(server.env, "=")],
      ["Headers", pairs(server.headers, ": ")],
      ["File", server.file],
      ["Server", name && `${name} ${version}`],
      ["Protocol", server.protocolVersion],
      ["Offers", Object.keys(server.capabilities ?? {}).join(", ")],
      ["Tools", server.tools],
    ],
  };
}

/** The first line of a description, for a table. */
export function firstLine(description: unknown): string {
  return typeof description === "string" ? (description.trim().split("\n")[0] ?? "") : "";
}
