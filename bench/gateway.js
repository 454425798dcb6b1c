// What the gateway adds to a call over stdio, with both of its commits, for the official client.
import { closeSync, fsyncSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { EVERYTHING, inThrowawayHome, KNIRV, medians, ms, profiling, row } from "./measure.js";

const CALLS = 2000;
const WARM_UP = 500;

export default () =>
  inThrowawayHome(async ({ cwd, env, knirv }) => {
    knirv("mcp add ev --", process.execPath, EVERYTHING);
    knirv("wallet create author");
    knirv("mcp server register ev --only echo --price 0.01");
    knirv("udc issue agent --allow ev-* --budget 100 --expires 1h");
    const starts = [[EVERYTHING], [...profiling, KNIRV[1], "mcp", "serve", "--as", "agent", "--server", "ev"]];
    const clients = starts.map(() => new Client({ name: "bench", version: "1" }));
    const file = openSync(join(cwd, "synced"), "w");
    try {
      for (const [index, args] of starts.entries())
        await clients[index].connect(
          new StdioClientTransport({ command: process.execPath, args, cwd, env, stderr: "ignore" }),
        );
      const [direct, gateway] = clients.map((client) => async () => {
        const { content } = await client.callTool({ name: "echo", arguments: { message: "hi" } });
        if (content[0].text !== "Echo: hi") throw new Error(content[0].text);
      });
      const took = await medians({ direct, gateway }, CALLS, WARM_UP);
      const { sync } = await medians(
        { sync: () => (writeSync(file, Buffer.alloc(65_536), 0, 65_536, 0), fsyncSync(file)) },
        200,
      );
      const added = took.gateway - took.direct;
      return [
        row("A direct call", ms(took.direct)),
        row("One write and sync of 64 KiB", ms(sync)),
        row("A call through the gateway", `${ms(took.gateway)}, ${ms(added)} more`, "3 ms more", added <= 3),
      ];
    } finally {
      closeSync(file);
      await Promise.all(clients.map((client) => client.close()));
    }
  });
