// Runs in a sandbox's own network, before the plugin. It listens on the given ports, and hands the sockets out to knirv.
import { once } from "node:events";
import { createServer } from "node:net";

async function handOut(): Promise<void> {
  for (const port of process.argv.slice(2)) {
    const server = createServer();
    await once(server.listen(Number(port), "127.0.0.1"), "listening");
    await new Promise((sent) => process.send?.(port, server, sent));
  }
  process.exit();
}

void handOut();
