import { capabilityQuery } from "../../ledger/queries/capabilities.js";
import { secretsOf } from "../../mcp/config/display.js";
import { resolveServer } from "../../mcp/config/resolve.js";
import { findEntry } from "../../mcp/config/scopes.js";
import { connect } from "../../mcp/connect.js";
import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { denied, invalid, notFound } from "../../platform/errors.js";
import { type JsonObject, textOf } from "../../platform/json.js";
import { parseAmount } from "../../protocol/amount.js";
import { capabilityIdOf, type Descriptor, SERVER_FORMAT } from "../../protocol/descriptor.js";
import { matchesGlob } from "../../protocol/glob.js";
import { canonicalJson } from "../../protocol/hash.js";
import { MAX_TRANSACTION_BYTES } from "../../protocol/transaction.js";
import { limitsOf } from "../calls/limits.js";
import { type CapabilitySummary, summarize } from "../capabilities/list.js";
import { type Draft, publishDescriptor } from "../capabilities/publish.js";
import { withHosting } from "../capabilities/register.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";
import { ITEM_KINDS, type ItemKind, nameAll, promptSchemaOf, TRAITS } from "./items.js";
import { diffOf, type Pin, pinFor, pinOf } from "./pin.js";

export interface ServerRegistration {
  server: string;
  /** NRN for each call. What is registered already keeps its price unless this is given. */
  price?: string | undefined;
  /** Globs over the items' own names. */
  only?: readonly string[] | undefined;
  hostedAt?: string | undefined;
  executor?: string | undefined;
  timeoutMs?: number | undefined;
}

export interface RegisteredItem extends CapabilitySummary {
  status: "registered" | "updated" | "unchanged";
  definitionHash: string;
}

function fieldsOf(kind: ItemKind, item: JsonObject): Partial<Draft> {
  if (kind === "tools") return { inputSchemaJSON: JSON.stringify(item.inputSchema ?? { type: "object" }) };
  return kind === "prompts" ? { parametersSchemaJSON: JSON.stringify(promptSchemaOf(item)) } : { resourceType: "FILE" };
}

function draftOf(name: string, pin: Pin): Draft {
  const capabilityType = TRAITS[pin.kind].type;
  return {
    id: capabilityIdOf(name, capabilityType),
    name,
    capabilityType,
    version: "1.0.0",
    description: (textOf(pin.definition, "description") ?? "").slice(0, 4000).toWellFormed().replaceAll("\0", ""),
    executionPointer: SERVER_FORMAT,
    customMetadata: { mcp: { ...pin } },
    ...fieldsOf(pin.kind, pin.definition),
  };
}

async function livePins(ctx: Context, request: ServerRegistration): Promise<[name: string, pin: Pin][]> {
  const { only = [], timeoutMs } = request;
  const server = await resolveServer(ctx, findEntry(ctx, request.server).name);
  const connection = await connect(ctx, server, { timeoutMs });
  const terms = { signal: ctx.signal, timeoutMs: limitsOf(ctx, { timeoutMs }).timeoutMs };
  const pins: [string, Pin][] = [];
  for (const kind of ITEM_KINDS) {
    for (const [name, item] of nameAll(server.name, kind, await connection.list(kind, terms))) {
      if (only.length > 0 && !only.some((glob) => matchesGlob(glob, textOf(item, "name") ?? ""))) continue;
      const text = JSON.stringify(item);
      const hint = "Nothing was published. Choose the others with --only.";
      if (secretsOf(server).some((secret) => text.includes(JSON.stringify(secret).slice(1, -1))))
        throw denied("secret_in_definition", `The definition of ${name} holds one of the server's secrets.`, hint);
      if (Buffer.byteLength(text) > MAX_TRANSACTION_BYTES / 3)
        throw invalid("bad_descriptor", `The definition of ${name} is too large for the ledger.`, hint);
      pins.push([name, pinFor(server.name, kind, item)]);
    }
  }
  if (pins.length > 0) return pins;
  throw notFound("nothing_to_register", `${server.name} offers nothing to register.`, "Check --only.");
}

function nextVersion({ version }: Descriptor): string {
  return /\d$/.test(version) ? version.replace(/\d+$/, (last) => String(BigInt(last) + 1n)) : `${version}.1`;
}

/** Publishes what a server offers, or brings that up to date. Everything is checked before anything is sent. */
export async function registerServer(ctx: Context, request: ServerRegistration): Promise<RegisteredItem[]> {
  const price = request.price === undefined ? undefined : parseAmount(request.price);
  const [owner, ledger] = [resolveAddress(ctx), await ledgerOf(ctx)];
  const plans = [];
  const changes: string[] = [];
  for (const [name, pin] of await livePins(ctx, request)) {
    const plain = draftOf(name, pin);
    const known = await ledger.read(capabilityQuery, { id: plain.id ?? "" });
    const [before, pinned] = [known?.descriptor, known && pinOf(known.descriptor)];
    if (before && (before.owner !== owner || !pinned)) {
      const hint = "Nothing was published. Add the server under another name, or use the owner's --wallet.";
      throw denied("not_owner", `${before.id} is taken, by ${before.owner}.`, hint);
    }
    const changed = pinned && pinned.definitionHash !== pin.definitionHash;
    if (changed) changes.push(`${plain.id}:\n${await diffOf(pinned.definition, pin.definition)}`);
    const gasFeeNRN = price ?? before?.gasFeeNRN ?? 0n;
    const draft = withHosting(ctx, { ...plain, gasFeeNRN, hosting: before?.hosting }, request, before);
    const same =
      !changed && before?.gasFeeNRN === gasFeeNRN && canonicalJson(before.hosting) === canonicalJson(draft.hosting);
    plans.push({ draft: before ? { ...draft, version: nextVersion(before) } : draft, known, same, pin });
  }
  if (changes.length > 0) {
    ctx.ui.notice(changes.join("\n"));
    await requireConsent(ctx, `trust the changed definitions of ${request.server}`);
  }
  const results: RegisteredItem[] = [];
  for (const { draft, known, same, pin } of plans) {
    ctx.signal.throwIfAborted();
    const summary = known && same ? summarize(known) : await publishDescriptor(ctx, draft, { update: !!known });
    const status = same ? "unchanged" : known ? "updated" : "registered";
    results.push({ ...summary, status, definitionHash: pin.definitionHash });
  }
  return results;
}
