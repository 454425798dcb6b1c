import type { Commands, Leaf } from "../../command.js";

const add: Leaf = { summary: "Add an MCP server", load: () => import("./client/add.js") };
const remove: Leaf = { summary: "Remove an MCP server", aliases: ["rm"], load: () => import("./client/remove.js") };
const get: Leaf = { summary: "Show how a server is set up", load: () => import("./client/get.js") };

export const clientCommands: Commands = {
  add,
  import: { summary: "Add the servers in another program's file", load: () => import("./client/import.js") },
  get,
  remove,
  approve: { summary: "Trust a server in a project's .mcp.json", load: () => import("./client/approve.js") },
  login: { summary: "Log in to a server with OAuth", load: () => import("./client/login.js") },
  logout: { summary: "Forget a server's tokens", load: () => import("./client/logout.js") },
  tools: { summary: "List a server's tools, or explain one", warm: true, load: () => import("./client/tools.js") },
  call: { summary: "Call a server's tool, without the ledger", warm: true, load: () => import("./client/call.js") },
  resources: { summary: "List a server's resources", warm: true, load: () => import("./client/resources.js") },
  read: { summary: "Read a server's resource", warm: true, load: () => import("./client/read.js") },
  prompts: { summary: "List a server's prompts", warm: true, load: () => import("./client/prompts.js") },
  prompt: { summary: "Fill in a server's prompt", warm: true, load: () => import("./client/prompt.js") },
  server: {
    summary: "Check your servers, and publish what they offer",
    commands: {
      list: { summary: "List the servers, with their health", aliases: ["ls"], load: () => import("./client/list.js") },
      info: { summary: "Show a server's health and what it says of itself", load: () => import("./client/info.js") },
      register: {
        summary: "Publish a server's tools, prompts and resources as capabilities",
        aliases: ["update"],
        load: () => import("./client/register.js"),
      },
      add: { ...add, hidden: true },
      remove: { ...remove, hidden: true },
    },
    examples: ["knirv mcp server list", "knirv mcp server register files --price 0.01"],
  },
};
