import { setMaxListeners } from "node:events";
import { join } from "node:path";
import type { Accepted } from "../../ledger/chain.js";
import { openEmbedded } from "../../ledger/embedded.js";
import { keysInDatabase } from "../../ledger/key-store.js";
import type { Ledger } from "../../ledger/ledger.js";
import { LEDGER_FILE } from "../../ledger/local.js";
import { openReplica } from "../../ledger/replica.js";
import type { Database } from "../../ledger/store/database.js";
import { openSqlite } from "../../ledger/store/sqlite.js";
import type { Context } from "../../platform/context.js";
import { codeOf, denied, invalid, toKnirvError } from "../../platform/errors.js";
import { makePrivateFolder } from "../../platform/write-file.js";
import { hashContent } from "../../protocol/hash.js";
import { decodeTransaction, verifyTransaction } from "../../protocol/transaction.js";
import { remoteLedgerAt } from "../ledger.js";
import { catchUp, keepUp, waitForEntry } from "./keep-up.js";
import { checkPackageSize, withCheckedFile } from "./packages.js";
import type { Served } from "./served.js";
import { connectPostgres, openTokens, type Place } from "./storage.js";

/** How long a forwarded write's answer waits for its block, so that the caller can read what it wrote. */
const ARRIVAL_MS = 5000;

function replicaDatabase(ctx: Context, { genesis }: Ledger, url: string | undefined): Promise<Database> {
  if (url !== undefined) return connectPostgres(ctx, url);
  const folder = join(ctx.paths.data, "networks", "replicas", hashContent(genesis.verifierKey).slice(-32));
  makePrivateFolder(folder);
  return ctx.resources.use(
    `ledger:${folder}`,
    () => openSqlite(join(folder, LEDGER_FILE)),
    (open) => open.close(),
  );
}

/** The caller's token was good here, so the leader's refusal of this node's own must not read as a refusal of that. */
function asOwnRefusal(error: unknown): never {
  if (!["token_required", "forbidden"].includes(codeOf(error) ?? "")) throw error;
  const hint = "Use the leader, or ask this node's operator to give it a token that may.";
  throw denied("leader_refused", "This node follows another, which does not let it pass this on.", hint);
}

function forwarding(ctx: Context, own: Ledger, leader: Ledger): Ledger {
  const lastBySender = new Map<string, Promise<unknown>>();
  async function arrived(sent: Promise<Accepted>): Promise<Accepted> {
    const accepted = await sent.catch(asOwnRefusal);
    await waitForEntry(own, accepted.index - 1, ctx.signal, ARRIVAL_MS);
    return accepted;
  }
  return {
    ...own,
    async submit(raw) {
      const { sender } = verifyTransaction(decodeTransaction(raw), own.genesis.chainId);
      // A sender's transactions must reach the leader in the order of their sequences.
      const sent = (lastBySender.get(sender) ?? Promise.resolve()).then(() => leader.submit(raw));
      const turn: Promise<unknown> = sent
        .catch(() => undefined)
        .then(() => lastBySender.get(sender) === turn && lastBySender.delete(sender));
      lastBySender.set(sender, turn);
      return arrived(sent);
    },
    faucet: (address, amount) => arrived(leader.faucet(address, amount)),
    verify: (options) => own.verify({ verifierKey: own.genesis.verifierKey, ...options }),
  };
}

/** A node that executes every block of the one at `url` itself, reads from its own copy, and passes writes on. */
export async function openFollower(ctx: Context, url: string, place: Place): Promise<Served> {
  if (place.keyFile !== undefined) throw invalid("bad_option", "A follower signs nothing.", "Leave out --key-file.");
  setMaxListeners(0, ctx.signal);
  const leader = await remoteLedgerAt(ctx, url);
  const { store } = leader;
  if (!store) throw invalid("unsupported", `${leader.location} gives no blocks to follow.`, "Follow a knirv node.");
  const database = await replicaDatabase(ctx, leader, place.database);
  const replica = await openReplica(database, leader);

  const progress = ctx.ui.progress("Catching up");
  await catchUp(ctx, leader, replica, (size, total) => progress.update(size, total))
    .catch((error: unknown) => {
      if (toKnirvError(error).kind !== "unreachable") throw error;
    })
    .finally(() => progress.finish());

  return {
    ledger: forwarding(ctx, await openEmbedded(ctx, database, keysInDatabase(database)), leader),
    tokens: await openTokens(ctx, place),
    packages: {
      open: (hash, offset) => store.download(hash, offset).catch(asOwnRefusal),
      async receive({ hash, size }, chunks) {
        checkPackageSize(ctx, size);
        await withCheckedFile(ctx, hash, chunks, (path) => store.upload(hash, path).catch(asOwnRefusal));
      },
    },
    follower: true,
    keepUp: (signal) => keepUp(ctx, leader, replica, signal),
  };
}
