import { once } from "node:events";
import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Seen {
  method: string;
  path: string;
  headers: IncomingMessage["headers"];
  body: Buffer;
}

/** `json` or `body` is sent; `drop` closes the connection without an answer, and `hang` never answers. */
export type Reply = { status?: number; headers?: object; json?: unknown; body?: string | Buffer } | "drop" | "hang";

function reply(response: ServerResponse, answer: Reply) {
  if (answer === "hang") return;
  if (answer === "drop") return void response.destroy();
  response.writeHead(answer.status ?? 200, { ...answer.headers });
  response.end(answer.json === undefined ? answer.body : JSON.stringify(answer.json));
}

/** A server on loopback for the length of one test. `seen` lists its requests. */
export async function serve(handle: (seen: Seen) => Reply | Promise<Reply>) {
  const seen: Seen[] = [];
  const server = createServer(async (incoming, response) => {
    try {
      const one = {
        method: incoming.method!,
        path: incoming.url!,
        headers: incoming.headers,
        body: await buffer(incoming),
      };
      seen.push(one);
      reply(response, await handle(one));
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen, server, close };
}

/** Sends a request on to `target`, and returns its answer. */
export async function forward(target: string, { method, path, headers, body }: Seen) {
  const { host: _host, ...rest } = headers;
  const [answer] = await once(request(target + path, { method, headers: rest, agent: false }).end(body), "response");
  const { connection: _connection, "transfer-encoding": _coding, "content-length": _length, ...kept } = answer.headers;
  return { status: answer.statusCode as number, headers: kept, body: await buffer(answer) };
}

type Rule = (seen: Seen, pass: () => ReturnType<typeof forward>) => Reply | Promise<Reply> | undefined;

/** A proxy whose `target` and `rule` a test may change. What the rule does not answer is passed on. */
export async function proxyTo(target: string, rule?: Rule) {
  const settings = { target, rule };
  const server = await serve((seen) => {
    const pass = () => forward(settings.target, seen);
    return settings.rule?.(seen, pass) ?? pass();
  });
  return Object.assign(settings, server);
}

/** A rule that changes the JSON answers of one route. */
export function altering(path: string, change: (json) => unknown): Rule {
  return (seen, pass) =>
    seen.path === path
      ? pass().then(({ status, body }) => ({ status, json: change(JSON.parse(String(body))) }))
      : undefined;
}
