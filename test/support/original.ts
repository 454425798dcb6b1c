// A stand-in for the original's node and gateway, written from the description of their routes.
import { accountNumberOf } from "../../src/protocol/address.js";
import { encodeFields } from "../../src/protocol/protobuf.js";
import { decodeTransaction, verifyTransaction } from "../../src/protocol/transaction.js";
import { type Reply, type Seen, serve } from "./http.js";

const CHAIN = "knirv-original-1";
const missing: Reply = { status: 404, body: "404 page not found\n" };

/** `latest` has the routes of its newest version, and otherwise it has the documented ones. */
export async function originalNode({ prefix = "", latest = false } = {}) {
  const state = { balances: {}, sequences: {}, capabilities: [], records: [], transactions: [] };

  function accept(json): Reply {
    const [body, authInfo, signature] = [json.body_bytes, json.auth_info_bytes, json.signature].map((text) =>
      Buffer.from(text, "base64"),
    );
    const tx = verifyTransaction(decodeTransaction(encodeFields(body, authInfo, signature)), CHAIN);
    const agrees =
      json.from === tx.sender &&
      json.transaction_hash === tx.hash &&
      json.chain_id === CHAIN &&
      BigInt(json.value) === tx.action.amount &&
      BigInt(json.account_number) === accountNumberOf(tx.sender) &&
      Buffer.from(json.data ?? "", "base64").equals(tx.action.payload);
    if (!agrees) return { status: 400, body: "fields do not match the signed bytes\n" };
    if (json.type === "transfer" && latest) return { status: 410, body: "transfers are gone\n" };
    if (json.sequence !== (state.sequences[json.from] ?? 0)) return { status: 409, body: "bad sequence\n" };
    if ((state.balances[json.from] ?? 0) < json.value + json.fee) return { status: 422, body: "insufficient funds\n" };
    state.sequences[json.from] = json.sequence + 1;
    state.balances[json.from] -= json.value + json.fee;
    if (json.to) state.balances[json.to] = (state.balances[json.to] ?? 0) + json.value;
    const payload = json.data && JSON.parse(Buffer.from(json.data, "base64").toString());
    if (payload?.capabilityDescriptor) state.capabilities.push(payload.capabilityDescriptor);
    if (payload?.contextRecord) {
      const times = {
        timestamp: json.timestamp,
        timestampInitiated: "2026-01-01T00:00:00Z",
        timestampCompleted: "0001-01-01T00:00:00Z",
      };
      state.records.push({ ...payload.contextRecord, ...times, id: tx.hash });
    }
    state.transactions.push(json);
    return { status: 201, json: { status: "success", tx_hash: tx.hash } };
  }

  function node({ path, body }: Seen): Reply {
    const { pathname, searchParams: query } = new URL(path.slice(prefix.length), "http://stand-in");
    const address = query.get("address");
    const one = (list, id) => list.find((item) => item.id === id);
    const found = (json) => (json ? { json } : missing);
    const last = decodeURIComponent(pathname.split("/").at(-1));
    if (pathname === "/info") return { json: { chain_id: CHAIN, version: "1.0.0" } };
    if (pathname === "/chain/head") return { json: { chain_id: CHAIN, height: state.transactions.length } };
    if (pathname === "/accounts/balance") return { json: { address, balance: state.balances[address] ?? 0 } };
    if (pathname === "/accounts/info")
      return { json: { address, sequence: 0, next_sequence: state.sequences[address] ?? 0 } };
    if (pathname === "/transaction") return accept(JSON.parse(String(body)));
    if (pathname === "/test/faucet") {
      const grant = JSON.parse(String(body));
      state.balances[grant.address] = (state.balances[grant.address] ?? 0) + grant.amount;
      return { status: 201 };
    }
    if (latest && pathname === "/mcp/capability/list") {
      const capabilities = state.capabilities.filter(({ capabilityType }) => capabilityType === query.get("type"));
      return query.has("type")
        ? { json: { capabilities: capabilities.length > 0 ? capabilities : null } }
        : { status: 400 };
    }
    if (latest && pathname === "/mcp/capability/get") {
      const capability = one(state.capabilities, query.get("id"));
      return found(capability && { status: "success", capability });
    }
    if (latest) return missing;
    if (pathname === "/mcp/capabilities") return { json: state.capabilities };
    if (pathname === "/mcp/contexts") return { json: state.records };
    if (pathname.startsWith("/mcp/capability/")) return found(one(state.capabilities, last));
    return pathname.startsWith("/mcp/context/") ? found(one(state.records, last)) : missing;
  }

  const gateway = { services: {}, sessions: new Set<string>() };
  const server = await serve((seen) => {
    const bearer = seen.headers.authorization?.replace("Bearer ", "");
    if (seen.path === "/gateway/services") return { json: gateway.services };
    if (seen.path === "/auth/validate") return { json: { valid: gateway.sessions.has(bearer) } };
    if (seen.path === "/auth/logout") return { json: { ended: gateway.sessions.delete(bearer) } };
    if (seen.path !== "/auth/login") return seen.path.startsWith(`${prefix}/`) ? node(seen) : missing;
    const { username, password } = JSON.parse(String(seen.body));
    if (password !== "open sesame") return { status: 401, body: "Invalid credentials\n" };
    gateway.sessions.add(`session-of-${username}`);
    return { json: { token: `session-of-${username}`, user: { username } } };
  });
  return { ...server, state, gateway };
}
