import { existsSync } from "node:fs";
import type { Context } from "../../platform/context.js";
import { textOf } from "../../platform/json.js";
import type { Completion } from "../command.js";
import { givenAs, type Scan } from "../scan.js";
import type { Candidate } from "./candidate.js";

type Source = (ctx: Context, scan: Scan, typed: string) => Promise<Candidate[]>;

const MAX_CAPABILITIES = 1000;
const RECENT_RECORDS = 30;

/** Pressing Tab must not start a ledger on a machine that has none. */
async function hasLedger(ctx: Context): Promise<boolean> {
  const { isLocalNetwork, localLedgerFolder } = await import("../../sdk/ledger.js");
  return !isLocalNetwork(ctx) || existsSync(localLedgerFolder(ctx));
}

/** Each is offered by its bare name where that is unambiguous, and by its id otherwise. */
async function capabilities(ctx: Context, _scan: Scan, typed: string): Promise<Candidate[]> {
  if (!(await hasLedger(ctx))) return [];
  const { listCapabilities } = await import("../../sdk/capabilities/list.js");
  const [all, near] = await Promise.all([
    listCapabilities(ctx, { limit: MAX_CAPABILITIES }),
    typed.length > 1 ? listCapabilities(ctx, { limit: MAX_CAPABILITIES, after: typed.slice(0, -1) }) : [],
  ]);
  const found = [...new Map([...all, ...near].map((one) => [one.id, one])).values()];
  const uses = new Map<string, number>();
  for (const { name } of found) uses.set(name, (uses.get(name) ?? 0) + 1);
  return found.map(({ id, name, price, description }) => ({
    value: uses.get(name) === 1 && id.startsWith(`${name}.`) && name.startsWith(typed) ? name : id,
    description: `${price === "0" ? "free" : `${price} NRN`}${description ? ` · ${description}` : ""}`,
  }));
}

/** Where each kind of value comes from. Each loads only what it needs, asks nothing and changes nothing. */
export const SOURCES: Record<Completion, Source> = {
  capability: capabilities,
  file: async (ctx, _scan, typed) => (await import("./files.js")).fileCandidates(ctx, typed),
  input: async (ctx, scan, typed) =>
    givenAs(scan, "tool").length > 0 || (await hasLedger(ctx))
      ? (await import("./fields.js")).inputCandidates(ctx, scan, typed)
      : [],
  async wallet(ctx) {
    const { walletNamesByAddress } = await import("../../sdk/wallet/choose.js");
    return [...walletNamesByAddress(ctx)].toReversed().map(([description, value]) => ({ value, description }));
  },
  async agent(ctx) {
    const { agentNames } = await import("../../wallet/agents.js");
    return agentNames(ctx).map((value) => ({ value, description: "agent" }));
  },
  async record(ctx) {
    if (!(await hasLedger(ctx))) return [];
    const { listRecords } = await import("../../sdk/audit/records.js");
    const records = await listRecords(ctx, { limit: RECENT_RECORDS });
    return records.map(({ id, capabilityID, status }) => ({ value: id, description: `${capabilityID}, ${status}` }));
  },
  async setting() {
    const { SETTINGS } = await import("../../platform/setting-keys.js");
    return Object.entries(SETTINGS).map(([value, { help }]) => ({ value, description: help }));
  },
  async server(ctx) {
    const { knownServers } = await import("../../sdk/servers/known.js");
    return knownServers(ctx).map(({ name, scope }) => ({ value: name, description: `${scope} server` }));
  },
  async tool(ctx, scan) {
    const { knownTools } = await import("../../sdk/servers/known.js");
    return knownTools(ctx, givenAs(scan, "server")[0] ?? "").map((tool) => ({
      value: textOf(tool, "name") ?? "",
      description: textOf(tool, "description"),
    }));
  },
  async profile(ctx) {
    const { profileNames } = await import("../../sdk/network/choice.js");
    return profileNames(ctx).map((value) => ({ value, description: "network" }));
  },
};
