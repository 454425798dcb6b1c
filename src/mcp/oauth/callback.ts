import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { deferred } from "../../platform/async.js";
import { codeOf, invalid } from "../../platform/errors.js";

export interface Callback {
  url: string;
  /** The query of the first request that carries `state`. Any other is turned away. */
  wait(state: string): Promise<URLSearchParams>;
  close(): void;
}

/** Listens on loopback for the browser's return: on `fixed`, or else on `preferred` if that is free. */
export async function listenForCallback(fixed: number | undefined, preferred: number): Promise<Callback> {
  const arrival = deferred<URLSearchParams>();
  let expected: string | undefined;
  const server = createServer((request, response) => {
    const query = new URLSearchParams(request.url?.split("?")[1]);
    const isOurs = expected !== undefined && query.get("state") === expected;
    response.writeHead(isOurs ? 200 : 400, { "content-type": "text/plain; charset=utf-8", connection: "close" });
    response.end(
      isOurs ? "You can close this page and go back to knirv.\n" : "This is not the expected login.\n",
      () => (isOurs ? arrival.resolve(query) : undefined),
    );
  });
  const listen = (port: number): Promise<unknown> => once(server.listen(port, "127.0.0.1"), "listening");
  await listen(fixed ?? preferred).catch((error: unknown) => {
    if (fixed === undefined) return listen(0);
    throw invalid("port_taken", `Port ${fixed} cannot be used (${codeOf(error)}).`, "Choose another --callback-port.");
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/callback`,
    wait: (state) => ((expected = state), arrival.promise),
    close: () => server.close().closeAllConnections(),
  };
}
