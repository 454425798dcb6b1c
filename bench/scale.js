// Reads, a new call and `node verify` on two real ledgers of signed transactions, one a hundred times the other.
import { randomBytes } from "node:crypto";
import { inThrowawayHome, loadSource, medians, ms, row, times, usageOf } from "./measure.js";

const CAPABILITIES = Number(process.env.BENCH_CAPABILITIES ?? 100_000);
const RECORDS_EACH = 10;
const BATCH = 2000;

const source = await loadSource([
  ...["paths", "resources"].map((name) => `platform/${name}`),
  ...["descriptor", "hash", "payload", "record", "signature"].map((name) => `protocol/${name}`),
  ...["ledger", "audit/receipt", "audit/records", "calls/invoke", "capabilities/search"].map((name) => `sdk/${name}`),
  "ledger/send",
]);

function contextOf({ cwd, env }) {
  const machine = { env, cwd, platform: process.platform };
  const ui = { notice() {}, warn() {}, debug() {}, progress: () => ({ update() {}, finish() {} }) };
  const paths = source.findPaths({ ...machine, userHome: cwd });
  const world = { now: Date.now, random: randomBytes, signal: new AbortController().signal };
  return { ...machine, ...world, paths, ui, choices: { agent: "agent" }, resources: source.createResources() };
}

/** A word of a description is in one capability in 2, 3, 10 or 50, or in twenty of them. Half of all records are of `c0`. */
async function fill(ctx, capabilities) {
  const [ledger, signer] = [await source.ledgerOf(ctx), source.createSigner(source.sha256("bench"))];
  await ledger.faucet(signer.address, 10_000_000_000n);
  let sequence = 0;
  async function submitAll(count, intentOf) {
    for (let start = 0; start < count; start += BATCH) {
      const sign = (_, n) => source.signIntent(ledger.genesis, { ...ctx, signer }, intentOf(start + n), sequence++).raw;
      await Promise.all(Array.from({ length: Math.min(BATCH, count - start) }, sign).map((raw) => ledger.submit(raw)));
    }
  }
  await submitAll(capabilities, (n) => {
    const description = `half${n % 2}x third${n % 3}x tenth${n % 10}x some${n % 50}x rare${Math.floor(n / 20)}x`;
    const names = { id: `c${n}.prompt`, name: `c${n}`, owner: signer.address, version: "1", description };
    const descriptor = { ...names, capabilityType: "PROMPT", template: "Hello", gasFeeNRN: BigInt(n % 101) };
    return { type: source.REGISTER, payload: source.encodeDescriptorPayload(descriptor) };
  });
  await submitAll(capabilities * RECORDS_EACH, (n) => {
    const called = n % 2 ? 0 : (n / 2) % capabilities;
    const facts = {
      interactionType: "PROMPT_USAGE",
      status: n % 97 ? "success" : "failed",
      inputHash: source.hashJson(n),
    };
    const contextRecord = { capabilityID: `c${called}.prompt`, ...facts, gasFeeNRN: BigInt(called % 101) };
    return { type: source.INVOKE, payload: source.encodePayload({ contextRecord }) };
  });
}

async function casesFor(home, ctx, capabilities) {
  home.knirv("wallet create caller");
  home.knirv("udc issue agent --allow * --budget 100 --expires 1d");
  await fill(ctx, capabilities);
  const ids = (await source.listRecords(ctx, { capability: "c7.prompt", limit: 5 })).map(({ id }) => id);
  const found = (work) => async () => {
    if ((await work()).length === 0) throw new Error("Nothing was found.");
  };
  const search = (request) => found(() => source.searchCapabilities(ctx, request));
  const page = (filter) => found(() => source.listRecords(ctx, { ...filter, limit: 50 }));
  return {
    "Search: a rare word": search({ text: "rare7x" }),
    "Search: a common word": search({ text: "half1x" }),
    "Search: three words": search({ text: "half1x third1x tenth1x" }),
    "Search: filtered, by price": search({ text: "some1x", maxPrice: "0.0001", sort: "price" }),
    "Audit page: the newest": page({}),
    "Audit page: one capability's failures": page({ capability: "c0.prompt", status: "failed" }),
    "Audit page: a quiet capability's successes": page({ capability: "c7.prompt", status: "success" }),
    "A receipt": () => source.createReceipt(ctx, ids[0]),
    "A new call": () => source.invoke(ctx, { capability: "c7" }),
  };
}

async function compare(homes) {
  const [sizes, contexts, cases] = [[CAPABILITIES / 100, CAPABILITIES], homes.map(contextOf), []];
  const rows = [];
  try {
    for (const [index, home] of homes.entries()) cases.push(await casesFor(home, contexts[index], sizes[index]));
    for (const name of Object.keys(cases[0])) {
      const { small, large } = await medians({ small: cases[0][name], large: cases[1][name] }, 100, 20);
      rows.push(row(name, `${ms(small)}, then ${ms(large)}: ${times(large, small)}`, "2×", large <= 2 * small));
    }
  } finally {
    for (const { resources } of contexts) await resources.release();
  }
  const verified = homes.map((home, index) => {
    const [{ seconds, megabytes, cores }, entries] = [
      usageOf(home, ["node", "verify"]),
      sizes[index] * (1 + RECORDS_EACH),
    ];
    const figure = `${seconds.toFixed(1)} s, ${((seconds / entries) * 1e6).toFixed(0)} µs each, ${megabytes.toFixed(0)} MB, ${cores.toFixed(1)} cores`;
    return row(`node verify, ${entries.toLocaleString("en")} entries`, figure);
  });
  return [...rows, ...verified];
}

export default () => inThrowawayHome((small) => inThrowawayHome((large) => compare([small, large])));
