import type { Client } from "@modelcontextprotocol/client";
import type { JsonObject } from "../platform/json.js";
import type { RequestTerms } from "./requests.js";

const TERMS = { timeoutMs: 10_000 };

/** Asks a server for notifications, in the way of its revision. They reach the connection's listeners. */
export interface Subscriptions {
  watchLists(): Promise<void>;
  /** Returns the function that ends this subscription. The server's ends with the last of them. */
  watchResource(uri: string): Promise<() => void>;
}

export function createSubscriptions(
  client: Client,
  request: (method: string, params: JsonObject, terms: RequestTerms) => Promise<unknown>,
): Subscriptions {
  const modern = client.getProtocolEra() === "modern";
  const watched = new Map<string, { count: number; end: Promise<() => Promise<unknown>> }>();
  let lists: Promise<unknown> | undefined;

  async function subscribe(uri: string): Promise<() => Promise<unknown>> {
    if (modern) return (await client.listen({ resourceSubscriptions: [uri] })).close;
    await request("resources/subscribe", { uri }, TERMS);
    return () => request("resources/unsubscribe", { uri }, TERMS);
  }

  return {
    async watchLists() {
      const filter = { toolsListChanged: true, promptsListChanged: true, resourcesListChanged: true };
      if (modern) await (lists ??= client.listen(filter, { timeout: TERMS.timeoutMs }).catch(() => undefined));
    },
    async watchResource(uri) {
      const entry = watched.get(uri) ?? { count: 0, end: subscribe(uri) };
      watched.set(uri, entry);
      entry.count++;
      const leave = (): void => {
        if (--entry.count > 0) return;
        watched.delete(uri);
        void entry.end.then((end) => end()).catch(() => undefined);
      };
      await entry.end.catch((error: unknown) => {
        leave();
        throw error;
      });
      return leave;
    },
  };
}
