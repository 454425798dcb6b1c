// Signed transfers a second over HTTP, from 32 senders who each wait for one answer before the next request.
// Signing is done beforehand. Ours count once they are on disk, and anvil's once they are mined, in memory.
import { spawn } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { Agent, request } from "node:http";
import { createInterface } from "node:readline";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { computeAddress, getBytes, hexlify, Transaction } from "ethers";
import secp256k1 from "secp256k1";
import { inThrowawayHome, KNIRV, loadSource, median, profiling, row, times } from "./measure.js";

const SENDERS = 32;
const ROUNDS = 3;
/** Transfers of each sender before the clock starts. */
const WARM_UP = 100;
/** Seconds between anvil's blocks. */
const BLOCK_TIMES = [0.05, 0.25, 1];
const TIMEOUT_MS = 300_000;
const STUCK_MS = 30_000;

/** A run in which transfers were accepted but never mined gives no rate, so it is made again. */
class Stuck extends Error {}

const { signIntent, addressOf } = await loadSource(["ledger/send", "protocol/address"]);
const keys = Array.from({ length: SENDERS }, (_, n) => createHash("sha256").update(`sender ${n}`).digest());
const agent = new Agent({ keepAlive: true });

async function post(url, body) {
  const headers = { "content-type": "application/json" };
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const [response] = await once(request(url, { method: "POST", agent, headers }).end(text), "response");
  const answer = await json(response);
  const refusal = [answer].flat().find((one) => one.error);
  if (refusal) throw new Error(`${url} refused: ${refusal.error.message}`);
  return answer;
}

/** Gives `work` the URL of a server, which is ended afterwards, or after `TIMEOUT_MS`. */
async function withServer([program, ...args], env, work) {
  const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "ignore"], timeout: TIMEOUT_MS });
  const ended = once(child, "close");
  try {
    for await (const line of createInterface(child.stdout)) {
      const [address] = /(?<=^Listening on .*)127\.0\.0\.1:\d+/.exec(line) ?? [];
      if (address) return await work(`http://${address}`, child);
    }
    throw new Error(`${program} did not start.`);
  } finally {
    child.stdout.destroy();
    child.kill();
    await ended;
  }
}

/** `signed` has each sender's transfers, `bodyOf` makes a request of some, and `settle` waits until each has `count`. */
async function rateOf({ url, signed, batch, bodyOf, settle }) {
  async function phase(from, to) {
    const starts = Array.from({ length: Math.ceil((to - from) / batch) }, (_, n) => from + n * batch);
    const bodies = signed.map((own) =>
      starts.map((at) => JSON.stringify(bodyOf(own.slice(at, Math.min(at + batch, to))))),
    );
    const started = performance.now();
    await Promise.all(
      bodies.map(async (own) => {
        for (const body of own) await post(url, body);
      }),
    );
    await settle(to);
    return (SENDERS * (to - from)) / ((performance.now() - started) / 1000);
  }
  await phase(0, WARM_UP);
  return phase(WARM_UP, signed[0].length);
}

function knirvTransfers({ each = 1000, batch }) {
  const command = [process.execPath, ...profiling, KNIRV[1], "node", "start", "--port", "0"];
  return inThrowawayHome(({ env }) => {
    const signers = keys.map((key) => {
      const publicKey = secp256k1.publicKeyCreate(key);
      const sign = (message) => secp256k1.ecdsaSign(createHash("sha256").update(message).digest(), key).signature;
      return { address: addressOf(publicKey), publicKey, sign };
    });
    return withServer(command, env, async (url) => {
      const info = await (await fetch(`${url}/info`)).json();
      const genesis = { chainId: info.chain_id, fee: BigInt(info.fee) };
      const signed = signers.map((signer, n) => {
        const intent = { type: "transfer", to: signers[(n + 1) % SENDERS].address, value: 1n };
        const sign = (_, sequence) =>
          signIntent(genesis, { signer, now: Date.now, random: randomBytes }, intent, sequence);
        return Array.from({ length: WARM_UP + each }, sign).map(({ raw }) => Buffer.from(raw).toString("base64"));
      });
      await Promise.all(signers.map(({ address }) => post(`${url}/v1/faucet`, { address })));
      async function settle(count) {
        const { size } = await post(`${url}/v1/query/head`, {});
        if (size !== 1 + SENDERS * (1 + count)) throw new Error(`The log has ${size} entries.`);
      }
      const route =
        batch === 1
          ? { url: `${url}/v1/transactions`, bodyOf: ([raw]) => ({ raw }) }
          : { url: `${url}/v1/batch`, bodyOf: (transactions) => ({ transactions }) };
      return rateOf({ ...route, signed, batch, settle });
    });
  });
}

/** The rate at the best of `BLOCK_TIMES`. `program` is the path of anvil. */
async function anvilTransfers(program, { each = 1000, batch }) {
  const addresses = keys.map((key) => computeAddress(hexlify(key)));
  const signed = keys.map((key, n) =>
    Array.from({ length: WARM_UP + each }, (_, nonce) => {
      const to = addresses[(n + 1) % SENDERS];
      const tx = Transaction.from({
        type: 2,
        chainId: 31_337,
        nonce,
        to,
        value: 1,
        gasLimit: 21_000,
        maxFeePerGas: 10n ** 12n,
      });
      const { signature, recid } = secp256k1.ecdsaSign(getBytes(tx.unsignedHash), key);
      tx.signature = { r: hexlify(signature.subarray(0, 32)), s: hexlify(signature.subarray(32)), v: 27 + recid };
      return tx.serialized;
    }),
  );
  const call = (method, ...params) => ({ jsonrpc: "2.0", id: 1, method, params });
  const bodyOf = (some) => some.map((raw) => call("eth_sendRawTransaction", raw));

  const runs = [];
  for (const blockTime of BLOCK_TIMES) {
    const command = [program, "--port", "0", "--block-time", String(blockTime), "--gas-limit", String(10 ** 12)];
    const run = () =>
      withServer(command, {}, async (url, { stdout }) => {
        stdout.resume();
        await post(url, call("anvil_setLoggingEnabled", false));
        await post(
          url,
          addresses.map((address) => call("anvil_setBalance", address, `0x${"f".repeat(24)}`)),
        );
        async function settle(count) {
          const asking = addresses.map((address) => call("eth_getTransactionCount", address, "latest"));
          const deadline = performance.now() + STUCK_MS;
          while ((await post(url, asking)).some(({ result }) => Number(result) < count)) {
            if (performance.now() > deadline)
              throw new Stuck(`anvil left transfers unmined, at ${blockTime} s a block.`);
            await sleep(10);
          }
        }
        return rateOf({ url, signed, batch, bodyOf, settle });
      });
    const again = (error) => (error instanceof Stuck ? (console.warn(error.message), run()) : Promise.reject(error));
    runs.push(await run().catch(again).catch(again));
  }
  return Math.max(...runs);
}

export default async function transfers() {
  const anvil = fileURLToPath(new URL("node_modules/.bin/anvil", import.meta.url));
  const ways = { "in batches of 100": { batch: 100 }, "one by one": { batch: 1, each: 400 } };
  const rows = [];
  for (const [way, options] of Object.entries(ways)) {
    const [ours, theirs] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      ours.push(await knirvTransfers(options));
      if (existsSync(anvil)) theirs.push(await anvilTransfers(anvil, options));
    }
    const [name, knirv, peer] = [`Transfers ${way}`, median(ours), median(theirs)];
    const figure = (rate) => `${rate.toFixed(0)} a second`;
    if (theirs.length === 0) rows.push(row(`${name}: knirv, durable`, figure(knirv)));
    else
      rows.push(
        row(`${name}: anvil`, figure(peer)),
        row(`${name}: knirv, durable`, `${figure(knirv)}, ${times(knirv, peer)}`, "1× anvil", knirv >= peer),
      );
  }
  return rows;
}
