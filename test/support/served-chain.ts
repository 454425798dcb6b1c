import { onTestFinished } from "vitest";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { homePackages, openTokens } from "../../src/sdk/node/storage.js";
import { type NodeOptions, serveNode } from "../../src/serve/node/server.js";
import { openChain } from "./chain.js";
import { contextFor } from "./context.js";
import { emptyHome } from "./home.js";

/** Serves `served` from this process, on loopback, for the length of one test. `logged` collects its log. */
export async function serveHere(ctx, served, options: Partial<NodeOptions> = {}) {
  const logged: Record<string, unknown>[] = [];
  const log = (level, event, fields) => void logged.push({ level, event, ...fields });
  const node = await serveNode(ctx, served, { host: "127.0.0.1", port: 0, log, ...options });
  onTestFinished(() => node.close());

  /** A GET, or a POST of `body`, as JSON unless it is text. */
  async function call(path: string, body?: unknown, init: RequestInit = {}) {
    const text =
      typeof body === "string" ? body : JSON.stringify(body, (_, v) => (typeof v === "bigint" ? Number(v) : v));
    const answer = await fetch(node.url + path, { method: text === undefined ? "GET" : "POST", body: text, ...init });
    const isJson = answer.headers.get("content-type") === "application/json";
    return { status: answer.status, headers: answer.headers, body: await (isJson ? answer.json() : answer.text()) };
  }
  return { ...node, logged, call };
}

/** The chain of `openChain`, behind a real node. */
export async function servedChain(seed?: string, options: Partial<NodeOptions> = {}) {
  const [chain, operator] = [await openChain(seed), emptyHome()];
  const ctx = contextFor(operator);
  const served = {
    ledger: chain.ledger,
    packages: await homePackages(ctx),
    tokens: await openTokens(ctx, {}),
    follower: false,
  };
  return { ...chain, ...(await serveHere(ctx, served, options)), tokens: served.tokens, operator };
}

/** An empty ledger on the real clock, behind a real node, for clients that keep their own time. */
export async function servedHome() {
  const ctx = contextFor();
  const stores = { packages: await homePackages(ctx), tokens: await openTokens(ctx, {}) };
  return serveHere(ctx, { ledger: await ledgerOf(ctx), ...stores, follower: false });
}
