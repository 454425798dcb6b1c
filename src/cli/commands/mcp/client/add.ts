import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Definition, TRANSPORTS } from "../../../../mcp/config/definition.js";
import { invalid } from "../../../../platform/errors.js";
import { addServer, withFolder } from "../../../../sdk/servers/manage.js";
import { command } from "../../../command.js";
import { parsePair, SCOPE_OPTION, serverCard } from "./shared.js";

function unlessEmpty(pairs: readonly [string, string][]): Record<string, string> | undefined {
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

/** Without `--`, the `-y` of `npx -y` would be read as knirv's own, and be lost to the server. */
function checkCommand(cwd: string, name: string, line: readonly string[], words: readonly string[]): void {
  const [program = ""] = line;
  if (/^(localhost|[\w-]+(\.[\w-]+)+)(:\d+(\/|$)|\/)/.test(program) && !existsSync(resolve(cwd, program)))
    throw invalid("bad_server", "That address has no scheme.", "Begin it with https:// or http://.");
  const bare = (some: readonly string[]): string[] => some.filter((word) => word !== "--" && word !== "--json");
  const tail = bare(words).slice(-bare(line).length);
  if (bare(line).every((word, index) => word === tail[index])) return;
  throw invalid(
    "ambiguous_option",
    `An option follows ${program}, and could be meant for it or for knirv.`,
    `Put knirv's options first, and the command after --: knirv mcp add ${name} -- ${program} …`,
  );
}

export default command({
  details:
    "Nothing is started until it is used. A server gets only the variables that you give with --env, and a few such as PATH and HOME. Write '${VAR}' or '${VAR:-default}' anywhere to keep a secret out of the file.",
  args: {
    name: { help: "What to call it" },
    "url | -- command": {
      help: "Its URL, or after -- the command that starts it",
      variadic: true,
      program: true,
      secret: true,
    },
  },
  options: {
    scope: SCOPE_OPTION,
    transport: {
      help: "How to talk to it (default: found out)",
      value: "kind",
      short: "t",
      choices: [...TRANSPORTS, "streamable-http"],
    },
    env: {
      help: "A variable for its command",
      value: "KEY=value",
      short: "e",
      multiple: true,
      secret: true,
      parse: (text: string) => parsePair(text),
    },
    header: {
      help: "A header for its requests",
      value: "'Name: value'",
      short: "H",
      multiple: true,
      secret: true,
      parse: (text: string) => parsePair(text, ":="),
    },
    cwd: { help: "The folder that its command runs in", value: "folder", complete: "file" },
    force: { help: "Replace a server of that name" },
  },
  examples: [
    "knirv mcp add files -- npx -y @modelcontextprotocol/server-filesystem .",
    "knirv mcp add docs https://example.com/mcp --header 'Authorization: Bearer ${DOCS_TOKEN}'",
  ],
  run({
    ctx,
    args: {
      name,
      "url | -- command": [first = "", ...rest],
    },
    options,
    words,
  }) {
    const { scope, cwd, force: replace } = options;
    const type = options.transport === "streamable-http" ? "http" : options.transport;
    const [env, headers] = [unlessEmpty(options.env), unlessEmpty(options.header)];
    const isUrl = type === undefined ? /^[a-z][a-z\d+.-]*:\/\//i.test(first) : type !== "stdio";
    const stray = isUrl
      ? (env && "--env") || (cwd && "--cwd") || (rest.length > 0 && "a command")
      : headers && "--header";
    if (stray)
      throw invalid(
        "conflicting_options",
        `A server with a ${isUrl ? "URL" : "command"} takes no ${stray}.`,
        "Leave that out.",
      );
    if (!isUrl) checkCommand(ctx.cwd, name, [first, ...rest], words);
    const definition: Definition = isUrl
      ? { type, url: first, headers }
      : withFolder(ctx, { command: first, args: rest, env, cwd }, scope);
    return addServer(ctx, { name, definition, scope, replace });
  },
  view: (server) => [
    serverCard(server, `Added ${server.name}`),
    { kind: "note", text: `Try it: knirv mcp tools ${server.name}` },
  ],
});
