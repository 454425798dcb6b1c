// The files of Claude Desktop, Claude Code, Cursor, VS Code and the hosts that copy them.
import { basename, dirname, sep } from "node:path";
import { messageOf } from "../../platform/errors.js";
import { getKey, isObject, type Json, type JsonObject } from "../../platform/json.js";
import { mapTexts, parseDefinition } from "../config/definition.js";
import { type Found, type ImportTerms, usableName, variableFor } from "./found.js";

function withOurVariables(written: JsonObject, { path, userHome, values }: ImportTerms): JsonObject {
  const folder = dirname(path);
  const workspace = /^\.(vscode|cursor)$/.test(basename(folder)) ? dirname(folder) : folder;
  const known: Record<string, string> = {
    workspaceFolder: workspace,
    workspaceFolderBasename: basename(workspace),
    userHome,
    pathSeparator: sep,
    "/": sep,
  };
  return mapTexts(written, (text) =>
    text.replace(/\$\{(?:(env|input):)?([^}:]+)\}/g, (whole, kind: string | undefined, name: string) => {
      if (kind === "env") return `\${${name}}`;
      if (kind === "input") return values.get(name)?.at(-1) ?? variableFor([name], true);
      return (Object.hasOwn(known, name) && known[name]) || whole;
    }),
  );
}

function isOwnGateway({ command, args }: JsonObject): boolean {
  return /\bknirv(\.js)?",.*"mcp","serve"/.test(JSON.stringify([command, args].flat()));
}

function readServers(servers: Json | undefined, terms: ImportTerms, folder?: string): Found[] {
  return Object.entries(isObject(servers) ? servers : {}).flatMap(([given, written]): Found[] => {
    if (!isObject(written) || isOwnGateway(written)) return [];
    const { serverUrl, httpUrl, transport, envFile, disabled, ...rest } = withOurVariables(written, terms);
    try {
      if (disabled === true) throw new Error("It is disabled there.");
      const type = rest.type ?? (typeof transport === "string" ? transport : undefined);
      const definition = parseDefinition({ ...rest, type, url: rest.url ?? serverUrl ?? httpUrl }, terms.path);
      if (envFile !== undefined) terms.warn(`${given}: its envFile is not read. Give its variables under "env".`);
      return [{ name: usableName(given), definition, folder }];
    } catch (error) {
      terms.warn(`${given} is left out. ${messageOf(error)}`);
      return [];
    }
  });
}

export function readHostConfig(document: JsonObject, terms: ImportTerms): Found[] {
  const { mcpServers, servers, mcp, projects } = document;
  const general = [mcpServers, servers, getKey(mcp, "servers"), document["mcp.servers"]];
  return [
    ...general.flatMap((one) => readServers(one, terms)),
    ...Object.entries(isObject(projects) ? projects : {}).flatMap(([folder, project]) =>
      readServers(getKey(project, "mcpServers"), terms, folder),
    ),
  ];
}
