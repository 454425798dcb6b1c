import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { webServer } from "../support/web.js";
import { needsSandbox, pluginOf, probeModule, runIn } from "./support.js";

const PROBE = readFileSync(join(import.meta.dirname, "probe.mjs"));
const MAIN =
  '#!/usr/bin/env node\nimport fs from "node:fs"; import probe from "./probe.mjs";\nconsole.log(JSON.stringify(await probe(JSON.parse(fs.readFileSync("/dev/stdin")))));';

/** Gives each order to the probe, and expects the answer beside it. */
async function expectAnswers(context, runtime: string, ctx, permissions, expected: Record<string, string>) {
  const orders = Object.keys(expected);
  let answers = [];
  if (runtime === "wasm") {
    const plugin = pluginOf(runtime, { "main.wasm": probeModule(context) }, permissions);
    for (const input of orders) answers.push(await runIn(ctx, plugin, { input }));
  } else {
    if (runtime === "process") needsSandbox(context);
    const plugin = pluginOf(
      runtime,
      { ...(runtime === "process" && { "main.mjs": MAIN }), "probe.mjs": PROBE },
      permissions,
    );
    answers = await runIn(ctx, plugin, { input: orders, limits: { memoryBytes: 256 << 20 } });
  }
  expect(Object.fromEntries(orders.map((order, index) => [order, answers[index]]))).toEqual(expected);
}

test.for(["js", "wasm", "process"])(
  "%s: granted folders and variables are reachable, and no others",
  async (runtime, context) => {
    const user = emptyHome();
    const [granted, secret] = [user.write("data/a", "granted"), user.write("data-private/b", "secret")];
    user.write("out/keep", "");
    symlinkSync(secret, join(user.folder, "out/link"));
    const ctx = contextFor(user, { env: { ...user.env, COLOUR: "red", OTHER: "x" } });
    await expectAnswers(
      context,
      runtime,
      ctx,
      { read: ["./data"], write: ["out"], env: ["COLOUR"] },
      {
        "read data/a": "granted",
        [`read ${granted}`]: "granted",
        "list data": "a",
        [`read ${secret}`]: "refused",
        "read data/../data-private/b": "refused",
        "read out/link": "refused",
        "write out/link": "refused",
        "write data/a": "refused",
        "move data/a": "refused",
        "write out/new": "done",
        "env COLOUR": "red",
        "env OTHER": "refused",
        "env KNIRV_PASSWORD": "refused",
      },
    );
    expect([granted, secret, join(user.folder, "out/new")].map((path) => readFileSync(path, "utf8"))).toEqual([
      "granted",
      "secret",
      "written",
    ]);
  },
);

test.for(["js", "wasm", "process"])(
  "%s: knirv's own state stays hidden inside a granted folder",
  async (runtime, context) => {
    const user = emptyHome();
    const wallet = user.write("share/knirv/wallets/a", "secret");
    user.write("out/note", "open");
    const ctx = contextFor({ ...user, env: { ...user.env, KNIRV_HOME: join(user.folder, "share/knirv") } });
    await expectAnswers(
      context,
      runtime,
      ctx,
      { write: ["."] },
      {
        "read out/note": "open",
        [`read ${wallet}`]: "refused",
        "write share/knirv/plugins.json": "refused",
        "move share": "refused",
        "move share/knirv": "refused",
      },
    );
    expect(existsSync(wallet)).toBe(true);
  },
);

test.for(["js", "process"])(
  "%s: a granted host is reachable, and no other, even by a redirect",
  async (runtime, context) => {
    const other = await webServer((_, response) => response.end("other"));
    const granted = await webServer(({ url }, response) => {
      const location = { "/away": other.url, "/within": "/" }[url];
      response.writeHead(location ? 302 : 200, location && { location }).end("granted");
    });
    const ctx = contextFor();
    await expectAnswers(
      context,
      runtime,
      ctx,
      { network: [granted.host, "*"] },
      {
        [`get ${granted.url}/within`]: "granted",
        [`get ${granted.url}/away`]: "refused",
        [`get ${other.url}`]: "refused",
      },
    );
    await expectAnswers(context, runtime, ctx, {}, { [`get ${other.url}`]: "refused" });
    expect(other.requests).toEqual([]);
  },
);
