import { readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { hashJson } from "../../src/protocol/hash.js";
import { toSignedFile } from "../../src/protocol/signed-file.js";
import { FIXED_WORLD, PROOF_FORMAT } from "../../src/protocol/validation.js";
import { contentPath } from "../../src/plugins/content-store.js";
import { signIntent } from "../../src/ledger/send.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { getProblem } from "../../src/sdk/graph/problems.js";
import { initPlugin } from "../../src/sdk/plugins/init.js";
import { tryPlugin } from "../../src/sdk/validation/cases.js";
import { exportProof, verifyProof } from "../../src/sdk/validation/proof.js";
import { replayRecord } from "../../src/sdk/validation/replay.js";
import { getTask, submitTask } from "../../src/sdk/validation/tasks.js";
import { validateAssigned, validateTask, watchAssigned } from "../../src/sdk/validation/validator.js";
import { fixedWorld } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { ROOT } from "../support/process.js";
import { webServer } from "../support/web.js";
import { judge, NOWHERE, proofIntent } from "./ledger.js";
import { DOUBLE, TESTS, workshop } from "./workshop.js";

const VECTOR = `${ROOT}test/vectors/proof-v1.json`;

test("a proof has the hashes of what really came out, and a wrong plugin wins nothing", async () => {
  const { user, author, caller, propose } = workshop();
  const { problem, task } = await propose("export default ({ n }) => n * n;");
  expect(await refusal(validateTask(author, task))).toMatchObject({ code: "own_work" });
  const [proof] = await validateAssigned(caller);
  expect(proof).toMatchObject({
    passed: false,
    results: [{ passed: true }, { inputHash: hashJson({ n: 3 }), outputHash: hashJson(9), passed: false }],
  });
  expect([(await getTask(caller, task)).status, (await getProblem(caller, problem.id)).status]).toEqual([
    "failed",
    "open",
  ]);
  expect(await validateAssigned(caller)).toEqual([]);

  const file = user.write("proof.json", await exportProof(caller, proof.proof));
  expect(await verifyProof(caller, { file, validator: "caller", package: "double" })).toMatchObject({
    valid: true,
    passed: false,
  });
  expect(await refusal(verifyProof(caller, { file, validator: "author" }))).toMatchObject({ code: "bad_proof" });
  expect(await refusal(verifyProof(caller, { file, package: user.plugin("double", DOUBLE) }))).toMatchObject({
    code: "bad_proof",
  });
});

test("the clock and the random numbers are the same in every run", async () => {
  const user = emptyHome();
  const run = (code: string) =>
    tryPlugin(contextFor(user), { source: user.plugin("p", code), tests: [{ input: 1 }, { input: 1 }] });
  expect((await run("export default () => Date.now();"))[0].result.outputHash).toBe(hashJson(FIXED_WORLD.time));
  const dice = "export default () => [Math.random(), Math.random(), new Date().toString()];";
  const hashes = [...(await run(dice)), ...(await run(dice))].map(({ result }) => result.outputHash);
  expect(hashes).toEqual(Array(4).fill(expect.stringMatching(/^sha256:/)));
  expect(new Set(hashes).size).toBe(1);
});

test("a plugin gets no network, whatever its manifest asks and the validator consents to", async () => {
  const { caller, propose } = workshop();
  const server = await webServer((_, response) => response.end());
  const code = `export default async ({ n }) => (await fetch("${server.url}"), 2 * n);`;
  const { task } = await propose(code, {}, { permissions: { network: [server.host] } });
  expect((await validateTask({ ...caller, choices: { ...caller.choices, yes: true } }, task)).passed).toBe(false);
  expect(server.requests).toEqual([]);
});

test("a plugin that never ends fails, but a package that cannot be had gets no verdict", async () => {
  const { caller, propose } = workshop();
  const { task } = await propose("export default () => { for (;;); };", { tests: TESTS.slice(1) });
  const second = await submitTask(caller, { plugin: "double", tests: TESTS });
  expect((await validateTask(caller, task, { timeoutMs: 100 })).results).toMatchObject([{ error: "timeout" }]);
  const fresh = workshop();
  const missing = await getTask(fresh.caller, (await fresh.propose()).task);
  rmSync(contentPath(fresh.caller, missing.packageHash));
  expect(await refusal(validateAssigned(fresh.caller))).toMatchObject({ kind: "not_found" });
  expect([(await getTask(fresh.caller, missing.id)).verdicts, second.status]).toEqual([[], "pending"]);
});

test("a wasm plugin is validated as a js one is", async () => {
  const { user, author, caller } = workshop();
  initPlugin(author, { folder: "greeter", template: "wasm" });
  await registerCapability(author, { source: `${user.folder}/greeter` });
  const { id } = await submitTask(caller, {
    plugin: "greeter",
    tests: [{ input: { name: "Ada" }, output: { greeting: "Hello, Ada!" } }],
  });
  expect((await validateTask(caller, id)).passed).toBe(true);
});

test("a worker takes a task that comes after it started", async () => {
  const { caller, register } = workshop();
  const worker = watchAssigned(caller);
  const first = worker.next();
  await register();
  const { id } = await submitTask(caller, { plugin: "double", tests: TESTS });
  expect((await first).value).toMatchObject({ task: id, passed: true });
  await worker.return(undefined);
});

test("the frozen proof is what is signed today, and verifies with no ledger", async () => {
  const { raw } = signIntent(
    { chainId: "knirv-vector", fee: 1000n },
    { ...fixedWorld(), signer: judge },
    proofIntent(NOWHERE),
    0,
  );
  await expect(`${JSON.stringify(toSignedFile(PROOF_FORMAT, "knirv-vector", raw), null, 2)}\n`).toMatchFileSnapshot(
    VECTOR,
  );
  expect(await emptyHome().json(["validate", "verify", VECTOR])).toMatchObject({
    valid: true,
    passed: true,
    validator: judge.address,
  });
});

test("a proof that is altered anywhere does not verify", async () => {
  const user = emptyHome();
  const frozen = JSON.parse(readFileSync(VECTOR, "utf8"));
  const raw = Buffer.from(frozen.transaction, "base64");
  const flipped = Array.from({ length: Math.floor(raw.length / 13) }, (_, index) =>
    Buffer.from(raw.with(13 * index, raw[13 * index] ^ 1)).toString("base64"),
  );
  for (const proof of [
    { ...frozen, chainId: "another" },
    { ...frozen, passed: true },
    "{",
    ...flipped.map((transaction) => ({ ...frozen, transaction })),
  ]) {
    expect(await refusal(verifyProof(contextFor(user), { file: user.write("proof.json", proof) }))).toMatchObject({
      kind: "unverified",
    });
  }
});

test("a recorded call replays to the same output or the same failure, and no other", async () => {
  const { user, caller, register, call } = workshop();
  await register(
    "export default ({ n }) => { if (n < 0) throw new Error('no'); return n === 0 ? Math.random() : 2 * n; };",
  );
  const { recordId } = await call("double", { n: 2 });
  expect(await user.json(["audit", "replay", recordId, "--input", '{"n":2}'])).toMatchObject({
    valid: true,
    output: 4,
  });
  expect(await refusal(replayRecord(caller, { recordId, input: { n: 3 } }))).toMatchObject({ code: "input_mismatch" });
  const { details } = await refusal(call("double", { n: -1 }));
  expect(await replayRecord(caller, { recordId: details.recordId, input: { n: -1 } })).toMatchObject({
    error: "plugin_failed",
  });
  const lucky = await call("double", { n: 0 });
  expect(await refusal(replayRecord(caller, { recordId: lucky.recordId, input: { n: 0 } }))).toMatchObject({
    kind: "unverified",
    code: "replay_differs",
  });
});
