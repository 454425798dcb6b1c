import { createInterface } from "node:readline";
import { loginToServer } from "../../../../sdk/servers/login.js";
import { type Call, command } from "../../../command.js";
import { readPasswordFile } from "../../../execute.js";
import { parsePositive } from "../../../options.js";
import { SERVER } from "./shared.js";

/** The wait ends early if the browser gets here by itself, which a prompt of the usual kind could not do. */
async function readPasted(
  { ctx, front }: Pick<Call, "ctx" | "front">,
  signal: AbortSignal,
): Promise<string | undefined> {
  const request = "If the browser is on another machine, paste the address that it ends on";
  if (!front.streams) return ctx.ui.prompts?.text(request);
  ctx.ui.notice(`${request}:`);
  const { stdin } = front.streams;
  signal.addEventListener("abort", () => stdin.destroy());
  for await (const line of createInterface({ input: stdin, signal })) if (line.trim() !== "") return line;
  return undefined;
}

export default command({
  details:
    "Tokens go to the keychain, or else to a file that only you can read, and are refreshed when they expire. A client's secret comes from --client-secret-file or KNIRV_CLIENT_SECRET.",
  args: { server: SERVER },
  options: {
    headless: {
      help: "Open no browser: print the page, and take its last address on standard input",
      aliases: ["noBrowser"],
    },
    scope: { help: "Scopes to ask for, with spaces between them", value: "scopes" },
    clientId: { help: "A client that is already registered", value: "id" },
    clientSecretFile: { help: "A file with that client's secret", value: "file", complete: "file" },
    clientCredentials: { help: "Log in as that client itself, with no browser" },
    clientMetadataUrl: { help: "Your Client ID Metadata Document", value: "url" },
    callbackPort: { help: "The loopback port that the client is registered with", value: "n", parse: parsePositive },
  },
  examples: [
    "knirv mcp login docs",
    "knirv mcp login docs --client-credentials --client-id ci --client-secret-file secret.txt",
  ],
  run(call) {
    const { ctx, args, options } = call;
    const { headless, clientSecretFile: file, clientCredentials, ...choices } = options;
    return loginToServer(ctx, {
      ...choices,
      server: args.server,
      clientSecret: file === undefined ? ctx.env.KNIRV_CLIENT_SECRET || undefined : readPasswordFile(ctx.cwd, file),
      grant: clientCredentials ? "client_credentials" : undefined,
      pasted: headless ? (signal) => readPasted(call, signal) : undefined,
    });
  },
  view: ({ name, storedIn }) => ({
    kind: "note",
    text: `Logged in to ${name}. The tokens are in ${storedIn === "file" ? "a file that only you can read" : "the keychain"}.`,
  }),
});
