import * as v from "valibot";
import { consistencyQuery, headQuery } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import type { JsonEdit } from "../../platform/edit-json.js";
import { codeOf } from "../../platform/errors.js";
import { toBase64 } from "../../protocol/bytes.js";
import { type VerifierKey, verifyCheckpoint } from "../../protocol/checkpoint.js";
import { encodeGenesis, type Genesis } from "../../protocol/genesis.js";
import { checkConsistency, type TreeHead } from "../../protocol/merkle.js";
import { badAnswer, jsonOf, parseAnswer } from "../http/answer.js";
import { type Endpoint, pause } from "../http/failover.js";
import { ask, queryRequest } from "../node/query.js";
import { keyChanged, proofsWithdrawn, rewritten, rolledBack } from "./alarms.js";
import { editPins, type Pins, readPins } from "./pins.js";

/** How long a replica that is behind is given to catch up. */
const CATCH_UP_MS = 1500;
export const POLL_MS = 100;

/** A chain whose genesis document has been proved to be entry 0 under `key`. */
export interface Chain {
  genesis: Genesis;
  key: VerifierKey;
}

interface Signed extends TreeHead {
  checkpoint: string;
}

/** An endpoint's newest block. Its size and root are signed; its height and time are the node's word. */
export interface Head extends Signed {
  height: number;
  time: number;
  /** How many entries that another endpoint has shown this replica still lacks. */
  behind: number;
}

/** The node's own word, which can only turn an alarm into a warning that its answers are old. */
export async function isReplica(endpoint: Endpoint): Promise<boolean> {
  const status = jsonOf(await endpoint.send({ path: "/v1/status" }));
  return v.is(v.object({ follower: v.literal(true) }), status);
}

async function fetchHead(endpoint: Endpoint, key: VerifierKey): Promise<Head> {
  const answer = await endpoint.send(queryRequest(headQuery, {}));
  if (answer.status === 404) throw proofsWithdrawn(endpoint.url);
  const head = parseAnswer(answer, headQuery.result);
  let signed: TreeHead;
  try {
    signed = verifyCheckpoint(head.checkpoint, key);
  } catch {
    throw keyChanged(endpoint.url, key.text);
  }
  if (signed.size !== head.size) throw badAnswer(endpoint.url, "its size is not the one that its checkpoint signs");
  return { ...head, ...signed, behind: 0 };
}

/** Whether the endpoint has enough of the log to compare the two. If it has, one must extend the other. */
async function compare(endpoint: Endpoint, pin: Signed, head: Signed): Promise<boolean> {
  const [older, newer] = pin.size <= head.size ? [pin, head] : [head, pin];
  const range = { oldSize: older.size, size: newer.size };
  const proof =
    older.size === newer.size
      ? []
      : await ask(endpoint, consistencyQuery, range).catch((error: unknown) => {
          if (codeOf(error) !== "bad_proof_range") throw error;
        });
  if (!proof && newer === pin) return false;
  if (proof && checkConsistency({ older, newer }, proof)) return true;
  throw rewritten(endpoint.url, older.size, { pinned: pin.checkpoint, offered: head.checkpoint });
}

function pinsFor(pins: Pins, url: string, key: VerifierKey): { chain: Signed | undefined; own: Signed | undefined } {
  const open = (pin?: { checkpoint: string }): Signed | undefined =>
    pin && { ...verifyCheckpoint(pin.checkpoint, key), checkpoint: pin.checkpoint };
  const own = pins.endpoints[url];
  if (own && own.key !== key.text) throw keyChanged(url, own.key);
  return { chain: open(pins.chains[key.text]), own: open(own) };
}

/**
 * Moves the pins forward to `head`. Another command may have moved them since they were read, so a pin is replaced
 * only if it is one that `head` has been compared with; otherwise that comparison is made first.
 */
async function advance(ctx: Context, endpoint: Endpoint, chain: Chain, head: Head, seen: Set<string>): Promise<void> {
  const { url } = endpoint;
  const { text: key } = chain.key;
  const { checkpoint } = head;
  let unseen: Signed[] = [];
  await editPins(ctx, (pins) => {
    const pinned = pinsFor(pins, url, chain.key);
    unseen = [pinned.chain, pinned.own].filter((pin) => pin !== undefined).filter((pin) => !seen.has(pin.checkpoint));
    if (unseen.some((pin) => pin.size <= head.size)) return [];
    const edits: JsonEdit[] = [];
    const genesis = toBase64(encodeGenesis(chain.genesis));
    if ((pinned.chain?.size ?? 0) < head.size) edits.push([["chains", key], { genesis, checkpoint }]);
    if ((pinned.own?.size ?? 0) < head.size) edits.push([["endpoints", url], { key, checkpoint }]);
    return edits;
  });
  for (const pin of unseen) {
    if (!seen.has(pin.checkpoint)) await compare(endpoint, pin, head);
    seen.add(pin.checkpoint);
  }
  if (unseen.some((pin) => pin.size <= head.size)) await advance(ctx, endpoint, chain, head, seen);
}

/** Fetches an endpoint's head, checks that it extends all that this home has seen of the chain, and pins it. */
export async function syncHead(ctx: Context, endpoint: Endpoint, chain: Chain): Promise<Head> {
  // The pins are read first. An honest head that is fetched afterwards is never older, whatever runs in parallel.
  const pinned = pinsFor(readPins(ctx), endpoint.url, chain.key);
  const pins = [pinned.own, pinned.chain].filter((pin) => pin !== undefined);
  const newest = Math.max(0, ...pins.map((pin) => pin.size));
  let head = await fetchHead(endpoint, chain.key);

  const replica = head.size < newest && (await isReplica(endpoint));
  const deadline = performance.now() + CATCH_UP_MS;
  while (replica && head.size < newest && performance.now() < deadline) {
    await pause(ctx, POLL_MS);
    head = await fetchHead(endpoint, chain.key);
  }

  const seen = new Set([head.checkpoint]);
  for (const pin of pins) {
    // A replica may trail the chain, but no endpoint may trail itself.
    if (pin.size > head.size && (!replica || pin === pinned.own)) {
      const evidence = { pinned: pin.checkpoint, offered: head.checkpoint };
      throw rolledBack(endpoint.url, { pinned: pin.size, offered: head.size }, evidence);
    }
    if (pin.size <= head.size && !seen.has(pin.checkpoint)) await compare(endpoint, pin, head);
    seen.add(pin.checkpoint);
  }
  if (!pinned.chain || (pinned.own?.size ?? 0) < head.size) await advance(ctx, endpoint, chain, head, seen);
  return { ...head, behind: Math.max(0, newest - head.size) };
}
