import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseJson } from "../../src/platform/parse-json.js";
import { parseVerifierKey } from "../../src/protocol/checkpoint.js";
import { buildReceipt } from "../../src/protocol/receipt.js";
import { createReceipt } from "../../src/sdk/audit/receipt.js";
import { checkReceipt } from "../../src/sdk/audit/verify.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { getNodeInfo } from "../../src/sdk/node/info.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { thrown } from "../support/thrown.js";

const frozen = (name: string) => readFileSync(new URL(`../vectors/${name}`, import.meta.url), "utf8");
const [RECEIPT, KEY] = [frozen("receipt-v1.json"), frozen("receipt-v1.key").trim()];

test("the frozen receipt verifies, and no byte of it can change", () => {
  expect(checkReceipt(JSON.parse(RECEIPT), { key: KEY, input: { text: "to be or not" } }).record.status).toBe(
    "success",
  );
  const text = JSON.stringify(JSON.parse(RECEIPT));
  for (let index = 0; index < text.length; index++) {
    const altered = text.slice(0, index) + String.fromCharCode(text.charCodeAt(index) ^ 1) + text.slice(index + 1);
    expect(thrown(() => checkReceipt(parseJson(altered, "r"), { key: KEY })).code, `byte ${index}`).toMatch(
      /^bad_(receipt|syntax)$/,
    );
  }
});

test("an altered or cut receipt, or another node's key, gives exit 5; saving it on Windows changes nothing", async () => {
  const user = emptyHome();
  const line = (content, key = KEY) => ["audit", "verify", user.write("r.json", content), "--key", key];
  expect(await user.error(line(RECEIPT.replace('"gasFeeNRN": "0.5"', '"gasFeeNRN": "0.6"')))).toMatchObject({
    exit: 5,
    message: 'The receipt does not verify: "record.gasFeeNRN" differs from what was signed.',
  });
  expect((await user.error(line({ ...JSON.parse(RECEIPT), approvedBy: "auditor" }))).exit).toBe(5);
  expect((await user.error(line(RECEIPT.slice(0, -10)))).exit).toBe(5);
  expect((await user.error(line(RECEIPT, (await user.json("node info")).verifierKey))).exit).toBe(5);
  expect((await user.json(line(Buffer.from(`\uFEFF${RECEIPT.replaceAll("\n", "\r\n")}`, "utf16le")))).valid).toBe(true);
});

test("genuine entries of different records cannot be spliced into one receipt", async () => {
  const user = readyHome();
  const ctx = contextFor(user);
  await registerCapability(ctx, { source: user.plugin("other", "export default () => 1") });
  const calls = [
    await invoke(ctx, { capability: "word-count", input: { text: "a" } }),
    await invoke(ctx, { capability: "other" }),
  ];
  const [first, second] = await Promise.all(
    calls.map(async ({ recordId }) => (await createReceipt(ctx, recordId)).evidence),
  );
  const key = parseVerifierKey((await getNodeInfo(ctx)).verifierKey);
  expect(thrown(() => buildReceipt({ ...first, completion: second.completion }, key)).message).toMatch(
    /does not complete this record/,
  );
  expect(thrown(() => buildReceipt({ ...first, registration: second.registration }, key)).message).toMatch(
    /of another capability/,
  );
});

test("a receipt replaces an earlier receipt, but no other file", async () => {
  const user = readyHome();
  const [{ id }] = await user.json("audit list");
  const notes = user.write("notes.txt", "mine");
  expect(await user.error(`audit receipt ${id} --out notes.txt`)).toMatchObject({
    exit: 2,
    hint: "Choose another path, or add --force.",
  });
  expect(readFileSync(notes, "utf8")).toBe("mine");
  expect(await user.json(`audit receipt ${id} --out r.json`)).toEqual(
    await user.json(`audit receipt ${id} --out r.json`),
  );
});
