import { join } from "node:path";
import type { Context } from "../platform/context.js";

export const HOSTS = ["claude-desktop", "claude-code", "cursor", "vscode", "windsurf", "gemini"] as const;
export type HostName = (typeof HOSTS)[number];

/** Where a host keeps its servers. */
export interface HostFiles {
  user: string;
  project: string | undefined;
  key: "mcpServers" | "servers";
}

export function hostFiles({ platform, env, paths: { userHome }, cwd }: Context, host: HostName): HostFiles {
  const settingsFolders: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(userHome, "Library", "Application Support"),
    win32: env.APPDATA || join(userHome, "AppData", "Roaming"),
  };
  const settings = settingsFolders[platform] ?? (env.XDG_CONFIG_HOME || join(userHome, ".config"));
  const files: Record<HostName, [user: string, project?: string]> = {
    "claude-desktop": [join(settings, "Claude", "claude_desktop_config.json")],
    "claude-code": [join(env.CLAUDE_CONFIG_DIR || userHome, ".claude.json"), ".mcp.json"],
    cursor: [join(userHome, ".cursor", "mcp.json"), ".cursor/mcp.json"],
    vscode: [join(settings, "Code", "User", "mcp.json"), ".vscode/mcp.json"],
    windsurf: [join(userHome, ".codeium", "windsurf", "mcp_config.json")],
    gemini: [join(userHome, ".gemini", "settings.json"), ".gemini/settings.json"],
  };
  const [user, project] = files[host];
  return { user, project: project && join(cwd, project), key: host === "vscode" ? "servers" : "mcpServers" };
}
