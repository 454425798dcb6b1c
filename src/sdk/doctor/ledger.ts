import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { openEmbedded } from "../../ledger/embedded.js";
import { keysInFile } from "../../ledger/key-store.js";
import type { Ledger } from "../../ledger/ledger.js";
import { KEY_FILE, openLocalDatabase } from "../../ledger/local.js";
import { readNodeKeys } from "../../ledger/node-key.js";
import { headQuery } from "../../ledger/queries/log.js";
import { recordsQuery } from "../../ledger/queries/records.js";
import { isCurrent } from "../../ledger/store/migrations.js";
import type { Context } from "../../platform/context.js";
import { formatTime } from "../../platform/time.js";
import { formatAmount } from "../../protocol/amount.js";
import { parseVerifierKey, verifyCheckpoint } from "../../protocol/checkpoint.js";
import { isLocalNetwork, localLedgerFolder } from "../ledger.js";
import { networkName } from "../network/choice.js";
import { readProfile } from "../network/profile-file.js";
import { verifyLedger } from "../node/info.js";
import { examine, ok, orElse, problem, type Result, warning } from "./finding.js";

/** A longer log is left to `node verify`, so that this stays a matter of seconds. */
const MAX_REPLAYED_ENTRIES = 20_000;
const MAX_LISTED_RECORDS = 20;
const CLOCK_SLACK_MS = 60_000;

/** Runs `look` on the local ledger, unless opening it would make it or upgrade it. */
async function onLedger(
  ctx: Context,
  look: (ledger: Ledger) => Promise<Result[]>,
): Promise<Result[] | "absent" | "older"> {
  const folder = localLedgerFolder(ctx);
  if (!existsSync(folder)) return "absent";
  const database = await openLocalDatabase(ctx, folder);
  try {
    if (!(await isCurrent(database))) return "older";
    return await look(await openEmbedded(ctx, database, keysInFile(join(folder, KEY_FILE))));
  } finally {
    await database.close();
  }
}

async function checkLog(ctx: Context, ledger: Ledger): Promise<Result[]> {
  await readNodeKeys(keysInFile(join(localLedgerFolder(ctx), KEY_FILE)), ledger.genesis);
  const { checkpoint, time } = await ledger.read(headQuery, {});
  const { size } = verifyCheckpoint(checkpoint, parseVerifierKey(ledger.genesis.verifierKey));
  const isShort = size <= MAX_REPLAYED_ENTRIES;
  if (isShort) await verifyLedger(ctx, ledger);
  const log = isShort
    ? ok(`The local ledger replays exactly: ${size} entries.`)
    : ok(`The local ledger's checkpoint is good. Replay its ${size} entries with: knirv node verify`);
  if (time <= ctx.now() + CLOCK_SLACK_MS) return [log];
  const message = `The clock is behind the newest block, of ${formatTime(time)}. Until then, new blocks carry that time.`;
  return [log, warning("clock_behind", message, "Correct the system's clock.")];
}

/** Asking a remote node would move its pin and send what waits for it, so only its settings are checked. */
function checkChoice(ctx: Context): Result[] {
  if (isLocalNetwork(ctx)) return [];
  const name = networkName(ctx);
  if (ctx.choices.node === undefined) readProfile(ctx, name);
  return [ok(`Commands use ${name}. Test it with: knirv network status`)];
}

export async function checkLedger(ctx: Context): Promise<Result[]> {
  const local = await examine(ctx, async () => {
    const found = await onLedger(ctx, (ledger) => checkLog(ctx, ledger));
    if (found === "absent") return [ok("The local ledger will be made on first use.")];
    if (found !== "older") return found;
    const message = "The local ledger is from an older knirv, so it was not replayed.";
    return [warning("ledger_older", message, "Upgrade and check it with: knirv node verify")];
  });
  return [...local, ...(await examine(ctx, () => checkChoice(ctx)))];
}

async function openRecords(ctx: Context, ledger: Ledger): Promise<Result[]> {
  const page = { oldestFirst: true, limit: MAX_LISTED_RECORDS };
  const records = [
    ...(await ledger.read(recordsQuery, { status: "pending", ...page })),
    ...(await ledger.read(recordsQuery, { status: "processing", ...page })),
  ];
  const flag = isLocalNetwork(ctx) ? "" : " --profile local";
  return records.map(({ id, capabilityID, gasFeeNRN, timestamp, deadline = 0 }) => {
    const call = `A call of ${capabilityID} from ${formatTime(timestamp * 1000)}`;
    const [held, close] = [`holds ${formatAmount(gasFeeNRN)} NRN`, `refund it with: knirv audit close ${id}${flag}`];
    return deadline * 1000 < ctx.now()
      ? problem("record_overdue", `${call} never finished, and ${held}.`, `Close and ${close}`)
      : warning("record_pending", `${call} is open, and ${held}.`, `If its command is no longer running, ${close}`);
  });
}

function waitingCompletions({ paths }: Context): Result[] {
  const folder = join(paths.data, "networks", "outbox");
  const files = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  const count = files.filter((name) => name.endsWith(".json")).length;
  const fix = "Any command that reaches their network sends them, such as: knirv nrn balance --profile <name>";
  return count > 0 ? [warning("completions_waiting", `Completions waiting for a remote node: ${count}.`, fix)] : [];
}

export async function checkRecords(ctx: Context): Promise<Result[]> {
  const found = await onLedger(ctx, (ledger) => openRecords(ctx, ledger));
  const waiting = waitingCompletions(ctx);
  if (found === "older") return waiting;
  return orElse([...(found === "absent" ? [] : found), ...waiting], "No call is left open.");
}
